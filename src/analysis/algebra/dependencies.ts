// The combinations of rows that vanish in each of several sparse matrices.
import { CANCELLED, dependencies, tidy } from './eliminate.js';
import { range, spread, zeros, type Matrix } from './matrix.js';
import { SparseLU } from './sparse-lu.js';
import { append, emptyRow, stronglyConnected, toDense, toSparse } from './sparse.js';
import type { MeasuredVector, SparseVector } from './sparse.js';

/** Its first columns belong to its first rows, as in a Jacobian, and its last to none. */
export type Sample = readonly MeasuredVector[];

/** Up to this many rows, complete pivoting is quick, and is the surest test of rank. */
const FEW_ROWS = 100;

function eliminateDense(a: Sample, width: number, tiers: Matrix): SparseVector[] {
  const value = a.map((row) => toDense(row, width));
  const gross = a.map((row) => spread(row.gross, row.indices, width));
  return dependencies({ value, gross }, tiers).map(({ owner, weights }) => {
    const { indices, values } = toSparse(weights.with(owner, 0));
    return { indices: [owner, ...indices], values: [1, ...values] };
  });
}

function eliminate(a: Sample, width: number, tiers: Matrix): SparseVector[] {
  // Rounding errors add up over the rows.
  const cancelled = (CANCELLED * a.length) / FEW_ROWS;
  return SparseLU.of(a, width, cancelled, range(a.length), tiers)
    .dependencies()
    .map(({ indices, values }) => {
      const weights = emptyRow();
      indices.forEach((i, k) => append(weights, i, tidy(values[k])));
      return weights;
    });
}

const sideBySide = (samples: readonly Sample[], width: number): Sample =>
  samples[0].map((_, i) =>
    samples.reduce<MeasuredVector>(
      (row, a, s) => ({
        indices: row.indices.concat(a[i].indices.map((j) => s * width + j)),
        values: row.values.concat(a[i].values),
        gross: row.gross.concat(a[i].gross),
      }),
      { indices: [], values: [], gross: [] },
    ),
  );

/** A test of whether a combination of the rows vanishes in all the samples. */
function vanishingIn(
  samples: readonly Sample[],
  width: number,
): (weights: SparseVector) => boolean {
  const [sums, sizes] = [zeros(width), zeros(width)];
  return ({ indices: rows, values: weights }) =>
    samples.every((a) => {
      for (const i of rows) for (const j of a[i].indices) sums[j] = sizes[j] = 0;
      rows.forEach((i, r) => {
        const { indices, values, gross } = a[i];
        for (let k = 0; k < indices.length; k++) {
          sums[indices[k]] += weights[r] * values[k];
          sizes[indices[k]] += Math.abs(weights[r]) * gross[k];
        }
      });
      return rows.every((i) =>
        a[i].indices.every((j) => Math.abs(sums[j]) <= CANCELLED * sizes[j]),
      );
    });
}

/** The plain sum of each set of rows that are linked, and that has no member in the `known` ones. */
function plainSums(a: Sample, size: number, known: readonly SparseVector[]): SparseVector[] {
  const links = range(size).map((): number[] => []);
  for (let i = 0; i < size; i++)
    for (const j of a[i].indices) {
      if (j >= size) continue;
      links[i].push(j);
      links[j].push(i);
    }
  const owners = new Set(known.map(({ indices }) => indices[0]));
  return stronglyConnected(links)
    .filter((members) => !members.some((i) => owners.has(i)))
    .map((indices) => ({ indices, values: indices.map(() => 1) }));
}

/**
 * A basis. Each combination starts with its owner, which has the weight 1 in it and 0 in the others.
 * Rows in later `tiers` are owners if they can be.
 */
export function commonDependencies(
  samples: readonly Sample[],
  width: number,
  tiers: Matrix,
): SparseVector[] {
  if (samples[0].length <= FEW_ROWS)
    return eliminateDense(sideBySide(samples, width), samples.length * width, tiers);
  const [first, vanishes] = [samples[0], vanishingIn(samples, width)];
  let found = eliminate(first, width, tiers);
  if (!found.every(vanishes))
    found = eliminate(sideBySide(samples, width), samples.length * width, tiers);
  // Along a long chain, rounding can grow until it hides even the total of the whole population.
  return found.concat(plainSums(first, width - 1, found).filter(vanishes));
}
