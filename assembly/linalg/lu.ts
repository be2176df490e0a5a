import { choosePivot } from './pivot';
import { dot, padded, Vector } from './vector';

/** A square matrix by rows, which `factor` turns into its LU decomposition. */
@final
export class LU {
  readonly width: i32;
  /** The sign of the determinant, once factored. */
  sign: f64 = 1;
  private readonly entries: Vector;
  private readonly origins: StaticArray<i32>;
  private readonly work: Vector;

  constructor(private readonly size: i32) {
    this.width = padded(size);
    this.entries = Vector.zeros(size * padded(size));
    this.origins = new StaticArray<i32>(size);
    this.work = Vector.zeros(size);
  }

  @inline
  row(i: i32): Vector {
    return this.entries.from(i * this.width);
  }

  @inline
  magnitude(i: i32, j: i32): f64 {
    return abs(this.row(i)[j]);
  }

  /**
   * Gaussian elimination, which skips zeros and so is quick on models of loosely coupled groups.
   * It returns false for a singular matrix.
   */
  factor(weights: Vector): bool {
    const size = this.size;
    const origins = this.origins;
    this.sign = 1;
    for (let i = 0; i < size; i++) origins[i] = i;
    for (let k = 0; k < size; k++) {
      const best = choosePivot(this, origins, weights, k);
      if (best < 0) return false;
      if ((best != k) != this.row(origins[k])[k] < 0) this.sign = -this.sign;
      this.eliminate(k);
    }
    return true;
  }

  /** Replaces b by the solution x of matrix · x = b. */
  solve(b: Vector): void {
    const origins = this.origins;
    const size = this.size;
    const y = this.work;
    for (let i = 0; i < size; i++) y[i] = b[origins[i]] - LU.dot(this.row(origins[i]), y, i);
    for (let i = size - 1; i >= 0; i--) {
      const row = this.row(origins[i]);
      b[i] = (y[i] - LU.dot(row.from(i + 1), b.from(i + 1), size - 1 - i)) * row[i];
    }
  }

  /** Short sums are scalar: the load of a pair would wait for the two stores that have just made it. */
  @inline
  private static dot(a: Vector, b: Vector, length: i32): f64 {
    const paired = length < 16 ? 0 : length & ~1;
    let sum: f64 = paired > 0 ? dot(a, b, paired) : 0;
    for (let k = paired; k < length; k++) sum += a[k] * b[k];
    return sum;
  }

  /** Clears column k below its pivot, and leaves the multipliers and the pivot's inverse in it. */
  private eliminate(k: i32): void {
    const pivot = this.row(this.origins[k]);
    const inverse = 1 / pivot[k];
    pivot[k] = inverse;
    const start = padded(k + 1);
    let end = this.width;
    while (end > start && pivot[end - 1] == 0 && pivot[end - 2] == 0) end -= 2;
    for (let i = k + 1; i < this.size; i++) {
      const row = this.row(this.origins[i]);
      if (row[k] == 0) continue;
      const multiplier = row[k] * inverse;
      row[k] = multiplier;
      if (start > k + 1) row[k + 1] -= multiplier * pivot[k + 1];
      row.from(start).combine(row.from(start), -multiplier, pivot.from(start), end - start);
    }
  }
}
