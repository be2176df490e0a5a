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
}

/** Remembers the samples f[0], f[1], … and gives their weighted sum for the next step. */
export abstract class Memory {
  /** Once f[n − 1] is pushed: Σ w[k] f[n − k] over k ≥ 1. The solver adds the term of w[0]. */
  readonly past: Vector;
  protected readonly pairs: i32;
  private readonly strips: Pairs;
  private filled: i32 = 0;

  constructor(kernel: Kernel) {
    const pairs = pairsIn(kernel.size);
    this.pairs = pairs;
    this.past = Vector.zeros(kernel.size);
    this.strips = Pairs.zeros(pairs * Strip.LENGTH);
    const scratch = Vector.zeros(2 * BLOCK);
    for (let i = 0; i < kernel.size; i++) {
      kernel.fill(i, this.strip(i >> 1).weights, 2 * BLOCK, scratch);
    }
  }

  /** Takes in every strip's full block of samples, and sets its `earlier` for the next block. */
  protected abstract closeBlock(): void;

  @inline
  protected strip(pair: i32): Strip {
    return changetype<Strip>(this.strips.from(pair * Strip.LENGTH));
  }

  @inline
  push(f: Vector): void {
    const pairs = this.pairs;
    const past = this.past;
    const at = this.filled;
    if (at == BLOCK - 1) {
      for (let p = 0; p < pairs; p++) this.strip(p).samples[at] = f.pair(2 * p);
      this.closeBlock();
      for (let p = 0; p < pairs; p++) past.setPair(2 * p, this.strip(p).earlier[0]);
      this.filled = 0;
      return;
    }
    for (let p = 0; p < pairs; p++) {
      const strip = this.strip(p);
      const sample = f.pair(2 * p);
      strip.samples[at] = sample;
      let sum = strip.earlier[at + 1];
      for (let k = 0; k < at; k++) {
        sum = Simd.addProduct(sum, strip.weights[at + 1 - k], strip.samples[k]);
      }
      past.setPair(2 * p, Simd.addProduct(sum, strip.weights[1], sample));
    }
    this.filled = at + 1;
  }
}
