import { Vector } from '../linalg/vector';
import { uniform } from '../random/generator';
import { exponential } from '../random/ziggurat';
import { Breakpoints } from '../run/breakpoints';
import { Run, Solver } from '../run/run';
import { Status } from '../run/status';
import { Leap } from './leap';
import { SteepRates } from './steep-rates';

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
/** A leap that steep rates cut down to fewer events than this gives way to one exact event. */
const FEWEST_EVENTS: f64 = 4;

/** Leaps whose length follows the state and the time. They end at each output, breakpoint and event. */
@final
export class AdaptiveLeaps extends Solver {
  private readonly drift: Vector;
  private readonly traffic: Vector;
  /** The rates in the present state at the end of a leap, and within it. */
  private readonly last: Vector;
  private readonly within: Vector;
  /** The lengths to try first, for the sake of the time and of steep rates. */
  private timeGuess: f64 = 0;
  private stateGuess: f64 = 0;

  /** @param varies Whether a rate or a condition depends on the time. */
  constructor(
    run: Run,
    private readonly leap: Leap,
    private readonly breakpoints: Breakpoints,
    private readonly varies: bool,
    private readonly steep: SteepRates | null,
  ) {
    super(run);
    this.drift = Vector.zeros(run.size);
    this.traffic = Vector.zeros(run.size);
    this.last = Vector.zeros(leap.flows.count);
    this.within = Vector.zeros(leap.flows.count);
  }

  restart(): void {
    this.timeGuess = this.stateGuess = Infinity;
  }

  advance(steps: i32): Status {
    const run = this.run;
    const events = run.events;
    for (; steps > 0; steps--) {
      const t = run.t;
      // At the very time of `t > 30`, the old rate still holds.
      const inset = this.varies ? 2 * this.breakpoints.slack(t) : 0;
      let status = events ? events.visit(inset) : Status.Running;
      if (status != Status.Running) return status;
      while (run.due <= t + run.slack(t)) run.record(run.x);
      if (run.due == Infinity) return Status.Done;
      if (!this.leap.begin(t + inset)) return Status.BadRate;
      const inverse = this.inverseLeap(this.leap.first);
      // A switch can hold a count at 0 under heavy traffic, where leaps would far outnumber the events.
      const total = this.steep ? this.totalRate() : Infinity;
      const isExact = inverse > total;
      const length = isExact ? FEWEST_EVENTS / total : 1 / inverse;
      let next = min(t + length, min(run.due, run.nextEvent));
      if (this.varies) next = this.followTime(this.breakpoints.next(t, next), isExact);
      if (!(next > t)) return Status.TooManySteps;
      if (isExact) status = this.takeOneEvent(next);
      else status = this.steep ? this.followState(next, inset, total) : this.leap.finish(t, next);
      if (status != Status.Running) return status;
      run.steps++;
    }
    return Status.Running;
  }

  private totalRate(): f64 {
    let total: f64 = 0;
    for (let j = 0; j < this.leap.flows.count; j++) total += this.leap.first[j];
    return total;
  }

  /** The end, `latest` or sooner, of a leap over which the time alone changes the rates gently. */
  private followTime(latest: f64, isExact: bool): f64 {
    const t = this.run.t;
    const shortest = 64 * this.breakpoints.slack(latest);
    let h = this.breakpoints.safeStep(t, min(latest - t, this.timeGuess));
    while (h > shortest && !this.isGentle(t, h, isExact)) h /= 2;
    if (h == latest - t) return latest;
    this.timeGuess = 1.5 * h;
    return t + h;
  }

  /** Goes on to `latest`, or as far towards it as the steep rates allow. */
  private followState(latest: f64, inset: f64, total: f64): Status {
    const steep = changetype<SteepRates>(this.steep);
    const t = this.run.t;
    const first = this.leap.first;
    const shortest = min(FEWEST_EVENTS / total, latest - t);
    steep.begin(first, this.varies ? this.last : first);
    let h = min(max(this.stateGuess, shortest), latest - t);
    for (; !steep.allows(t + inset, h); h = max(h / 2, shortest)) {
      this.stateGuess = h / 2;
      if (h == shortest) return this.takeOneEvent(latest);
    }
    if (h == latest - t) return this.leap.finish(t, latest);
    this.stateGuess = 1.25 * h;
    return t + h > t ? this.leap.finish(t, t + h) : Status.TooManySteps;
  }

  /** Gillespie's step. Rates that are gentle in time stay below their values at the ends, and are thinned. */
  private takeOneEvent(latest: f64): Status {
    const run = this.run;
    const leap = this.leap;
    const count = leap.flows.count;
    let ceiling: f64 = 0;
    for (let j = 0; j < count; j++) {
      ceiling += this.varies ? (1 + 4 * BEND) * max(leap.first[j], this.last[j]) : leap.first[j];
    }
    run.t = min(run.t + exponential() / ceiling, latest);
    if (run.t == latest) return Status.Running;
    if (this.varies && !leap.begin(run.t)) return Status.BadRate;
    let flow = 0;
    for (let level = uniform() * ceiling; flow < count && level >= leap.first[flow]; flow++) {
      level -= leap.first[flow];
    }
    if (flow < count) leap.flows.fire(flow, run, run.t);
    return Status.Running;
  }

  /** A rate that is not sound counts as gentle here. The leap that reaches it reports it. */
  private isGentle(t: f64, h: f64, isExact: bool): bool {
    this.leap.rates.call(t + h - 2 * this.breakpoints.slack(t + h), this.run.x, this.last);
    const isShort = isExact || !(h * this.inverseLeap(this.last) > 2);
    return isShort && !this.bends(t, h, 0.5) && !this.bends(t, h, GOLDEN);
  }

  private bends(t: f64, h: f64, share: f64): bool {
    const first = this.leap.first;
    this.leap.rates.call(t + share * h, this.run.x, this.within);
    for (let j = 0; j < this.leap.flows.count; j++) {
      const straight = first[j] + share * (this.last[j] - first[j]);
      if (abs(this.within[j] - straight) > BEND * abs(straight) + NEGLIGIBLE / h) return true;
    }
    return false;
  }

  /** 1 / the longest leap that the counts allow at these rates. */
  private inverseLeap(rates: Vector): f64 {
    const flows = this.leap.flows;
    const targets = flows.targets;
    for (let j = 0; j < flows.count; j++) {
      for (let k = targets.start(j); k < targets.start(j + 1); k++) {
        const change = rates[j] * flows.amounts[k];
        this.drift[targets.at(k)] += change;
        this.traffic[targets.at(k)] += abs(change);
      }
    }
    let inverse: f64 = 0;
    for (let i = 0; i < this.run.compartments; i++) {
      const room = this.run.x[i] + 1;
      const traffic = (this.traffic[i] / TRAFFIC) * (room < FEW ? FEW / room : 1);
      const drift = abs(this.drift[i]) / DRIFT;
      const own = (drift > traffic ? drift : traffic) / room;
      if (own > inverse) inverse = own;
      this.drift[i] = this.traffic[i] = 0;
    }
    return inverse;
  }
}
