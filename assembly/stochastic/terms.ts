import { Vector } from '../linalg/vector';
import { normal } from '../random/ziggurat';
import { Routine } from '../run/routine';
import { Flows } from './flows';
import { Lists } from '../run/lists';
import { Run } from '../run/run';

/**
 * The terms of an SDE. Each is a direction in the state, along which a step moves by a drift plus a
 * multiple of a standard normal number:
 *
 * | Term                          | Drift    | Spread      |
 * | ----------------------------- | -------- | ----------- |
 * | a flow                        | rate · h | √(rate · h) |
 * | a flow, in a model with noise | rate · h | 0           |
 * | a Wiener process              | 0        | √h          |
 *
 * A model's equations, all together, count as one last flow of rate 1 and no spread.
 */
@final
export class Terms {
  readonly flows: Flows;
  readonly drift: Vector;
  readonly spread: Vector;
  /** The spread times its normal number. */
  readonly shock: Vector;
  private readonly values: Vector;

  /**
   * @param routine Writes the rates, and then the amount of each entry of `targets`.
   * @param count The flows, and after them the Wiener processes.
   * @param noisyFlows How many flows have a spread.
   */
  constructor(
    private readonly routine: Routine,
    flowCount: i32,
    readonly count: i32,
    targets: Lists,
    readonly noisyFlows: i32,
  ) {
    const values = Vector.zeros(flowCount + targets.start(count) - targets.start(0));
    this.values = values;
    this.flows = new Flows(flowCount, targets, values.from(flowCount - targets.start(0)));
    this.drift = Vector.zeros(count);
    this.spread = Vector.zeros(count);
    this.shock = Vector.zeros(count);
  }

  /** Draws the moves of one step, and tells whether the rates are sound. */
  draw(run: Run, t: f64, h: f64): bool {
    if (!this.flows.evaluate(this.routine, t, run, this.values)) return false;
    for (let j = 0; j < this.count; j++) {
      const isFlow = j < this.flows.count;
      const drift = isFlow ? this.values[j] * h : 0;
      const variance = !isFlow ? h : j < this.noisyFlows ? drift : 0;
      this.drift[j] = drift;
      this.spread[j] = sqrt(variance);
      this.shock[j] = variance > 0 ? this.spread[j] * normal() : 0;
    }
    return true;
  }
}
