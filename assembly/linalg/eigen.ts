import { Complex } from './complex';
import { ComplexLU } from './complex-lu';
import { dot, Pairs, Simd, Vector } from './vector';

const MOST_ITERATIONS: i32 = 60;

/**
 * The eigenvalues and eigenvectors of a small real matrix of even size, whose eigenvalues are distinct.
 * Nothing guarantees them, so the caller checks the result.
 *
 * Arnoldi's process makes the matrix Hessenberg. Hyman's recurrence then gives, for any λ, a multiple of
 * the characteristic polynomial and what is the eigenvector at a root. The Durand–Kerner iteration
 * finds all roots at once.
 */
@final
export class Eigensystem {
  readonly values: Pairs;
  /** Row k is the k-th right eigenvector. */
  readonly right: Pairs;
  /** Row k is the k-th left eigenvector, whose product with the right one is 1. */
  readonly left: Pairs;
  /** Orthonormal rows, in terms of which the matrix is `hessenberg`. */
  private readonly frame: Vector;
  private readonly hessenberg: Vector;
  private readonly trial: Pairs;

  constructor(
    matrix: Vector,
    private readonly size: i32,
  ) {
    this.values = Pairs.zeros(size);
    this.right = Pairs.zeros(size * size);
    this.left = Pairs.zeros(size * size);
    this.frame = Vector.zeros((size + 1) * size);
    this.hessenberg = Vector.zeros((size + 1) * size);
    this.trial = Pairs.zeros(size);
    this.reduce(matrix);
    this.findValues();
    this.findVectors();
  }

  private reduce(matrix: Vector): void {
    const n = this.size;
    const frame = this.frame;
    for (let i = 0; i < n; i++) frame[i] = 1 / sqrt(<f64>n);
    for (let k = 0; k < n; k++) {
      const next = frame.from((k + 1) * n);
      for (let i = 0; i < n; i++) next[i] = dot(matrix.from(i * n), frame.from(k * n), n);
      // Near order 0 the matrix is close to the identity, and one pass would leave mostly rounding.
      for (let pass = 0; pass < 2; pass++) {
        for (let j = 0; j <= k; j++) {
          const share = dot(next, frame.from(j * n), n);
          this.hessenberg[j * n + k] += share;
          next.combine(next, -share, frame.from(j * n), n);
        }
      }
      const norm = sqrt(dot(next, next, n));
      this.hessenberg[(k + 1) * n + k] = norm;
      next.scale(1 / norm, next, n);
    }
  }

  /** det(λ − matrix). It leaves in `trial` the vector that satisfies all rows but the first. */
  private characteristic(lambda: v128): v128 {
    const n = this.size;
    const trial = this.trial;
    let scale: f64 = 1;
    let rest = f64x2(1, 0);
    for (let i = n - 1; i >= 0; i--) {
      const row = this.hessenberg.from(i * n);
      const below: f64 = i < n - 1 ? row[n + i] : 1;
      trial[i] = f64x2.mul(rest, f64x2.splat(1 / below));
      scale *= below;
      rest = Complex.times(lambda, trial[i]);
      for (let j = n - 1; j >= i; j--) rest = f64x2.sub(rest, f64x2.mul(row.twice(j), trial[j]));
    }
    return f64x2.mul(rest, f64x2.splat(scale));
  }

  private findValues(): void {
    const n = this.size;
    const values = this.values;
    let center: f64 = 0;
    for (let k = 0; k < n; k++) center += this.hessenberg[k * n + k] / <f64>n;
    const radius = Math.pow(Complex.size(this.characteristic(f64x2(center, 0))), 1 / <f64>n);
    for (let k = 0; k < n; k++) {
      const angle = (Math.PI * (<f64>(2 * k) + 0.9)) / <f64>n;
      values[k] = f64x2(center + radius * Math.cos(angle), radius * Math.sin(angle));
    }
    let largest = Infinity;
    for (let round = 0; round < MOST_ITERATIONS && largest > 1e-7 * radius; round++) {
      largest = 0;
      for (let k = 0; k < n; k++) {
        let product = f64x2(1, 0);
        for (let j = 0; j < n; j++) {
          if (j != k) product = Complex.times(f64x2.sub(values[k], values[j]), product);
        }
        const change = Complex.times(this.characteristic(values[k]), Complex.inverse(product));
        values[k] = f64x2.sub(values[k], change);
        largest = max(largest, Complex.size(change));
      }
    }
  }

  private findVectors(): void {
    const n = this.size;
    const ones = Vector.zeros(n);
    const lu = new ComplexLU(n);
    for (let k = 0; k < n; k++) {
      this.characteristic(this.values[k]);
      for (let i = 0; i < n; i++) {
        let sum = f64x2.splat(0);
        for (let j = 0; j < n; j++)
          sum = Simd.addProduct(sum, this.frame.twice(j * n + i), this.trial[j]);
        this.right[k * n + i] = sum;
        lu.row(k)[i] = sum;
      }
      ones[k] = 1;
    }
    if (!lu.factor(ones)) return;
    const unit = Pairs.zeros(n);
    for (let k = 0; k < n; k++) {
      unit[k] = f64x2(1, 0);
      lu.solve(unit, this.left.from(k * n));
      unit[k] = f64x2.splat(0);
    }
  }
}
