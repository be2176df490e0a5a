import { Simd, Vector } from '../linalg/vector';
import { Run } from '../run/run';

/** The absolute tolerance of a compartment that is followed in relative terms. */
const DEEP: f64 = 1e-200;
/** So many rejections in close succession show that a tiny compartment cannot be followed. */
const STRIKES: f64 = 8;
/** How many accepted steps make up for one rejection. */
const FORGIVEN_AFTER: f64 = 10;

/**
 * The error allowed in each compartment: atol + rtol · |x|.
 *
 * Between two outbreaks the infected can fall to 10⁻⁵⁰, and their digits then decide when the next
 * one comes. So a compartment that is marked to `follow` loses its atol once it has been large enough
 * for rtol to govern. It gets it back if it turns out to be rounding noise, or to reach 0.
 */
@final
export class Tolerance {
  private readonly floor: Vector;
  /** The size from which a compartment is followed; infinite while it is, or if it never will be. */
  private readonly trigger: Vector;
  private readonly strikes: Vector;
  private readonly lastStrike: Vector;

  constructor(
    private readonly run: Run,
    readonly rtol: f64,
    private readonly atol: Vector,
    follow: Vector,
  ) {
    const floor = Vector.zeros(run.size);
    const trigger = Vector.zeros(run.size);
    for (let i = 0; i < run.width; i++) {
      floor[i] = i < run.size ? atol[i] : 1;
      trigger[i] = follow[i] != 0 ? atol[i] / rtol : Infinity;
      if (i < run.size) run.tolerate(i, 10 * (atol[i] + rtol * abs(run.initial[i])));
    }
    this.floor = floor;
    this.trigger = trigger;
    this.strikes = Vector.zeros(run.size);
    this.lastStrike = Vector.zeros(run.size);
  }

  /** The error allowed in compartments i and i + 1, when they have these magnitudes. */
  @inline
  allowed(i: i32, magnitudes: v128): v128 {
    return Simd.addProduct(this.floor.pair(i), f64x2.splat(this.rtol), magnitudes);
  }

  /** Takes note of the state that a step starts from. */
  @inline
  observe(): void {
    const x = this.run.x;
    for (let i = 0; i < this.run.size; i++) {
      if (abs(x[i]) < this.trigger[i]) continue;
      this.floor[i] = min(DEEP, this.atol[i]);
      this.trigger[i] = Infinity;
    }
  }

  /** Allows compartment i at least this error from now on, since rounding leaves it no less. */
  concede(i: i32, error: f64): void {
    this.floor[i] = max(this.floor[i], error);
  }

  /** Takes note of a step that compartment i spoilt. */
  blame(i: i32): void {
    const level = this.atol[i] / this.rtol;
    if (this.floor[i] == this.atol[i] || abs(this.run.x[i]) >= level) return;
    const forgiven = (this.run.steps - this.lastStrike[i]) / FORGIVEN_AFTER;
    this.strikes[i] = max(0, this.strikes[i] - forgiven) + 1;
    this.lastStrike[i] = this.run.steps;
    if (this.strikes[i] < STRIKES) return;
    this.floor[i] = this.atol[i];
    this.trigger[i] = level;
  }
}
