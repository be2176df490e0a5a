import { Pairs, Simd } from './vector';

/** Arithmetic on complex numbers that are held as a pair: the real part, then the imaginary one. */
export abstract class Complex {
  @inline
  static re(z: v128): f64 {
    return f64x2.extract_lane(z, 0);
  }

  @inline
  static im(z: v128): f64 {
    return f64x2.extract_lane(z, 1);
  }

  /** i · z */
  @inline
  static turned(z: v128): v128 {
    return v128.xor(v128.shuffle<f64>(z, z, 1, 0), i64x2(i64.MIN_VALUE, 0));
  }

  @inline
  static times(a: v128, b: v128): v128 {
    const real = f64x2.mul(v128.shuffle<f64>(a, a, 0, 0), b);
    return Simd.addProduct(real, v128.shuffle<f64>(a, a, 1, 1), Complex.turned(b));
  }

  /** |re| + |im| */
  @inline
  static size(z: v128): f64 {
    return Simd.sum(f64x2.abs(z));
  }

  /** 1 / z, scaled so that no square overflows. */
  @inline
  static inverse(z: v128): v128 {
    const unit = f64x2.div(z, f64x2.splat(Complex.size(z)));
    return f64x2.div(
      v128.xor(unit, i64x2(0, i64.MIN_VALUE)),
      f64x2.splat(Simd.sum(f64x2.mul(unit, z))),
    );
  }

  /** Σ a[k] · b[k] over `from` ≤ k < `to`. */
  @inline
  static dot(a: Pairs, b: Pairs, from: i32, to: i32): v128 {
    let real = f64x2.splat(0);
    let imaginary = real;
    for (let k = from; k < to; k++) {
      const entry = changetype<usize>(a.from(k));
      const value = b[k];
      real = Simd.addProduct(real, v128.load64_splat(entry), value);
      imaginary = Simd.addProduct(imaginary, v128.load64_splat(entry, 8), value);
    }
    return f64x2.add(real, Complex.turned(imaginary));
  }
}
