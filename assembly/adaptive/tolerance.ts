import { Simd, Vector } from '../linalg/vector';
import { Run } from '../run/run';
import { Status } from '../run/status';
import { Clock } from './clock';

/** The absolute tolerance of a compartment that is followed in relative terms. */
const DEEP: f64 = 1e-200;
const SEED_SHARE: f64 = 1e-4;
/** After so many rejections in close succession, a tiny compartment is suspected of being noise. */
const MOST_REJECTIONS: f64 = 8;
/** How many accepted steps make up for one rejection. */
const STEPS_PER_REJECTION: f64 = 10;
/** A step this short, as a share of the time since its piece began, is closing in on an end. */
const COLLAPSED: f64 = 1e-9;

/**
 * The error allowed in each compartment: atol + rtol · |x|.
 *
 * Between two outbreaks the infected can fall to 10⁻⁵⁰, and their digits then decide when the next
 * one comes. So a compartment that is marked to `follow` loses its atol once rtol governs it, or once
 * it falls. It gets it back if its rate turns out to be rounding noise, or if it reaches 0.
 */
@final
export class Tolerance {
  /** The absolute part. */
  readonly floor: Vector;
  /** What a slide adds to the error that one step of collocation is allowed. */
  readonly widening: Vector;
  /** A compartment starts to be followed above its `rise` or below its `fall`, which is its last size. */
  private readonly rise: Vector;
  private readonly fall: Vector;
  private readonly rejections: Vector;
  private readonly lastRejection: Vector;
  /** The state and its uncertainty, as the rounding routine takes them, and what that writes. */
  private readonly input: Vector;
  private readonly noise: Vector;

  constructor(
    private readonly run: Run,
    private readonly clock: Clock,
    readonly rtol: f64,
    private readonly atol: Vector,
    private readonly follow: Vector,
  ) {
    this.floor = Vector.zeros(run.size).fill(1, run.width);
    this.widening = Vector.zeros(run.size);
    this.rise = Vector.zeros(run.size);
    this.fall = Vector.zeros(run.size);
    this.rejections = Vector.zeros(run.size);
    this.lastRejection = Vector.zeros(run.size);
    this.input = Vector.zeros(2 * run.width);
    this.noise = Vector.zeros(run.size);
    for (let i = 0; i < run.size; i++) {
      this.unfollow(i, 0);
      run.tolerate(i, 10 * this.nominal(i));
    }
  }

  /** The error allowed in compartments i and i + 1, when they have these magnitudes. */
  @inline
  allowed(i: i32, magnitudes: v128): v128 {
    return Simd.addProduct(this.floor.pair(i), f64x2.splat(this.rtol), magnitudes);
  }

  /** The error that the caller allows in a compartment. */
  nominal(i: i32): f64 {
    return this.atol[i] + this.rtol * abs(this.run.x[i]);
  }

  /** Takes note of the state that a piece starts from. An empty compartment has no digits to keep. */
  restart(): void {
    for (let i = 0; i < this.run.size; i++) {
      if (this.follow[i] == 0) continue;
      const size = abs(this.run.x[i]);
      // What an event puts into an empty compartment is its new scale, as an initial value is.
      const isSeeded = size >= DEEP && this.fall[i] == 0;
      if (isSeeded) this.atol[i] = min(this.atol[i], SEED_SHARE * this.rtol * size);
      if (isSeeded || size < DEEP) this.unfollow(i, 0);
    }
    this.observe();
  }

  /** Takes note of the state that a step starts from. */
  @inline
  observe(): void {
    const x = this.run.x;
    for (let i = 0; i < this.run.size; i++) {
      const size = abs(x[i]);
      if (size < this.rise[i] && !(size < this.fall[i])) {
        if (this.fall[i] >= 0) this.fall[i] = size;
        continue;
      }
      this.floor[i] = min(DEEP, this.atol[i]);
      this.rise[i] = Infinity;
      this.fall[i] = -1;
    }
  }

  /** Allows compartment i at least this error from now on, since rounding leaves it no less. */
  raiseFloor(i: i32, error: f64): void {
    this.floor[i] = max(this.floor[i], error);
  }

  /** Takes note of a step of length h that compartment i spoilt. */
  noteRejection(i: i32, h: f64): void {
    const run = this.run;
    if (this.floor[i] >= this.atol[i] || abs(run.x[i]) >= this.atol[i] / this.rtol) return;
    const offset = (run.steps - this.lastRejection[i]) / STEPS_PER_REJECTION;
    this.rejections[i] = max(0, this.rejections[i] - offset) + 1;
    this.lastRejection[i] = run.steps;
    if (this.rejections[i] < MOST_REJECTIONS) return;
    if (!run.rounding.exists) {
      if (run.wanted == Status.Running) run.wanted = Status.WantsRounding;
      return;
    }
    this.rejections[i] = 0;
    if (h < COLLAPSED * this.clock.elapsed || this.isNoise(i, h)) this.unfollow(i, -1);
  }

  /** Whether rounding, or the error allowed in the compartments that feed it, swamps its tolerance. */
  private isNoise(i: i32, h: f64): bool {
    const run = this.run;
    this.input.copy(run.x, run.width);
    for (let j = 0; j < run.size; j++) {
      const size = abs(run.x[j]);
      const error = j == i ? 0 : min(this.floor[j] + this.widening[j], size);
      this.input[run.width + j] = size + error / f64.EPSILON;
    }
    run.rounding.call(this.clock.at(0), this.input, this.noise);
    return !(f64.EPSILON * this.noise[i] * h < 0.01 * max(this.rtol, 1e-11) * abs(run.x[i]));
  }

  private unfollow(i: i32, fall: f64): void {
    const follows = this.follow[i] != 0;
    this.floor[i] = this.atol[i];
    this.rise[i] = follows ? this.atol[i] / this.rtol : Infinity;
    this.fall[i] = follows ? fall : -1;
  }
}
