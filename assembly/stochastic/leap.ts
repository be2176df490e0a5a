import { Vector } from '../linalg/vector';
import { poisson } from '../random/poisson';
import { Routine } from '../run/routine';
import { Flows } from './flows';
import { Outcome, Path } from './path';
import { SteppedSampler } from './stepped';

/** 2⁵³, past which a double cannot count. */
const LARGEST_COUNT: f64 = 9007199254740992;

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
    private readonly path: Path,
    readonly flows: Flows,
    readonly rates: Routine,
  ) {
    this.first = Vector.zeros(flows.count);
    this.second = Vector.zeros(flows.count);
  }

  /** Finds `first`, and tells whether the rates are sound. */
  begin(): bool {
    return this.flows.evaluate(this.rates, this.path, this.first);
  }

  finish(next: f64): Outcome {
    const path = this.path;
    const count = this.flows.count;
    const half = (next - path.t) / 2;
    for (let j = 0; j < count; j++) this.fire(j, half * this.first[j]);
    path.t += half;
    if (!this.flows.evaluate(this.rates, path, this.second)) return Outcome.BadRate;
    // Backwards, so that no flow always has the first claim on a compartment that runs out.
    for (let j = count - 1; j >= 0; j--) this.fire(j, half * (2 * this.second[j] - this.first[j]));
    path.t = next;
    return path.inspect(LARGEST_COUNT) ? Outcome.Running : Outcome.Overflow;
  }

  /** Makes a Poisson number of a flow's events happen, or as many as its sources allow. */
  private fire(flow: i32, mean: f64): void {
    if (mean <= 0) return;
    let events = poisson(min(mean, 2 * LARGEST_COUNT));
    if (events == 0) return;
    const x = this.path.x;
    const targets = this.flows.targets;
    const amounts = this.flows.amounts;
    const end = targets.start(flow + 1);
    for (let k = targets.start(flow); k < end; k++) {
      if (amounts[k] > 0) continue;
      const source = targets.at(k);
      this.path.expectDraw(source, x[source], -2 * amounts[k] * mean);
      if (x[source] + events * amounts[k] < 0) events = floor(x[source] / -amounts[k]);
    }
    for (let k = targets.start(flow); k < end; k++) x[targets.at(k)] += events * amounts[k];
  }
}

@final
export class FixedLeaps extends SteppedSampler {
  constructor(
    path: Path,
    count: f64,
    private readonly leap: Leap,
  ) {
    super(path, count, false);
  }

  protected step(next: f64): Outcome {
    return this.leap.begin() ? this.leap.finish(next) : Outcome.BadRate;
  }
}
