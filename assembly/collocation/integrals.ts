import { addProduct } from '../linalg/product';
import { Simd, Vector } from '../linalg/vector';
import { Basis } from './basis';
import { OrderTable } from './order-table';

/** A matrix over the stages for each order, interleaved so that pairs are worked on at once. */
@final
export class StageMatrices {
  private readonly entries: Vector;

  constructor(
    private readonly stages: i32,
    private readonly width: i32,
    private readonly table: OrderTable,
  ) {
    this.entries = Vector.zeros(stages * stages * table.length);
  }

  /** Entry (row, column) of compartments i and i + 1. */
  @inline
  at(row: i32, column: i32, i: i32): Vector {
    const table = this.table;
    return this.entries.from((row * this.stages + column) * table.length + table.placeOf(i));
  }

  assign(place: i32, matrix: Vector): void {
    for (let k = 0; k < this.stages * this.stages; k++) {
      this.entries[k * this.table.length + place] = matrix[k];
    }
  }

  /** The product of a row's first `count` entries with the stages, for compartments i and i + 1. */
  @inline
  rowTimes(row: i32, count: i32, stages: Vector, i: i32): v128 {
    const width = this.width;
    const stride = this.table.length;
    let entry = this.at(row, 0, i);
    let sum = f64x2.splat(0);
    for (let k = i, end = count * width; k < end; k += width) {
      sum = Simd.addProduct(sum, entry.pair(0), stages.pair(k));
      entry = entry.from(stride);
    }
    return sum;
  }

  /** Writes each compartment's matrix times its stages in `input`. */
  multiply(input: Vector, out: Vector): void {
    const stages = this.stages;
    const width = this.width;
    if (this.table.isUniform) {
      out.clear(stages * width);
      addProduct(out, stages, this.entries, 2 * stages, 2, input, stages, width);
      return;
    }
    for (let i = 0; i < width; i += 2) {
      for (let s = 0; s < stages; s++)
        out.setPair(s * width + i, this.rowTimes(s, stages, input, i));
    }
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
  /** The last order's A, by rows. */
  readonly last: Vector;

  constructor(basis: Basis, table: OrderTable, width: i32) {
    const stages = basis.stages;
    const orders = table.orders;
    this.matrix = new StageMatrices(stages, width, table);
    this.inverse = new StageMatrices(stages, width, table);
    this.lower = new StageMatrices(stages, width, table);
    const matrix = Vector.zeros(stages * stages);
    this.last = matrix;
    const factors = Vector.zeros(stages * stages);
    const inverse = Vector.zeros(stages * stages);
    for (let i = 0; i < table.length; i++) {
      if (i == 0 || orders[i] != orders[i - 1]) {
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
