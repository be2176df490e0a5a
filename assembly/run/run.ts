import { Events } from '../events/events';
import { largestMagnitude, padded, Simd, Vector } from '../linalg/vector';
import { Gradients } from './gradients';
import { Jacobian } from './jacobian';
import { Recorder } from './recorder';
import { Routine } from './routine';
import { Status } from './status';
import { Totals } from './totals';

/** A value this far below 0, as a share of the initial state, is more than rounding. */
const ROUNDING: f64 = 1e-11;
/** A compartment that holds fewer than this can be emptied by chance within a sound step. */
const FEW: f64 = 10;

/** What every solver and sampler works on: the state, the outputs, and what the caller is told. */
@final
export class Run {
  /** The size, padded to whole pairs. */
  readonly width: i32;
  readonly until: f64;
  /** The compartments, the counters of incidence, and whatever else a sampler's routines read. */
  readonly x: Vector;
  /** The initial state plus every jump, so that x = origin + I^α f. */
  readonly origin: Vector;
  t: f64 = 0;
  /** The time of the next output; infinite after the last. */
  due: f64 = 0;
  steps: f64 = 0;
  events: Events | null = null;

  /** f(t, x). A sampler has none. */
  derivative: Routine = Routine.none;
  /** The Jacobian's product with a direction, and a bound on f's rounding, once they are provided. */
  tangent: Routine = Routine.none;
  rounding: Routine = Routine.none;
  jacobian: Jacobian | null = null;
  /** As how many explicit steps the use of a better one would cost; infinite if there is none. */
  refinementCost: f64 = Infinity;
  /** The gradients of the switches' positions, in a large model. */
  normals: Gradients | null = null;
  /** What the solver is waiting for. */
  wanted: Status = Status.Running;

  /** Each compartment's greatest value. After them come the times at which it first had it. */
  readonly peak: Vector;
  /** Whether peaks are wanted. Without that they start infinite, and so cost next to nothing. */
  tracksPeaks: bool = false;
  totals: Totals | null = null;

  /** The compartment that a failure is about. */
  culprit: i32 = 0;
  /** Whether any step was implicit. */
  implicit: bool = false;
  /** When each compartment was first negative; NaN if it never was. */
  readonly negativeAt: Vector;
  /** The least value of each compartment that needs no report. */
  readonly lowest: Vector;
  /** When a fixed step was first past its stability limit, and by what factor; NaN if never. */
  unstableAt: f64 = NaN;
  instability: f64 = 0;
  /** The first time at which a rate is singular, and a double cannot get near enough to it. */
  singularAt: f64 = NaN;
  /** When the state first slid on a switch; NaN if it has not. */
  slidAt: f64 = NaN;
  /** A compartment that had lost its digits when it could grow again, and when; −1 if there is none. */
  lost: i32 = -1;
  regrowsAt: f64 = NaN;
  /** A compartment that one step was expected to empty, in any run; −1 if there is none. */
  drained: i32 = -1;

  /**
   * @param compartments How many of the `size` entries are compartments. Counters follow them.
   * @param length The length of `x` and of `initial`.
   * @param discrete What routines read beside `x`: the parameters that events set, and the modes of the
   *   switches. NaN stands for a parameter that has not been set, and for a switch that is not frozen.
   */
  constructor(
    readonly size: i32,
    readonly compartments: i32,
    readonly length: i32,
    readonly initial: Vector,
    readonly discrete: Vector,
    private readonly discreteCount: i32,
    readonly from: f64,
    readonly recorder: Recorder,
  ) {
    this.width = padded(size);
    this.until = recorder.times[recorder.points - 1];
    this.x = Vector.zeros(length);
    this.origin = Vector.zeros(size);
    this.peak = Vector.zeros(2 * size);
    this.negativeAt = Vector.zeros(size);
    this.lowest = Vector.zeros(size);
    const rounding = ROUNDING * largestMagnitude(initial, size);
    for (let i = 0; i < size; i++) {
      this.negativeAt[i] = NaN;
      this.lowest[i] = -rounding;
    }
    this.start();
  }

