import { largestMagnitude, padded, Simd, Vector } from '../linalg/vector';
import { Routine } from './routine';

/** Why `advance` returned. src/wasm/status.ts has the same list. */
export const enum Status {
  Running,
  Done,
  NotFinite,
  StepTooSmall,
  NoConvergence,
  TooManySteps,
  /** The solver cannot go on until the facade has called `provideTangent`. */
  WantsTangent,
}

/** A value this far below 0, as a share of the initial state, is more than rounding. */
const ROUNDING: f64 = 1e-11;

/** What every solver shares: the model, the state, the outputs, and what the caller is told. */
@final
export class Run {
  /** The size, padded to whole pairs. */
  readonly width: i32;
  readonly until: f64;
  readonly x: Vector;
  /** One series after another. */
  readonly output: Vector;
  /** When each compartment was first negative; NaN if it never was. */
  readonly negativeAt: Vector;
  /** The Jacobian's product with a direction. It is compiled only for a solver that asks for it. */
  tangent: Routine;
  hasTangent: bool = false;
  wantsTangent: bool = false;
  /** Whether any step was implicit. */
  implicit: bool = false;
  t: f64;
  steps: f64 = 0;
  /** The compartment that a failure is about. */
  culprit: i32 = 0;
  /** When a fixed step was first past its stability limit, and by what factor; NaN if never. */
  unstableAt: f64 = NaN;
  instability: f64 = 0;
  /** The least value of each compartment that needs no report. */
  readonly lowest: Vector;
  private recorded: i32 = 0;

  constructor(
    readonly size: i32,
    readonly derivative: Routine,
    readonly initial: Vector,
    readonly from: f64,
    private readonly times: Vector,
    private readonly points: i32,
  ) {
    const width = padded(size);
    this.width = width;
    this.until = times[points - 1];
    this.t = from;
    this.tangent = derivative;
    this.x = Vector.zeros(size);
    this.output = Vector.zeros(size * points);
    this.negativeAt = Vector.zeros(size);
    this.lowest = Vector.zeros(size);
    this.x.copy(initial, width);
    const rounding = ROUNDING * largestMagnitude(initial, size);
    for (let i = 0; i < size; i++) {
      this.negativeAt[i] = NaN;
      this.lowest[i] = -rounding;
    }
    if (times[0] == from) this.record(initial);
  }

  /** The time of the next output; infinite after the last. */
  @inline
  get due(): f64 {
    return this.recorded < this.points ? this.times[this.recorded] : Infinity;
  }

  /** Stores the state at the time that is due. */
  record(state: Vector): void {
    const column = this.output.from(this.recorded++);
    for (let i = 0, points = this.points; i < this.size; i++) column[i * points] = state[i];
  }

  /** Lets a compartment fall below 0 by `margin` unreported. */
  tolerate(i: i32, margin: f64): void {
    this.lowest[i] = min(this.lowest[i], -margin);
  }

  /** Looks at the state after a step, and tells whether the run can go on. */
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

  /** Tells whether a vector is finite, and otherwise notes the culprit. */
  checkFinite(values: Vector): bool {
    for (let i = 0; i < this.size; i++) {
      if (isFinite(values[i])) continue;
      this.culprit = i;
      return false;
    }
    return true;
  }

  flushNegligible(): void {
    const x = this.x;
    for (let i = 0; i < this.width; i += 2) x.setPair(i, Simd.flush(x.pair(i)));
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
}

export abstract class Solver {
  constructor(readonly run: Run) {}

  /** Works for about `steps` steps, so that the caller can report progress or cancel in between. */
  abstract advance(steps: i32): Status;
}
