import { Complex } from './complex';
import { choosePivot } from './pivot';
import { Pairs, Vector } from './vector';

/** The counterpart of `LU` for complex entries. */
@final
export class ComplexLU {
  private readonly entries: Pairs;
  private readonly origins: StaticArray<i32>;

  constructor(private readonly size: i32) {
    this.entries = Pairs.zeros(size * size);
    this.origins = new StaticArray<i32>(size);
  }

  @inline
  row(i: i32): Pairs {
    return this.entries.from(i * this.size);
  }

  @inline
  magnitude(i: i32, j: i32): f64 {
    return Complex.size(this.row(i)[j]);
  }

  factor(weights: Vector): bool {
    const size = this.size;
    const origins = this.origins;
    for (let i = 0; i < size; i++) origins[i] = i;
    for (let k = 0; k < size; k++) {
      if (choosePivot(this, origins, weights, k) < 0) return false;
      this.eliminate(k);
    }
    return true;
  }

  /** Writes the solution x of matrix · x = b. */
  solve(b: Pairs, x: Pairs): void {
    const origins = this.origins;
    const size = this.size;
    for (let i = 0; i < size; i++) {
      x[i] = f64x2.sub(b[origins[i]], Complex.dot(this.row(origins[i]), x, 0, i));
    }
    for (let i = size - 1; i >= 0; i--) {
      const row = this.row(origins[i]);
      x[i] = Complex.times(row[i], f64x2.sub(x[i], Complex.dot(row, x, i + 1, size)));
    }
  }

  private eliminate(k: i32): void {
    const size = this.size;
    const pivot = this.row(this.origins[k]);
    const inverse = Complex.inverse(pivot[k]);
    pivot[k] = inverse;
    let end = size;
    while (Complex.size(pivot[end - 1]) == 0 && end > k + 1) end--;
    for (let i = k + 1; i < size; i++) {
      const row = this.row(this.origins[i]);
      if (Complex.size(row[k]) == 0) continue;
      const multiplier = Complex.times(row[k], inverse);
      row[k] = multiplier;
      for (let j = k + 1; j < end; j++)
        row[j] = f64x2.sub(row[j], Complex.times(multiplier, pivot[j]));
    }
  }
}
