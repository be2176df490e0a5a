import { Vector } from '../linalg/vector';
import { Breakpoints } from '../run/breakpoints';
import { Leap } from './leap';
import { Outcome, Path, Sampler } from './path';

// An adaptive leap may change a count x by DRIFT · (x + 1) on average, and move TRAFFIC · (x + 1)
// in and out of it. Below FEW that traffic shrinks further, since there the order of events matters.
const DRIFT: f64 = 0.04;
const TRAFFIC: f64 = 0.1;
const FEW: f64 = 20;
/** Over a leap, time may bend a rate from a straight line by this share of it, or by NEGLIGIBLE events. */
const BEND: f64 = 1e-3;
const NEGLIGIBLE: f64 = 1e-6;
/** Where a bend is looked for besides the middle. No season can repeat at both, and at the ends. */
const GOLDEN: f64 = 0.3819660112501051;

/** Leaps whose length follows the state and the time. They end at each output and breakpoint. */
@final
export class AdaptiveLeaps extends Sampler {
  private readonly drift: Vector;
  private readonly traffic: Vector;
  /** The rates in the present state at the end of a leap, and within it. */
  private readonly last: Vector;
  private readonly within: Vector;
  private breakpoint: f64 = 0;
  /** The length to try first, where rates depend on the time. */
  private hope: f64 = 0;

  constructor(
    path: Path,
    private readonly leap: Leap,
    private readonly breakpoints: Breakpoints,
    private readonly varies: bool,
  ) {
    super(path);
    this.drift = Vector.zeros(path.size);
    this.traffic = Vector.zeros(path.size);
    this.last = Vector.zeros(leap.flows.count);
    this.within = Vector.zeros(leap.flows.count);
  }

  restart(): void {
    this.breakpoint = this.path.from;
    this.hope = Infinity;
  }

  advance(steps: i32): Outcome {
    const path = this.path;
    for (; steps > 0; steps--) {
      if (this.varies && path.t >= this.breakpoint) {
        this.breakpoint = this.breakpoints.next(path.t);
        // At the very time of `t > 30`, the old rate still holds.
        path.t += 2 * this.breakpoints.slack(path.t);
      }
      while (path.due <= path.t) path.record(path.x);
      if (path.due == Infinity) return Outcome.Done;
      if (!this.leap.begin()) return Outcome.BadRate;
      let next = min(path.t + 1 / this.pace(this.leap.first), path.due);
      if (this.varies) next = this.followTime(min(next, this.breakpoint));
      if (!(next > path.t)) return Outcome.TooManySteps;
      const outcome = this.leap.finish(next);
      if (outcome != Outcome.Running) return outcome;
      path.steps++;
    }
    return Outcome.Running;
  }

  /** The end, `latest` or sooner, of a leap over which the time alone changes the rates gently. */
  private followTime(latest: f64): f64 {
    const t = this.path.t;
    const shortest = 64 * this.breakpoints.slack(latest);
    let h = this.breakpoints.safeStep(t, min(latest - t, this.hope));
    while (h > shortest && !this.isGentle(t, h)) h /= 2;
    if (h == latest - t) return latest;
    this.hope = 1.5 * h;
    return t + h;
  }

  /** A rate that is not sound counts as gentle here. The leap that reaches it reports it. */
  private isGentle(t: f64, h: f64): bool {
    this.leap.rates.call(t + h - 2 * this.breakpoints.slack(t + h), this.path.x, this.last);
    return !(h * this.pace(this.last) > 2) && !this.bends(t, h, 0.5) && !this.bends(t, h, GOLDEN);
  }

  private bends(t: f64, h: f64, share: f64): bool {
    const first = this.leap.first;
    this.leap.rates.call(t + share * h, this.path.x, this.within);
    for (let j = 0; j < this.leap.flows.count; j++) {
      const straight = first[j] + share * (this.last[j] - first[j]);
      if (abs(this.within[j] - straight) > BEND * abs(straight) + NEGLIGIBLE / h) return true;
    }
    return false;
  }

  /** 1 / the longest leap that the counts allow at these rates. */
  private pace(rates: Vector): f64 {
    const flows = this.leap.flows;
    const targets = flows.targets;
    for (let j = 0; j < flows.count; j++) {
      for (let k = targets.start(j); k < targets.start(j + 1); k++) {
        const change = rates[j] * flows.amounts[k];
        this.drift[targets.at(k)] += change;
        this.traffic[targets.at(k)] += abs(change);
      }
    }
    let pace: f64 = 0;
    for (let i = 0; i < this.path.size; i++) {
      const room = this.path.x[i] + 1;
      const traffic = (this.traffic[i] / TRAFFIC) * (room < FEW ? FEW / room : 1);
      pace = max(pace, max(abs(this.drift[i]) / DRIFT, traffic) / room);
      this.drift[i] = this.traffic[i] = 0;
    }
    return pace;
  }
}
