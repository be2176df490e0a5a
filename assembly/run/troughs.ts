import { Vector } from '../linalg/vector';
import { Run } from './run';

/** Multiples of its absolute error below which a compartment has lost its digits, and above which it had some. */
const LOST: f64 = 100;
const RESOLVED: f64 = 1e4;
/** The size of the seed whose growth is measured. */
const SEED: f64 = 1e-100;
/** The most compartments whose joint growth is tested. */
const MOST: i32 = 400;

/**
 * Notices compartments that have fallen below what the solver can follow, and could grow again. Their
 * lost digits would have decided when they return. A decay that stays one needs no report.
 */
@final
export class Troughs {
  private readonly largest: Vector;
  private readonly members: Vector;
  private readonly state: Vector;
  private readonly base: Vector;
  private readonly seeded: Vector;
  private matrix: Vector = Vector.zeros(0);
  private room: i32 = 0;
  private nextStep: f64 = 0;
  /** The time by which the next test is due. */
  nextTime: f64 = Infinity;

  /** @param errors The absolute error of each compartment, which may change. */
  constructor(
    private readonly run: Run,
    private readonly errors: Vector,
  ) {
    this.largest = Vector.zeros(run.size);
    this.members = Vector.zeros(run.size);
    this.state = Vector.zeros(run.size);
    this.base = Vector.zeros(run.size);
    this.seeded = Vector.zeros(run.size);
  }

  /** A compartment that is exactly 0, as after an event, has lost nothing. */
  forget(i: i32): void {
    this.largest[i] = 0;
  }

  /** The rates have jumped, so the last test no longer holds. */
  expectChange(): void {
    if (this.nextStep < Infinity) this.nextStep = 0;
  }

  /** Looks at the present state, in which the model's time is t. */
  @inline
  observe(t: f64): void {
    const run = this.run;
    let lost = i64x2.splat(0);
    for (let i = 0; i < run.width; i += 2) {
      const size = f64x2.abs(run.x.pair(i));
      const largest = f64x2.pmax(this.largest.pair(i), size);
      this.largest.setPair(i, largest);
      const isLow = f64x2.lt(size, f64x2.mul(f64x2.splat(LOST), this.errors.pair(i)));
      const wasHigh = f64x2.gt(largest, f64x2.mul(f64x2.splat(RESOLVED), this.errors.pair(i)));
      lost = v128.or(lost, v128.and(isLow, wasHigh));
    }
    if (v128.any_true(lost) && (run.steps >= this.nextStep || run.t >= this.nextTime)) this.test(t);
  }

  private test(t: f64): void {
    const run = this.run;
    let count = 0;
    this.state.copy(run.x, run.width);
    for (let i = 0; i < run.compartments && count < MOST; i++) {
      const error = this.errors[i];
      if (!(abs(run.x[i]) < LOST * error && this.largest[i] > RESOLVED * error)) continue;
      this.members[count++] = i;
      this.state[i] = 0;
    }
    const growing = this.findGrowth(t, count);
    this.nextStep = growing < 0 ? run.steps + 32 * <f64>count : Infinity;
    this.nextTime = growing < 0 ? min(run.t + (run.until - run.from) / 64, run.until) : Infinity;
    if (growing < 0) return;
    run.lost = <i32>this.members[growing];
    run.regrowsAt = run.t;
  }

  /**
   * Small amounts feed one another, so their Jacobian has no negative entry off its diagonal. They then
   * grow exactly if elimination meets a positive pivot. It returns the place of that pivot, or −1.
   */
  private findGrowth(t: f64, count: i32): i32 {
    if (count > this.room) {
      this.room = min(2 * count, MOST);
      this.matrix = Vector.zeros(this.room * this.room);
    }
    const matrix = this.matrix;
    this.run.derivative.call(t, this.state, this.base);
    for (let j = 0; j < count; j++) {
      this.state[<i32>this.members[j]] = SEED;
      this.run.derivative.call(t, this.state, this.seeded);
      this.state[<i32>this.members[j]] = 0;
      for (let k = 0; k < count; k++) {
        const i = <i32>this.members[k];
        const slope = (this.seeded[i] - this.base[i]) / SEED;
        matrix[j * count + k] = j == k ? slope : max(slope, 0);
      }
    }
    for (let k = 0; k < count; k++) {
      const pivot = matrix[k * count + k];
      if (pivot * (this.run.until - this.run.from) > 1e-3) return k;
      for (let j = k + 1; j < count && pivot < 0; j++) {
        const factor = matrix[j * count + k] / pivot;
        if (factor == 0) continue;
        for (let m = k + 1; m < count; m++) matrix[j * count + m] -= factor * matrix[k * count + m];
      }
    }
    return -1;
  }
}
