import { Vector } from '../linalg/vector';
import { Routine } from '../run/routine';
import { Run } from '../run/run';
import { Flows } from './flows';

/** A count stays within this many standard deviations, and as many of its largest jumps, of its drift. */
const REACH: f64 = 5;
/** Over that range a rate may vary by this share of itself. */
const VARIATION: f64 = 0.5;
/** The events that this variation makes may be this share of the range of a count that they change. */
const FEEDBACK: f64 = 0.2;
/** A variation that makes fewer events than this passes in any case. */
const NEGLIGIBLE: f64 = 0.01;

/**
 * Limits a leap where a small change of the counts can change a rate a lot, as at a threshold or near a
 * capacity. It bounds such rates by interval arithmetic over all the states that the leap may reach.
 */
@final
export class SteepRates {
  private readonly drift: Vector;
  /** How much the time alone may change that. */
  private readonly spread: Vector;
  private readonly variance: Vector;
  private readonly largestJump: Vector;
  /** The least counts, and then the greatest. */
  private readonly ranges: Vector;
  private readonly bounds: Vector;

  /**
   * @param routine From the ranges: whether a switch may change, and each steep rate's two bounds.
   * @param steep The numbers of the flows with such a rate.
   */
  constructor(
    private readonly run: Run,
    private readonly flows: Flows,
    private readonly routine: Routine,
    private readonly steep: Vector,
    private readonly count: i32,
  ) {
    this.drift = Vector.zeros(run.size);
    this.spread = Vector.zeros(run.size);
    this.variance = Vector.zeros(run.size);
    this.largestJump = Vector.zeros(run.size);
    this.ranges = Vector.zeros(2 * run.width);
    this.bounds = Vector.zeros(1 + 2 * count);
  }

  /** Takes the rates in the present state, at the start and the end of the longest leap. */
  begin(first: Vector, last: Vector): void {
    const targets = this.flows.targets;
    const width = this.run.width;
    this.drift.clear(width);
    this.variance.clear(width);
    this.largestJump.clear(width);
    this.spread.clear(width);
    for (let j = 0; j < this.flows.count; j++) {
      const rate = max(first[j], last[j]);
      for (let k = targets.start(j); k < targets.start(j + 1) && rate > 0; k++) {
        const i = targets.at(k);
        const amount = this.flows.amounts[k];
        this.drift[i] += amount * first[j];
        this.spread[i] += abs(amount * (last[j] - first[j]));
        this.variance[i] += amount * amount * rate;
        this.largestJump[i] = max(this.largestJump[i], abs(amount));
      }
    }
  }

  allows(t: f64, h: f64): bool {
    const run = this.run;
    const least = this.ranges;
    const greatest = least.from(run.width);
    for (let i = 0; i < run.size; i++) {
      const chance =
        REACH * (sqrt(this.variance[i] * h) + this.largestJump[i]) + this.spread[i] * h;
      least[i] = max(0, run.x[i] + min(0, this.drift[i] * h) - chance);
      greatest[i] = run.x[i] + max(0, this.drift[i] * h) + chance;
    }
    this.routine.call(t, least, this.bounds);
    if (this.bounds[0] != 0) return false;
    const targets = this.flows.targets;
    for (let s = 0; s < this.count; s++) {
      const flow = <i32>this.steep[s];
      const high = this.bounds[2 * s + 2];
      const events = (high - this.bounds[2 * s + 1]) * h - NEGLIGIBLE;
      if (!(events <= VARIATION * high * h && high < Infinity)) return false;
      for (let k = targets.start(flow); k < targets.start(flow + 1); k++) {
        const i = targets.at(k);
        const moved = i < run.compartments ? events * abs(this.flows.amounts[k]) : 0;
        if (moved > FEEDBACK * (greatest[i] - least[i])) return false;
      }
    }
    return true;
  }
}
