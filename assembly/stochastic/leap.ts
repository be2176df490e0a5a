import { LARGEST_COUNT } from '../events/jumps';
import { Vector } from '../linalg/vector';
import { poisson } from '../random/poisson';
import { Routine } from '../run/routine';
import { Flows } from './flows';
import { Run } from '../run/run';
import { Status } from '../run/status';
import { SteppedSolver, Steps } from '../run/stepped';

/**
 * Anderson and Mattingly's trapezoidal leap, whose mean and variance are of second order. Each flow
 * has a Poisson number of events in the first half at the rate r₀, and in the second half at the rate
 * 2r − r₀, where r is its rate halfway.
 */
@final
export class Leap {
  /** The rates at the start of the leap. */
  readonly first: Vector;
  private readonly second: Vector;

  constructor(
    private readonly run: Run,
    readonly flows: Flows,
    readonly rates: Routine,
  ) {
    this.first = Vector.zeros(flows.count);
    this.second = Vector.zeros(flows.count);
  }

  /** Finds `first`, and tells whether the rates are sound. */
  begin(t: f64): bool {
    return this.flows.evaluate(this.rates, t, this.run, this.first);
  }

  finish(t: f64, next: f64): Status {
    const run = this.run;
    const count = this.flows.count;
    const half = (next - t) / 2;
    for (let j = 0; j < count; j++) this.fire(j, half * this.first[j]);
    if (!this.flows.evaluate(this.rates, t + half, run, this.second)) return Status.BadRate;
    // Backwards, so that no flow always has the first claim on a compartment that runs out.
    for (let j = count - 1; j >= 0; j--) this.fire(j, half * (2 * this.second[j] - this.first[j]));
    run.t = next;
    return run.notePeaks(LARGEST_COUNT);
  }

  /** Makes a Poisson number of a flow's events happen, or as many as its sources allow. */
  private fire(flow: i32, mean: f64): void {
    if (mean <= 0) return;
    let events = poisson(min(mean, 2 * LARGEST_COUNT));
    if (events == 0) return;
    const x = this.run.x;
    const targets = this.flows.targets;
    const amounts = this.flows.amounts;
    const end = targets.start(flow + 1);
    for (let k = targets.start(flow); k < end; k++) {
      if (amounts[k] > 0) continue;
      const source = targets.at(k);
      this.run.expectDraw(source, x[source], -2 * amounts[k] * mean);
      if (x[source] + events * amounts[k] < 0) events = floor(x[source] / -amounts[k]);
    }
    for (let k = targets.start(flow); k < end; k++) x[targets.at(k)] += events * amounts[k];
  }
}

/** Equal steps on counts, which keep their values within a step. */
export abstract class CountingSolver extends SteppedSolver {
  protected interpolate(_theta: f64, out: Vector): void {
    out.copy(this.previous, this.run.size);
  }
}

@final
export class FixedLeaps extends CountingSolver {
  constructor(
    run: Run,
    steps: Steps,
    private readonly leap: Leap,
  ) {
    super(run, steps);
  }

  step(t: f64, next: f64, _h: f64): Status {
    return this.leap.begin(t + this.inset(t)) ? this.leap.finish(t, next) : Status.BadRate;
  }
}
