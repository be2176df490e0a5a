import { spread, zeros, type Matrix, type Vector } from './matrix.js';

/** The entries of a vector that are not 0, in any order. */
export interface SparseVector {
  readonly indices: number[];
  readonly values: number[];
}

/** A list of rows. */
export type SparseMatrix = readonly SparseVector[];

/** With the gross size of each entry: the sum of the sizes of the terms that it came from. */
export interface MeasuredVector extends SparseVector {
  readonly gross: number[];
}

export const emptyRow = (): SparseVector => ({ indices: [], values: [] });

export function append({ indices, values }: SparseVector, index: number, value: number): void {
  if (value === 0) return;
  indices.push(index);
  values.push(value);
}

export function toSparse(x: Vector): SparseVector {
  const row = emptyRow();
  x.forEach((value, i) => append(row, i, value));
  return row;
}

export const toDense = ({ indices, values }: SparseVector, size: number): number[] =>
  spread(values, indices, size);

export function sparseDot({ indices, values }: SparseVector, x: Vector): number {
  let total = 0;
  for (let k = 0; k < indices.length; k++) total += values[k] * x[indices[k]];
  return total;
}

/** A x */
export const sparseTimes = (a: SparseMatrix, x: Vector): number[] =>
  a.map((row) => sparseDot(row, x));

/** Aᵀ x */
export function transposeTimes(a: SparseMatrix, x: Vector, width = a.length): number[] {
  const result = zeros(width);
  a.forEach(({ indices, values }, i) => {
    for (let k = 0; k < indices.length; k++) result[indices[k]] += values[k] * x[i];
  });
  return result;
}

/** Whether two matrices with their entries in the same order agree to a relative `tolerance`. */
export const isSameMatrix = (a: SparseMatrix, b: SparseMatrix, tolerance: number): boolean =>
  a.every(
    ({ indices, values }, i) =>
      indices.length === b[i].indices.length &&
      values.every(
        (x, k) =>
          indices[k] === b[i].indices[k] && Math.abs(x - b[i].values[k]) <= tolerance * Math.abs(x),
      ),
  );

/** The place of each member in its list, by member. */
export function placesOf(members: Vector): (number | undefined)[] {
  const places: number[] = [];
  members.forEach((i, k) => (places[i] = k));
  return places;
}

/** The diagonal block of a square matrix in the rows and columns of `members`, in rising order. */
export function sparseBlock(a: SparseMatrix, members: Vector): SparseMatrix {
  if (members.length === a.length) return a;
  const places = new Map(members.map((i, k) => [i, k]));
  return members.map((i) => {
    const row = emptyRow();
    a[i].indices.forEach((j, k) => {
      const place = places.get(j);
      if (place !== undefined) append(row, place, a[i].values[k]);
    });
    return row;
  });
}

/** s A − B, for square matrices. */
export function scaledDifference(s: number, a: SparseMatrix, b: SparseMatrix): SparseMatrix {
  return b.map((own, i) => {
    const [indices, values] = [own.indices.slice(), own.values.map((value) => -value)];
    a[i].indices.forEach((j, k) => {
      const place = own.indices.indexOf(j);
      if (place < 0) append({ indices, values }, j, s * a[i].values[k]);
      else values[place] += s * a[i].values[k];
    });
    return { indices, values };
  });
}

/** The groups of nodes that all lead to one another, by Tarjan's method. `links[i]` is where i leads. */
export function stronglyConnected(links: Matrix): number[][] {
  const blocks: number[][] = [];
  const stack: number[] = [];
  // A node's depth is its place on the stack, from 1. It is infinite once its block is complete.
  const [depth, lowest, next] = [0, 1, 2].map(() => zeros(links.length));
  for (let root = 0; root < links.length; root++) {
    for (const path = depth[root] ? [] : [root]; path.length > 0;) {
      const i = path[path.length - 1];
      depth[i] ||= lowest[i] = stack.push(i);
      for (; next[i] < links[i].length && depth[links[i][next[i]]]; next[i]++) {
        const j = links[i][next[i]];
        if (depth[j] < Infinity) lowest[i] = Math.min(lowest[i], lowest[j]);
      }
      if (next[i] < links[i].length) path.push(links[i][next[i]]);
      else if (lowest[path.pop() as number] === depth[i]) {
        const block = stack.splice(depth[i] - 1);
        for (const j of block) depth[j] = Infinity;
        blocks.push(block.sort((a, b) => a - b));
      }
    }
  }
  return blocks.sort((a, b) => a[0] - b[0]);
}

/** The diagonal blocks of a triangular form. */
export const irreducibleBlocks = (a: Matrix): number[][] =>
  stronglyConnected(a.map((row) => toSparse(row).indices));
