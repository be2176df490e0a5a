// A matrix, or its product with some values, passes through an expression in the place of a number, as
// its address does in compiled code. Only `product` and `entry` look into it.

export const asValue = (vector: Float64Array): number => vector as unknown as number;
export const asVector = (value: number): Float64Array => value as unknown as Float64Array;

/** The matrix is by columns, each padded to whole pairs. */
export function product(matrix: number, ...x: number[]): number {
  const entries = asVector(matrix);
  const out = new Float64Array(entries.length / x.length);
  x.forEach((factor, j) => {
    for (let i = 0; i < out.length; i++) out[i] += entries[j * out.length + i] * factor;
  });
  return asValue(out);
}

export function transpose(matrix: number, size: number): number {
  const [entries, height] = [asVector(matrix), size + (size % 2)];
  return asValue(
    entries.map((_, k) => entries[(k % height) * height + Math.floor(k / height)] ?? 0),
  );
}
