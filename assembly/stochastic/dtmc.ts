import { Vector } from '../linalg/vector';
import { uniform } from '../random/generator';
import { Routine } from '../run/routine';
import { Flows, Sums } from './flows';
import { Outcome, Path } from './path';
import { SteppedSampler } from './stepped';

/** A sum of probabilities may pass 1 by this much through rounding. */
const ROUNDING: f64 = 1e-12;

/** The discrete-time chain: in a step, each flow has one event with the probability rate · h, or none has. */
@final
export class Dtmc extends SteppedSampler {
  private readonly sums: Sums;
  /** Whether `sums` are those of the present time and state. */
  private current: bool = false;

  /** @param varies Whether a rate depends on the time. */
  constructor(
    path: Path,
    count: f64,
    private readonly flows: Flows,
    private readonly rates: Routine,
    private readonly varies: bool,
  ) {
    super(path, count, false);
    this.sums = changetype<Sums>(Vector.zeros(flows.count + 2));
  }

  restart(): void {
    super.restart();
    this.current = false;
  }

  protected step(next: f64): Outcome {
    const path = this.path;
    const sums = this.sums;
    if (!this.current) {
      if (!sums.evaluate(this.rates, path.t, path.x)) return Outcome.BadRate;
      if (sums.total * this.h > 1 + ROUNDING) return Outcome.StepTooLarge;
    }
    const level = uniform() / this.h;
    const happens = level < sums.total;
    if (happens) this.flows.fire(sums.find(level), path, next);
    this.current = !happens && !this.varies;
    path.t = next;
    return Outcome.Running;
  }
}
