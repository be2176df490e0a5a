import { padded, Simd, Vector } from '../linalg/vector';
import { Basis } from './basis';

/** A matrix over the stages for each compartment, interleaved so that pairs are worked on at once. */
@final
export class StageMatrices {
  private readonly entries: Vector;
  private readonly span: i32;
  /** Takes a compartment to its place in an entry. */
  private readonly mask: i32;

  /** @param isUniform Whether all compartments have the same, so that one pair of them serves all. */
  constructor(
    private readonly stages: i32,
    private readonly width: i32,
    isUniform: bool,
  ) {
    const span = isUniform ? 2 : width;
    this.span = span;
    this.mask = isUniform ? 0 : -1;
    this.entries = Vector.zeros(stages * stages * span);
  }

  /** Entry (row, column) of compartments i and i + 1. */
  @inline
  at(row: i32, column: i32, i: i32): Vector {
    return this.entries.from((row * this.stages + column) * this.span + (i & this.mask));
  }

  assign(compartment: i32, matrix: Vector): void {
    for (let k = 0; k < this.stages * this.stages; k++) {
      this.entries[k * this.span + compartment] = matrix[k];
    }
  }

  /** The product of a row's first `count` entries with the stages, for compartments i and i + 1. */
  @inline
  rowTimes(row: i32, count: i32, stages: Vector, i: i32): v128 {
    const width = this.width;
    let entry = this.at(row, 0, i);
    let sum = f64x2.splat(0);
    for (let k = i, end = count * width; k < end; k += width) {
      sum = Simd.addProduct(sum, entry.pair(0), stages.pair(k));
      entry = entry.from(this.span);
    }
    return sum;
  }
}

/** Crout's decomposition in place: L on and below the diagonal, and the unit upper factor above. */
function crout(matrix: Vector, n: i32): void {
  for (let k = 0; k < n; k++) {
    for (let j = k + 1; j < n; j++) {
      const upper = matrix[k * n + j] / matrix[k * n + k];
      matrix[k * n + j] = upper;
      for (let i = k + 1; i < n; i++) matrix[i * n + j] -= matrix[i * n + k] * upper;
    }
  }
}

function invert(factors: Vector, inverse: Vector, n: i32): void {
  for (let i = 0; i < n; i++) {
    const row = inverse.from(i * n);
    row.clear(n);
    row[i] = 1;
    for (let k = 0; k < i; k++) row.combine(row, -factors[i * n + k], inverse.from(k * n), n);
    row.scale(1 / factors[i * n + i], row, n);
  }
  for (let i = n - 2; i >= 0; i--) {
    const row = inverse.from(i * n);
    for (let k = i + 1; k < n; k++) row.combine(row, -factors[i * n + k], inverse.from(k * n), n);
  }
}

/** For each compartment, the matrix A of its fractional integral over a unit step, and its kin. */
@final
export class Integrals {
  readonly matrix: StageMatrices;
  readonly inverse: StageMatrices;
  /** A = L U with U unit upper triangular. Only L is read. */
  readonly lower: StageMatrices;
  /** Whether all compartments have one order, and the last one's A by rows. */
  readonly uniform: bool;
  readonly last: Vector;

  constructor(basis: Basis, orders: Vector, size: i32) {
    const stages = basis.stages;
    let uniform = true;
    for (let i = 1; i < size; i++) uniform = uniform && orders[i] == orders[0];
    this.uniform = uniform;
    this.matrix = new StageMatrices(stages, padded(size), uniform);
    this.inverse = new StageMatrices(stages, padded(size), uniform);
    this.lower = new StageMatrices(stages, padded(size), uniform);
    const matrix = Vector.zeros(stages * stages);
    this.last = matrix;
    const factors = Vector.zeros(stages * stages);
    const inverse = Vector.zeros(stages * stages);
    for (let i = 0, count = uniform ? 2 : size; i < count; i++) {
      if (i == 0 || (!uniform && orders[i] != orders[i - 1])) {
        basis.integration(orders[i], matrix, inverse);
        factors.copy(matrix, stages * stages);
        crout(factors, stages);
        invert(factors, inverse, stages);
      }
      this.matrix.assign(i, matrix);
      this.inverse.assign(i, inverse);
      this.lower.assign(i, factors);
    }
  }
}
