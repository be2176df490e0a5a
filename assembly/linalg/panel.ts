import { Pairs, Simd } from './vector';

/** The rows of a panel: as many sums as stay in registers. */
export const ROWS: i32 = 8;

/**
 * out[r] += Σ matrix[c · stride + r] · input[c] over the columns c, for ROWS rows r, in both lanes.
 * A stride of ROWS reads a matrix column by column. A stride of −1 makes it a convolution.
 */
export function addPanel(out: Pairs, matrix: Pairs, stride: i32, input: Pairs, columns: i32): void {
  let s0 = out[0];
  let s1 = out[1];
  let s2 = out[2];
  let s3 = out[3];
  let s4 = out[4];
  let s5 = out[5];
  let s6 = out[6];
  let s7 = out[7];
  for (const end = input.from(columns); input != end; input = input.from(1)) {
    const value = input[0];
    s0 = Simd.addProduct(s0, matrix[0], value);
    s1 = Simd.addProduct(s1, matrix[1], value);
    s2 = Simd.addProduct(s2, matrix[2], value);
    s3 = Simd.addProduct(s3, matrix[3], value);
    s4 = Simd.addProduct(s4, matrix[4], value);
    s5 = Simd.addProduct(s5, matrix[5], value);
    s6 = Simd.addProduct(s6, matrix[6], value);
    s7 = Simd.addProduct(s7, matrix[7], value);
    matrix = matrix.from(stride);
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

/** A matrix that acts alike on both lanes, stored as panels. Its rows are a multiple of ROWS. */
@final
export class PanelMatrix {
  private readonly entries: Pairs;

  constructor(
    private readonly rows: i32,
    private readonly columns: i32,
  ) {
    this.entries = Pairs.zeros(rows * columns);
  }

  set(row: i32, column: i32, value: f64): void {
    const within = row % ROWS;
    this.entries[(row - within) * this.columns + column * ROWS + within] = f64x2.splat(value);
  }

  /** out += this · input */
  @inline
  addTo(out: Pairs, input: Pairs): void {
    const columns = this.columns;
    for (let row = 0; row < this.rows; row += ROWS) {
      addPanel(out.from(row), this.entries.from(row * columns), ROWS, input, columns);
    }
  }
}
