import { ROWS } from '../linalg/panel';
import { Pairs, pairsIn, Simd, Vector } from '../linalg/vector';
import { fillWeights, Rule } from './weights';

/** The steps in a block. The samples of earlier blocks are summed for a whole block at once. */
export const BLOCK: i32 = ROWS;

/** The convolution that a memory computes: the weights of compartment i are scales[i] · w[k]. */
@final
export class Kernel {
  constructor(
    readonly rule: Rule,
    readonly size: i32,
    readonly orders: Vector,
    readonly scales: Vector,
  ) {}

  /** Writes the first `count` weights of compartment i to its lane of `out`. */
  fill(i: i32, out: Pairs, count: i32, scratch: Vector): void {
    if (i == 0 || this.orders[i] != this.orders[i - 1]) {
      fillWeights(this.rule, this.orders[i], scratch, count);
    }
    for (let k = 0; k < count; k++) Kernel.setLane(out, k, i, this.scales[i] * scratch[k]);
  }

  /** Sets the lane of pairs[k] that belongs to compartment i. */
  @inline
  static setLane(pairs: Pairs, k: i32, i: i32, value: f64): void {
    changetype<Vector>(pairs.from(k))[i & 1] = value;
  }
}

/** What one pair of compartments needs at every step, side by side in memory. */
@unmanaged
@final
export class Strip {
  static readonly LENGTH: i32 = 4 * BLOCK;

  /** The samples of the current block. */
  @inline
  get samples(): Pairs {
    return changetype<Pairs>(this);
  }

  /** For each step of the current block, the sum over all earlier blocks. */
  @inline
  get earlier(): Pairs {
    return changetype<Pairs>(this).from(BLOCK);
  }

  /** The weights of the lags below 2 · BLOCK. */
  @inline
  get weights(): Pairs {
    return changetype<Pairs>(this).from(2 * BLOCK);
  }

  @inline
  get next(): Strip {
    return changetype<Strip>(changetype<Pairs>(this).from(Strip.LENGTH));
  }

  /** The weighted sum of all samples before the place `at`. A loop would cost twice as much. */
  @inline
  past(at: i32): v128 {
    const newest = this.samples.from(at - BLOCK);
    const weights = this.weights;
    let sum = this.earlier[at];
    if (at >= 4) {
      if (at >= 7) sum = Simd.addProduct(sum, weights[7], newest[1]);
      if (at >= 6) sum = Simd.addProduct(sum, weights[6], newest[2]);
      if (at >= 5) sum = Simd.addProduct(sum, weights[5], newest[3]);
      sum = Simd.addProduct(sum, weights[4], newest[4]);
    }
    if (at >= 3) sum = Simd.addProduct(sum, weights[3], newest[5]);
    if (at >= 2) sum = Simd.addProduct(sum, weights[2], newest[6]);
    if (at >= 1) sum = Simd.addProduct(sum, weights[1], newest[7]);
    return sum;
  }
}

/** Remembers the samples f[0], f[1], … and gives their weighted sum for the next step. */
export abstract class Memory {
  protected readonly pairs: i32;
  private readonly strips: Pairs;
  /** The place of the next sample in its block. */
  at: i32 = 0;

  constructor(kernel: Kernel) {
    const pairs = pairsIn(kernel.size);
    this.pairs = pairs;
    this.strips = Pairs.zeros(pairs * Strip.LENGTH);
    const scratch = Vector.zeros(2 * BLOCK);
    for (let i = 0; i < kernel.size; i++) {
      kernel.fill(i, this.strip(i >> 1).weights, 2 * BLOCK, scratch);
    }
  }

  /** Takes in every strip's full block of samples, and sets its `earlier` for the next block. */
  protected abstract closeBlock(): void;

  @inline
  strip(pair: i32): Strip {
    return changetype<Strip>(this.strips.from(pair * Strip.LENGTH));
  }

  /** Once f[n − 1] is pushed: Σ w[k] f[n − k] over k ≥ 1. The solver adds the term of w[0]. */
  @inline
  past(pair: i32): v128 {
    return this.strip(pair).past(this.at);
  }

  @inline
  push(f: Vector): void {
    for (let p = 0; p < this.pairs; p++) this.strip(p).samples[this.at] = f.pair(2 * p);
    this.moveOn();
  }

  /** Ends a step whose sample is in every strip. */
  @inline
  moveOn(): void {
    this.at = (this.at + 1) & (BLOCK - 1);
    if (this.at == 0) this.closeBlock();
  }
}
