export type Vector = readonly number[];
/** A list of rows. */
export type Matrix = readonly Vector[];

/** A matrix with the gross size of each entry: the sum of the sizes of the terms that it came from. */
export interface Measured {
  readonly value: number[][];
  readonly gross: number[][];
}

export function range(length: number): number[] {
  const indices: number[] = [];
  for (let i = 0; i < length; i++) indices.push(i);
  return indices;
}

export const zeros = (length: number): number[] => new Array<number>(length).fill(0);

export function dot(a: Vector, b: Vector): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** The largest absolute value; NaN if there is a NaN. */
export function largest(x: Vector): number {
  let most = 0;
  for (let i = 0; i < x.length; i++) most = Math.max(most, Math.abs(x[i]));
  return most;
}

export const pick = <T>(x: readonly T[], indices: Vector): T[] => indices.map((i) => x[i]);

/** The reverse of `pick`, with zeros in the other places. */
export function spread(values: Vector, indices: Vector, size: number): number[] {
  const x = zeros(size);
  indices.forEach((i, k) => (x[i] = values[k]));
  return x;
}

export const submatrix = (a: Matrix, rows: Vector, columns: Vector = rows): number[][] =>
  rows.map((i) => pick(a[i], columns));

export const transpose = (a: Matrix): number[][] =>
  range(a[0]?.length ?? 0).map((j) => a.map((row) => row[j]));

export const times = (a: Matrix, x: Vector): number[] => a.map((row) => dot(row, x));

/** Applies the same rearrangement to the values and to their gross sizes. */
export const rearrange = (a: Measured, change: (part: Matrix) => number[][]): Measured => ({
  value: change(a.value),
  gross: change(a.gross),
});

/** `target -= factor * source`, from the entry `start` on. */
export function subtractRow(target: number[], factor: number, source: Vector, start = 0): void {
  for (let j = start; j < target.length; j++) target[j] -= factor * source[j];
}

/** A number in [0, 1) that looks random, but depends only on its two arguments. */
export function pseudoRandom(i: number, j: number): number {
  let bits = Math.imul(i + 1, 0x9e3779b1) ^ Math.imul(j + 1, 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 15), 0x2c1b3c6d);
  bits = Math.imul(bits ^ (bits >>> 12), 0x297a2d39);
  return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
}