  /** Goes back to the start. */
  start(): void {
    this.x.copy(this.initial, this.length);
    this.origin.copy(this.initial, this.size);
    for (let i = 0; i < this.size; i++) {
      this.peak[i] = this.tracksPeaks ? this.x[i] : Infinity;
      this.peak[this.size + i] = this.from;
    }
    const totals = this.totals;
    if (totals) totals.start(this.x, this.from);
    for (let k = 0; k < this.discreteCount; k++) this.discrete[k] = NaN;
    this.t = this.from;
    this.steps = 0;
    this.due = this.recorder.start();
    const events = this.events;
    if (events) events.start();
  }

  /** Stores the outputs of a state at the time that is due. */
  record(state: Vector): void {
    this.due = this.recorder.record(state);
  }

  /** Stores the present state at each output before t, and tells whether that ends the run. */
  holdUntil(t: f64): bool {
    while (this.due < t) this.record(this.x);
    return this.due == Infinity;
  }

  /** Times closer to t than this differ from it only by rounding. */
  @inline
  slack(t: f64): f64 {
    return 8 * f64.EPSILON * (abs(t) > abs(this.from) ? abs(t) : abs(this.from));
  }

  /** When events are next due; infinite if never. */
  @inline
  get nextEvent(): f64 {
    const events = this.events;
    return events ? events.next : Infinity;
  }

  /** Lets a compartment fall below 0 by `margin` unreported. */
  tolerate(i: i32, margin: f64): void {
    this.lowest[i] = min(this.lowest[i], -margin);
  }

  /** Looks at the state after a solver's step, and tells whether the run can go on. */
  @inline
  inspect(): Status {
    const x = this.x;
    let usual = i64x2.splat(-1);
    for (let i = 0, width = this.width; i < width; i += 2) {
      usual = v128.and(usual, Run.usualLanes(x.pair(i), this.lowest.pair(i)));
    }
    return i64x2.all_true(usual) ? Status.Running : this.noteUnusual();
  }

  /** A mask of the values that are finite and need no report. */
  @inline
  static usualLanes(pair: v128, lowest: v128): v128 {
    return v128.and(f64x2.ge(pair, lowest), f64x2.le(pair, f64x2.splat(f64.MAX_VALUE)));
  }

  /** The end of `inspect`, for a state with an unusual lane. */
  noteUnusual(): Status {
    if (!this.checkFinite(this.x)) return Status.NotFinite;
    for (let i = 0; i < this.size; i++) {
      if (this.x[i] >= this.lowest[i]) continue;
      this.negativeAt[i] = this.t;
      this.lowest[i] = -f64.MAX_VALUE;
    }
    return Status.Running;
  }

  /** Tells whether a vector is finite, and otherwise notes the culprit. */
  checkFinite(values: Vector): bool {
    for (let i = 0; i < this.size; i++) {
      if (isFinite(values[i])) continue;
      this.culprit = i;
      return false;
    }
    return true;
  }

  @inline
  flushNegligible(): void {
    const x = this.x;
    for (let i = 0; i < this.width; i += 2) x.setPair(i, Simd.flush(x.pair(i)));
  }

  @inline
  notePeak(i: i32, value: f64, t: f64): void {
    if (value > this.peak[i]) {
      this.peak[i] = value;
      this.peak[this.size + i] = t;
    }
  }

  /** Notes the peaks after a sampler's step, and tells whether every value is smaller than `bound`. */
  notePeaks(bound: f64): Status {
    for (let i = 0; i < this.size; i++) {
      const value = this.x[i];
      if (!(abs(value) < bound)) {
        this.culprit = i;
        return Status.NotFinite;
      }
      this.notePeak(i, value, this.t);
    }
    this.noteTotals();
    return Status.Running;
  }

  noteTotals(): void {
    const totals = this.totals;
    if (totals) totals.renew(this.x, this.t);
  }

  /** Notes that a step is expected to take `amount` from a compartment that holds `held`. */
  @inline
  expectDraw(i: i32, held: f64, amount: f64): void {
    if (amount > held && held >= FEW) this.drained = i;
  }
}

/** A deterministic or a stochastic method. */
export abstract class Solver {
  constructor(readonly run: Run) {}

  /** Readies a sampler, after its run has been started. */
  restart(): void {}

  /** Works for about `steps` steps. The result does not depend on how the work is divided. */
  abstract advance(steps: i32): Status;
}
