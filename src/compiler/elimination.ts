// The order and the pattern of a sparse LU decomposition, as assembly/linalg/sparse-lu.ts reads them.
import { packEach } from './lists.js';
import { COLUMN, Pattern, ROW } from './pattern.js';

/** A pivot that updates at most this many entries is within a group, and always gets its fill. */
const CHEAP = 16;

/**
 * Markowitz's rule on the diagonal: the next pivot is the one that updates the fewest entries. It fills
 * the pattern in, and returns the step of each row.
 */
function chooseSteps(pattern: Pattern, size: number, budget: number): Int32Array | undefined {
  const { counts } = pattern;
  const steps = new Int32Array(size).fill(-1);
  const isLeft = (i: number): boolean => steps[i] < 0;
  const costOf = (i: number): number => counts[2 * i + ROW] * counts[2 * i + COLUMN];
  // A queue by cost. A row that has moved to another bucket is skipped in its old one.
  const buckets: number[][] = [];
  const places = new Int32Array(size).fill(-1);
  let lowest = 0;
  const enqueue = (i: number): void => {
    const bucket = Math.ceil(2 * Math.sqrt(costOf(i)));
    if (bucket !== places[i]) (buckets[(places[i] = bucket)] ??= []).push(i);
    lowest = Math.min(lowest, bucket);
  };
  for (let i = size - 1; i >= 0; i--) enqueue(i);

  // The last step whose fill had each row and each column. Most pivots of a dense part lie within that.
  const filledAt = new Int32Array(2 * size);
  for (let step = 0, updates = 0, lastFill = -1; step < size;) {
    const pivot = buckets[lowest]?.pop();
    if (pivot === undefined) lowest++;
    if (pivot === undefined || places[pivot] !== lowest) continue;
    const cost = costOf(pivot);
    if (budget > 0 && (updates += cost) > budget) return undefined;
    places[pivot] = -1;
    steps[pivot] = step++;
    const [row, column] = [ROW, COLUMN].map((side) => pattern.along(side, pivot).filter(isLeft));
    const lines = [...row.map((j) => 2 * j + COLUMN), ...column.map((i) => 2 * i + ROW)];
    if ((budget > 0 || cost <= CHEAP) && lines.some((line) => filledAt[line] !== lastFill)) {
      for (const i of column) for (const j of row) pattern.add(i, j);
      for (const line of lines) filledAt[line] = lastFill = step;
    }
    for (const line of lines) {
      counts[line]--;
      enqueue(line >> 1);
    }
  }
  return steps;
}

/**
 * @param rows The columns of each row of a square matrix.
 * @param budget The most updates of entries. Past it there is no result; with 0 the factors are incomplete.
 */
export function eliminate(
  rows: readonly { keys(): Iterable<number> }[],
  budget: number,
): Int32Array | undefined {
  const pattern = new Pattern(rows.length);
  rows.forEach((row, i) => {
    for (const j of row.keys()) pattern.add(i, j);
  });
  const steps = chooseSteps(pattern, rows.length, budget);
  if (!steps) return undefined;
  const byStep = (i: number, j: number): number => steps[i] - steps[j];
  const order = steps.map((_, i) => i).sort(byStep);
  return packEach(2 * rows.length + 1, (list) => {
    if (list === 2 * rows.length) return steps;
    const [i, isUpper] = [order[list >> 1], list % 2 === 1];
    const columns = [i, ...pattern.along(ROW, i)];
    return columns.filter((j) => steps[j] >= steps[i] === isUpper).sort(byStep);
  });
}
