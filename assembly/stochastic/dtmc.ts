import { Vector } from '../linalg/vector';
import { uniform } from '../random/generator';
import { Routine } from '../run/routine';
import { CountingSolver } from './leap';
import { Flows, Sums } from './flows';
import { Run } from '../run/run';
import { Status } from '../run/status';
import { march, Steps } from '../run/stepped';

/** A sum of probabilities may pass 1 by this much through rounding. */
const ROUNDING: f64 = 1e-12;

/** The discrete-time chain: in a step, each flow has one event with the probability rate · h, or none has. */
@final
export class Dtmc extends CountingSolver {
  private readonly sums: Sums;
  /** Whether `sums` are those of the present time and state. */
  private current: bool = false;

  /** @param varies Whether a rate depends on the time. */
  constructor(
    run: Run,
    steps: Steps,
    private readonly flows: Flows,
    private readonly rates: Routine,
    private readonly varies: bool,
  ) {
    super(run, steps);
    this.sums = changetype<Sums>(Vector.zeros(flows.count + 2));
  }

  restart(): void {
    super.restart();
    this.current = false;
  }

  protected jumped(): void {
    this.current = false;
  }

  protected march(last: f64): Status {
    return march(this, last);
  }

  @inline
  step(t: f64, next: f64, h: f64): Status {
    const run = this.run;
    const sums = this.sums;
    if (!this.current) {
      run.t = t + this.inset(t);
      if (!sums.evaluate(this.rates, run.t, run.x)) return Status.BadRate;
      if (sums.total * this.h > 1 + ROUNDING) return Status.StepTooLarge;
    }
    const level = uniform() / h;
    const happens = level < sums.total;
    if (happens) this.flows.fire(sums.find(level), run, next);
    this.current = !happens && !this.varies;
    run.t = next;
    return Status.Running;
  }
}
