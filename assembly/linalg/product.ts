import { Simd, Vector } from './vector';

/**
 * out[r] += Σ matrix[r · rowStride + c · columnStride] · input[c], where out[r] and input[c] are
 * vectors of an even `width` that follow one another. `rows` is a multiple of 4. Those of `out` can
 * lie further apart.
 */
export function addProduct(
  out: Vector,
  rows: i32,
  matrix: Vector,
  rowStride: i32,
  columnStride: i32,
  input: Vector,
  columns: i32,
  width: i32,
  outStride: i32 = width,
): void {
  for (let r = 0; r < rows; r += 4) {
    for (let i = 0; i < width; i += 2) {
      const target = out.from(r * outStride + i);
      let s0 = target.pair(0);
      let s1 = target.pair(outStride);
      let s2 = target.pair(2 * outStride);
      let s3 = target.pair(3 * outStride);
      let column = matrix.from(r * rowStride);
      let source = input.from(i);
      for (let c = 0; c < columns; c++) {
        const value = source.pair(0);
        s0 = Simd.addProduct(s0, column.twice(0), value);
        s1 = Simd.addProduct(s1, column.twice(rowStride), value);
        s2 = Simd.addProduct(s2, column.twice(2 * rowStride), value);
        s3 = Simd.addProduct(s3, column.twice(3 * rowStride), value);
        column = column.from(columnStride);
        source = source.from(width);
      }
      target.setPair(0, s0);
      target.setPair(outStride, s1);
      target.setPair(2 * outStride, s2);
      target.setPair(3 * outStride, s3);
    }
  }
}

/** Entries i and i + 1 of Σ weights[c] · input[c], over `count` vectors of an even `width`. */
export function weightedPair(weights: Vector, count: i32, input: Vector, width: i32, i: i32): v128 {
  let source = input.from(i);
  let sum = f64x2.mul(weights.twice(0), source.pair(0));
  for (let c = 1; c < count; c++) {
    source = source.from(width);
    sum = Simd.addProduct(sum, weights.twice(c), source.pair(0));
  }
  return sum;
}
