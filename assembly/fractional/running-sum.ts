// The inner loops of the fast memory. They form the powers of a decay factor from four of them, which
// takes as many multiplications as a table of all eight, and half the loads.
import { Pairs, Simd } from '../linalg/vector';
import { PROXIES } from './proxies';

/** What an exponential keeps over 1, 2, 4 and 8 steps. */
@unmanaged
@final
export class Decay {
  one!: v128;
  two!: v128;
  four!: v128;
  eight!: v128;

  static table(): Decay {
    return changetype<Decay>(Pairs.zeros(4 * PROXIES));
  }

  @inline
  get next(): Decay {
    return changetype<Decay>(changetype<Pairs>(this).from(4));
  }

  setRate(rate: f64): void {
    this.one = f64x2.splat(Math.exp(-rate));
    this.two = f64x2.splat(Math.exp(-2 * rate));
    this.four = f64x2.splat(Math.exp(-4 * rate));
    this.eight = f64x2.splat(Math.exp(-8 * rate));
  }
}

/** The proxies' running sums for one pair of compartments. The spectrum's follow them in memory. */
@unmanaged
@final
export class Sums {
  static length(rates: i32): i32 {
    return 3 * PROXIES + 2 * rates;
  }

  /** Σ exp(−rate · age) f over the samples of this epoch. */
  @inline
  get own(): Pairs {
    return changetype<Pairs>(this);
  }

  @inline
  get weights(): Pairs {
    return changetype<Pairs>(this).from(PROXIES);
  }

  /** The weighted samples of all earlier epochs. */
  @inline
  get inherited(): Pairs {
    return changetype<Pairs>(this).from(2 * PROXIES);
  }

  /** The spectrum's running sums as the epoch began, followed by their weights. */
  @inline
  get spectrum(): Pairs {
    return changetype<Pairs>(this).from(3 * PROXIES);
  }

  /** The same sums, from the next proxy on. */
  @inline
  private get rest(): Sums {
    return changetype<Sums>(this.own.from(1));
  }

  /** Writes what the sums add to each step of the next block, and lets the inherited ones decay. */
  @inline
  emit(decay: Decay, out: Pairs): void {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let s4 = s0;
    let s5 = s0;
    let s6 = s0;
    let s7 = s0;
    for (
      let it = changetype<Sums>(this);
      it.own != this.weights;
      it = it.rest, decay = decay.next
    ) {
      const inherited = it.inherited[0];
      const one = decay.one;
      const two = decay.two;
      const v0 = Simd.addProduct(inherited, it.weights[0], it.own[0]);
      const v2 = f64x2.mul(v0, two);
      const v4 = f64x2.mul(v0, decay.four);
      const v6 = f64x2.mul(v4, two);
      s0 = f64x2.add(s0, v0);
      s1 = Simd.addProduct(s1, one, v0);
      s2 = f64x2.add(s2, v2);
      s3 = Simd.addProduct(s3, one, v2);
      s4 = f64x2.add(s4, v4);
      s5 = Simd.addProduct(s5, one, v4);
      s6 = f64x2.add(s6, v6);
      s7 = Simd.addProduct(s7, one, v6);
      it.inherited[0] = f64x2.mul(inherited, decay.eight);
    }
    out[0] = s0;
    out[1] = s1;
    out[2] = s2;
    out[3] = s3;
    out[4] = s4;
    out[5] = s5;
    out[6] = s6;
    out[7] = s7;
  }

  /** Takes a block of samples into the epoch's own sums, by Estrin's scheme. */
  @inline
  absorb(decay: Decay, samples: Pairs): void {
    const f0 = samples[0];
    const f1 = samples[1];
    const f2 = samples[2];
    const f3 = samples[3];
    const f4 = samples[4];
    const f5 = samples[5];
    const f6 = samples[6];
    const f7 = samples[7];
    for (let sum = this.own; sum != this.weights; sum = sum.from(1), decay = decay.next) {
      const one = decay.one;
      const two = decay.two;
      const old = Simd.addProduct(Simd.addProduct(f3, one, f2), two, Simd.addProduct(f1, one, f0));
      const young = Simd.addProduct(
        Simd.addProduct(f7, one, f6),
        two,
        Simd.addProduct(f5, one, f4),
      );
      sum[0] = Simd.addProduct(Simd.addProduct(young, decay.four, old), decay.eight, sum[0]);
    }
  }
}
