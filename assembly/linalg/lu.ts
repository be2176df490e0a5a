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

  /**
   * Gaussian elimination, which skips zeros and so is quick on models of loosely coupled groups.
   * Pivots are compared after multiplying each row by its weight. That keeps the rounding errors of
   * large compartments out of tiny ones. It returns false for a singular matrix.
   */
  factor(weights: Vector): bool {
    const size = this.size;
    const origins = this.origins;
    this.sign = 1;
    for (let i = 0; i < size; i++) origins[i] = i;
    for (let k = 0; k < size; k++) {
      let best = k;
      let largest: f64 = 0;
      for (let i = k; i < size; i++) {
        const merit = abs(this.row(origins[i])[k]) * weights[origins[i]];
        if (merit > largest) {
          largest = merit;
          best = i;
        }
      }
      if (!(largest > 0)) return false;
      const origin = origins[best];
      origins[best] = origins[k];
      origins[k] = origin;
      if ((best != k) != this.row(origin)[k] < 0) this.sign = -this.sign;
      this.eliminate(k);
    }
    return true;
  }

  /** Replaces b by the solution x of matrix · x = b. */
  solve(b: Vector): void {
    const origins = this.origins;
    const width = this.width;
    const y = this.work;
    // The entries that are not yet known are 0, which lets the sums run over whole pairs.
    y.clear(width);
    for (let i = 0; i < this.size; i++) y[i] = b[origins[i]] - dot(this.row(origins[i]), y, i);
    b.clear(width);
    for (let i = this.size - 1; i >= 0; i--) {
      const row = this.row(origins[i]);
      const start = (i + 1) & ~1;
      b[i] = (y[i] - dot(row.from(start), b.from(start), width - start)) * row[i];
    }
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
