import { Vector } from '../linalg/vector';
import { binomial } from '../random/binomial';
import { Run } from '../run/run';
import { Troughs } from '../run/troughs';

/** 2⁵³, past which a double cannot count. */
export const LARGEST_COUNT: f64 = 9007199254740992;

/** What a compartment may hold. */
export const enum Domain {
  Real,
  NonNegative,
  Whole,
}

/** Changes a run at an instant. Each method tells whether the change is allowed. */
@final
export class Jumps {
  /** The event that is firing. */
  event: i32 = -1;
  /** For each compartment, the last event that lowered it before it went negative; −1 if none did. */
  readonly loweredBy: Vector;
  troughs: Troughs | null = null;

  /** @param domains The Domain of each compartment. */
  constructor(
    readonly run: Run,
    private readonly domains: Vector,
  ) {
    this.loweredBy = Vector.zeros(run.size).fill(-1, run.size);
  }

  /** @param target A place in the state, or after it in the run's `discrete`. */
  set(target: i32, value: f64): bool {
    const run = this.run;
    if (!isFinite(value)) return false;
    if (target >= run.size) {
      run.discrete[target - run.size] = value;
      return true;
    }
    const domain = <Domain>this.domains[target];
    if (domain == Domain.Whole) {
      // 0.07 · 100 is whole but for rounding.
      const count = abs(nearest(value));
      if (count >= LARGEST_COUNT || abs(value - count) > 8 * f64.EPSILON * count) return false;
      value = count;
    }
    // What is negative already, as a fractional memory can make it, has a warning of its own.
    const least = isNaN(run.negativeAt[target]) ? run.lowest[target] : min(run.x[target], 0);
    if (domain == Domain.NonNegative && value < least) return false;
    this.jump(target, value);
    return true;
  }

  /** Moves a share of a compartment to another, or out of the model if `sink` is −1. */
  move(source: i32, sink: i32, share: f64): bool {
    if (!(share >= 0 && share <= 1)) return false;
    const held = this.run.x[source];
    const isWhole = <Domain>this.domains[source] == Domain.Whole;
    const moved = isWhole ? binomial(held, share) : held * share;
    this.jump(source, held - moved);
    if (sink >= 0) this.jump(sink, this.run.x[sink] + moved);
    return true;
  }

  private jump(i: i32, value: f64): void {
    const run = this.run;
    const troughs = this.troughs;
    if (value < run.x[i] && isNaN(run.negativeAt[i])) this.loweredBy[i] = this.event;
    if (troughs !== null && value == 0 && run.x[i] != 0) troughs.forget(i);
    run.origin[i] += value - run.x[i];
    run.x[i] = value;
    run.notePeak(i, value, run.t);
  }
}
