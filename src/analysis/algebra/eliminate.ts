// Gaussian elimination for matrices that may be singular, and whose entries differ by many orders
// of magnitude. A library's rank test compares with the largest entry, and would lose the slow rates.
import { largest, range, subtractRow, zeros } from './matrix.js';
import type { Matrix, Measured, Vector } from './matrix.js';

/** An entry below this share of its gross size is the rounding error of a zero. */
export const CANCELLED = 1e-12;
export const SMALLEST_PIVOT = 1e-15;

/**
 * Solves A x = b, where rows may be redundant. An unknown that they do not determine is 0.
 * The unknowns should be in comparable units.
 */
export function solve(a: Matrix, b: Vector): number[] {
  const size = a[0]?.length ?? 0;
  const columnSizes = zeros(size);
  const rows = a.map((row, i) => {
    const scale = largest(row) || 1;
    const scaled = row.slice();
    for (let j = 0; j < size; j++) {
      scaled[j] = row[j] / scale;
      columnSizes[j] = Math.max(columnSizes[j], Math.abs(scaled[j]));
    }
    scaled.push(b[i] / scale);
    return scaled;
  });
  const pivots: number[] = [];
  for (let j = 0; j < size && pivots.length < rows.length; j++) {
    const k = pivots.length;
    let best = k;
    for (let i = k + 1; i < rows.length; i++) {
      if (Math.abs(rows[i][j]) > Math.abs(rows[best][j])) best = i;
    }
    const pivot = rows[best];
    if (Math.abs(pivot[j]) <= SMALLEST_PIVOT * columnSizes[j]) continue;
    rows[best] = rows[k];
    rows[k] = pivot;
    for (let i = k + 1; i < rows.length; i++) {
      if (rows[i][j] !== 0) subtractRow(rows[i], rows[i][j] / pivot[j], pivot, j);
    }
    pivots.push(j);
  }
  const x = zeros(size);
  for (let k = pivots.length - 1; k >= 0; k--) {
    let rest = rows[k][size];
    for (let j = pivots[k] + 1; j < size; j++) rest -= rows[k][j] * x[j];
    x[pivots[k]] = rest / rows[k][pivots[k]];
  }
  return x;
}

/**
 * Solves A X = B for a matrix with no positive entry off its diagonal. Gives nothing unless A is a
 * non-singular M-matrix, which is when its pivots are positive. Zeros of the solution are exact.
 */
export function solveMMatrix(a: Matrix, b: Matrix): number[][] | undefined {
  const size = a.length;
  const rows = a.map((row, i) => [...row, ...b[i]]);
  for (const [k, pivot] of rows.entries()) {
    if (!(pivot[k] > 1e-14 * Math.abs(a[k][k]))) return undefined;
    for (const row of rows) {
      if (row !== pivot && row[k] !== 0) subtractRow(row, row[k] / pivot[k], pivot, k + 1);
    }
  }
  return rows.map((row, k) => row.slice(size).map((value) => value / row[k]));
}

/** A combination of rows that vanishes. Its owner has the weight 1 in it, and 0 in the others. */
export interface Dependency {
  readonly owner: number;
  readonly weights: Vector;
}

/** A basis of the combinations of rows that vanish. Rows in later `tiers` are owners if they can be. */
export function dependencies(a: Measured, tiers: Matrix = [range(a.value.length)]): Dependency[] {
  const scales = (a.gross[0] ?? []).map(
    (_, j) => a.gross.reduce((most, row) => Math.max(most, row[j]), 0) || 1,
  );
  const rows = tiers.flatMap((tier, rank) =>
    tier.map((owner) => ({
      owner,
      rank,
      value: a.value[owner].map((value, j) => value / scales[j]),
      gross: a.gross[owner].map((value, j) => value / scales[j]),
      weights: a.value.map((_, i) => Number(i === owner)),
    })),
  );
  for (let rank = 0; rank < tiers.length;) {
    let [best, column, size] = [-1, -1, 0];
    rows.forEach(({ value, gross, rank: own }, i) => {
      for (let j = 0; own === rank && j < value.length; j++) {
        const entry = Math.abs(value[j]);
        if (entry <= CANCELLED * gross[j]) value[j] = 0;
        else if (entry > size) [best, column, size] = [i, j, entry];
      }
    });
    if (best < 0) {
      rank++;
      continue;
    }
    const [pivot] = rows.splice(best, 1);
    for (const { value, gross, weights } of rows) {
      if (Math.abs(value[column]) <= CANCELLED * gross[column]) continue;
      const factor = value[column] / pivot.value[column];
      const growth = Math.max(gross[column] / size, Math.abs(factor));
      subtractRow(value, factor, pivot.value);
      subtractRow(weights, factor, pivot.weights);
      for (let j = 0; j < gross.length; j++) {
        const inherited = Math.abs(factor) * pivot.gross[j];
        gross[j] = Math.max(gross[j], inherited, growth * Math.abs(pivot.value[j]));
      }
    }
  }
  return rows.map(({ owner, weights }) => ({ owner, weights: weights.map(tidy) }));
}

/** Weights are mostly whole numbers, and totals are exact only if they are exactly so. */
export function tidy(weight: number): number {
  const whole = Math.round(weight);
  return Math.abs(weight - whole) < (whole === 0 ? 1e-14 : 1e-10) ? whole + 0 : weight;
}
