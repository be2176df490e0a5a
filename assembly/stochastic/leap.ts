import { Vector } from '../linalg/vector';
import { poisson } from '../random/poisson';
import { Breakpoints } from '../run/breakpoints';
import { Routine } from '../run/routine';
import { Flows } from './flows';
import { Outcome, Path, Sampler } from './path';
import { SteppedSampler } from './stepped';

/** 2⁵³, past which a double cannot count. */
const LARGEST_COUNT: f64 = 9007199254740992;

// An adaptive leap may change a count x by DRIFT · (x + 1) on average, and move TRAFFIC · (x + 1)
// in and out of it. Below FEW that traffic shrinks further, since there the order of events matters.
const DRIFT: f64 = 0.04;
const TRAFFIC: f64 = 0.1;
const FEW: f64 = 20;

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
    private readonly rates: Routine,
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

/** Leaps whose length follows the state. They end at each output, and where a rate jumps or bends. */
@final
export class AdaptiveLeaps extends Sampler {
  private readonly drift: Vector;
  private readonly traffic: Vector;
  private breakpoint: f64 = 0;

  constructor(
    path: Path,
    private readonly leap: Leap,
    private readonly breakpoints: Breakpoints,
    private readonly longest: f64,
  ) {
    super(path);
    this.drift = Vector.zeros(path.size);
    this.traffic = Vector.zeros(path.size);
  }

  restart(): void {
    this.breakpoint = this.path.from;
  }

  advance(steps: i32): Outcome {
    const path = this.path;
    for (; steps > 0; steps--) {
      if (path.due == path.t) path.record(path.x);
      if (path.due == Infinity) return Outcome.Done;
      if (path.t >= this.breakpoint) this.breakpoint = this.breakpoints.next(path.t);
      if (!this.leap.begin()) return Outcome.BadRate;
      const next = min(path.t + this.length(), min(path.due, this.breakpoint));
      if (!(next > path.t)) return Outcome.TooManySteps;
      const outcome = this.leap.finish(next);
      if (outcome != Outcome.Running) return outcome;
      path.steps++;
    }
    return Outcome.Running;
  }

  private length(): f64 {
    const flows = this.leap.flows;
    const targets = flows.targets;
    for (let j = 0; j < flows.count; j++) {
      for (let k = targets.start(j); k < targets.start(j + 1); k++) {
        const change = this.leap.first[j] * flows.amounts[k];
        this.drift[targets.at(k)] += change;
        this.traffic[targets.at(k)] += abs(change);
      }
    }
    let pace = 1 / this.longest;
    for (let i = 0; i < this.path.size; i++) {
      const room = this.path.x[i] + 1;
      const traffic = (this.traffic[i] / TRAFFIC) * (room < FEW ? FEW / room : 1);
      pace = max(pace, max(abs(this.drift[i]) / DRIFT, traffic) / room);
      this.drift[i] = this.traffic[i] = 0;
    }
    return 1 / pace;
  }
}
