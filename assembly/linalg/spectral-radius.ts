import { dot, largestMagnitude, padded, Vector } from './vector';

const MOST_ITERATIONS: i32 = 200;
const SQUARINGS: i32 = 56;

/** A square matrix by rows, and the largest magnitude among its eigenvalues. */
@final
export class SpectralRadius {
  private readonly width: i32;
  private entries: Vector;
  private spare: Vector;
  private readonly v: Vector;

  constructor(private readonly size: i32) {
    this.width = padded(size);
    this.entries = Vector.zeros(size * padded(size));
    this.spare = Vector.zeros(size * padded(size));
    this.v = Vector.zeros(size);
  }

  @inline
  row(i: i32): Vector {
    return this.entries.from(i * this.width);
  }

  /** It overwrites the matrix. */
  find(): f64 {
    if (this.size == 1) return abs(this.entries[0]);
    let least: f64 = 0;
    for (let k = 0; k < this.size * this.width; k++) least = min(least, this.entries[k]);
    const radius = least == 0 ? this.byPowerIteration() : NaN;
    return isNaN(radius) ? this.bySquaring() : radius;
  }

  /**
   * Without negative entries, the radius lies between the least and the greatest (K v)[i] / v[i]
   * (Collatz and Wielandt). It is NaN if these do not meet, as for groups that never mix.
   */
  private byPowerIteration(): f64 {
    const v = this.v.fill(1, this.size);
    const image = this.spare;
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      let low = Infinity;
      let high: f64 = 0;
      for (let i = 0; i < this.size; i++) {
        image[i] = dot(this.row(i), v, this.width);
        low = min(low, image[i] / v[i]);
        high = max(high, image[i] / v[i]);
      }
      if (high - low <= 1e-13 * high) return (low + high) / 2;
      // The share of the old v damps the swing between a host and its vector.
      for (let i = 0; i < this.size; i++) v[i] = 0.25 * v[i] + (0.75 * image[i]) / high;
    }
    return NaN;
  }

  /** Gelfand's formula, the limit of ‖Kⁿ‖^(1/n), which holds for any matrix. */
  private bySquaring(): f64 {
    const width = this.width;
    const length = this.size * width;
    let logRadius: f64 = 0;
    for (let round = 0, weight = 1.0; round < SQUARINGS; round++, weight /= 2) {
      const norm = largestMagnitude(this.entries, length);
      if (!(norm > 0 && norm < Infinity)) return norm;
      logRadius += weight * Math.log(norm);
      this.entries.scale(1 / norm, this.entries, length);
      const square = this.spare;
      square.clear(length);
      for (let i = 0; i < this.size; i++) {
        const target = square.from(i * width);
        for (let k = 0; k < this.size; k++) {
          if (this.row(i)[k] != 0) target.combine(target, this.row(i)[k], this.row(k), width);
        }
      }
      this.spare = this.entries;
      this.entries = square;
    }
    return Math.exp(logRadius);
  }
}
