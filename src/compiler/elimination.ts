// The order and the pattern of a sparse LU decomposition, as assembly/linalg/sparse-lu.ts reads them.
import { packLists } from './lists.js';

/** A pivot that updates at most this many entries is within a group, and always gets its fill. */
const CHEAP = 16;

const isWithin = (part: Set<number>, whole: Set<number>): boolean =>
  [...part].every((i) => whole.has(i));

/**
 * Markowitz's rule on the diagonal: the next pivot is the one that updates the fewest entries.
 *
 * @param rows The columns of each row of a square matrix.
 * @param budget The most updates. Past it there is no result; with 0 the factors are incomplete.
 */
export function eliminate(
  rows: readonly { keys(): Iterable<number> }[],
  budget: number,
): Int32Array | undefined {
  // What is left of the matrix off its diagonal, by rows and by columns.
  const across = rows.map((row) => new Set(row.keys()));
  const down = rows.map(() => new Set<number>());
  across.forEach((row, i) => {
    row.delete(i);
    for (const j of row) down[j].add(i);
  });
  const costOf = (i: number): number => across[i].size * down[i].size;
  const bucketOf = (i: number): number => Math.ceil(2 * Math.sqrt(costOf(i)));
  const buckets: number[][] = [];
  const places = new Int32Array(rows.length).fill(-1);
  let lowest = 0;
  const enqueue = (i: number): void => {
    const bucket = bucketOf(i);
    if (bucket !== places[i]) (buckets[(places[i] = bucket)] ??= []).push(i);
    lowest = Math.min(lowest, bucket);
  };
  for (let i = rows.length - 1; i >= 0; i--) enqueue(i);

  const lower = rows.map((): number[] => []);
  const lists: number[][] = [];
  const steps = new Int32Array(rows.length);
  let [filledRow, filledColumn] = [new Set<number>(), new Set<number>()];
  for (let updates = 0; lists.length < 2 * rows.length;) {
    const pivot = buckets[lowest]?.pop();
    if (pivot === undefined) lowest++;
    if (pivot === undefined || places[pivot] !== lowest) continue;
    const [row, column, cost] = [across[pivot], down[pivot], costOf(pivot)];
    if (budget > 0 && (updates += cost) > budget) return undefined;
    places[pivot] = -1;
    steps[pivot] = lists.length / 2;
    lists.push(lower[pivot], [pivot, ...row]);
    for (const j of row) down[j].delete(pivot);
    // Most pivots of a dense part lie within the block that an earlier one has filled.
    const isFilled = isWithin(row, filledRow) && isWithin(column, filledColumn);
    const fills = !isFilled && (budget > 0 || cost <= CHEAP);
    if (fills) [filledRow, filledColumn] = [row, column];
    for (const i of column) {
      lower[i].push(pivot);
      across[i].delete(pivot);
      if (!fills) continue;
      for (const j of row) {
        if (j === i || across[i].has(j)) continue;
        across[i].add(j);
        down[j].add(i);
      }
    }
    row.forEach(enqueue);
    column.forEach(enqueue);
  }
  return packLists([...lists, steps]);
}
