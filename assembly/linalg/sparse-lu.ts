import { Lists } from '../run/lists';
import { Complex } from './complex';
import { Pairs, Simd, Vector } from './vector';

/**
 * The LU decomposition of a complex sparse matrix, with pivots on the diagonal in a fixed order. Entries
 * outside its pattern are dropped. src/compiler/elimination.ts finds the order and the pattern.
 */
@final
export class SparseLU {
  /** Each has the position that its column has in `pattern`. A pivot is stored as its inverse. */
  private readonly entries: Pairs;

  /**
   * @param pattern Two lists for each step of the elimination: the columns of its row in L, in the order
   *   of their elimination, and those in U, starting with the pivot's. List 2 · size has the step of each row.
   */
  constructor(
    private readonly size: i32,
    private readonly pattern: Lists,
  ) {
    this.entries = Pairs.zeros(pattern.start(2 * size));
  }

  /** Clears the places in `work` that a step's row has, and returns that row. */
  @inline
  begin(step: i32, work: Pairs): i32 {
    const pattern = this.pattern;
    for (let k = pattern.start(2 * step), end = pattern.start(2 * step + 2); k < end; k++) {
      work[pattern.at(k)] = f64x2.splat(0);
    }
    return pattern.at(pattern.start(2 * step + 1));
  }

  /** Takes a step, given its row in `work`, and returns the pivot's inverse. */
  @inline
  eliminate(step: i32, work: Pairs): v128 {
    const pattern = this.pattern;
    const entries = this.entries;
    const steps = pattern.start(2 * this.size);
    const diagonal = pattern.start(2 * step + 1);
    for (let k = pattern.start(2 * step); k < diagonal; k++) {
      const earlier = 2 * pattern.at(steps + pattern.at(k)) + 1;
      let m = pattern.start(earlier);
      const multiplier = Simd.flush(Complex.times(work[pattern.at(k)], entries[m]));
      entries[k] = multiplier;
      for (const end = pattern.start(earlier + 1); ++m < end;) {
        const j = pattern.at(m);
        work[j] = f64x2.sub(work[j], Complex.times(multiplier, entries[m]));
      }
    }
    for (let k = diagonal, end = pattern.start(2 * step + 2); k < end; k++) {
      entries[k] = Simd.flush(work[pattern.at(k)]);
    }
    const inverse = Complex.inverse(entries[diagonal]);
    entries[diagonal] = inverse;
    return inverse;
  }

  /** Replaces b by the solution x of matrix · x = b. */
  solve(b: Pairs): void {
    const pattern = this.pattern;
    for (let step = 0; step < this.size; step++) {
      const diagonal = pattern.start(2 * step + 1);
      const i = pattern.at(diagonal);
      b[i] = this.rest(b, i, pattern.start(2 * step), diagonal);
    }
    for (let step = this.size - 1; step >= 0; step--) {
      const diagonal = pattern.start(2 * step + 1);
      const i = pattern.at(diagonal);
      const rest = this.rest(b, i, diagonal + 1, pattern.start(2 * step + 2));
      b[i] = Complex.times(this.entries[diagonal], rest);
    }
  }

  /** b[i] less the product of some entries with b. */
  @inline
  private rest(b: Pairs, i: i32, from: i32, to: i32): v128 {
    let real = b[i];
    let imaginary = f64x2.splat(0);
    for (let k = from; k < to; k++) {
      const entry = changetype<Vector>(this.entries.from(k));
      const value = b[this.pattern.at(k)];
      real = f64x2.sub(real, f64x2.mul(entry.twice(0), value));
      imaginary = Simd.addProduct(imaginary, entry.twice(1), value);
    }
    return Simd.flush(f64x2.sub(real, Complex.turned(imaginary)));
  }
}
