// Sparse Gaussian elimination. Short rows go first, which keeps the fill small, as in minimum degree.
import { checkLimit } from '../../limits.js';
import { ANALYSIS_LIMITS, FEWER_LINKS } from '../limits.js';
import { largest, range, zeros, type Matrix, type Vector } from './matrix.js';
import { append, emptyRow, sparseDot } from './sparse.js';
import type { MeasuredVector, SparseMatrix, SparseVector } from './sparse.js';

/**
 * The diagonal is the pivot unless it is below this share of its row's largest entry. For moves between
 * compartments it is stable, whereas other pivots grow along a chain as the errors of shooting do.
 */
const PIVOT_THRESHOLD = 0.01;
/** For this few entries, searching a row is quicker than indexing it. */
const SHORT_ROW = 4;

type Row = SparseVector & Partial<MeasuredVector>;

interface Step {
  readonly row: number;
  readonly column: number;
  readonly pivot: number;
  /** The rest of the pivot's row, and the multiple of that row that was taken from each other one. */
  readonly upper: Row;
  readonly lower: SparseVector;
}

function remove({ indices, values, gross }: Row, place: number): void {
  const last = indices.length - 1;
  indices[place] = indices[last];
  values[place] = values[last];
  indices.pop();
  values.pop();
  if (!gross) return;
  gross[place] = gross[last];
  gross.pop();
}

export class SparseLU {
  /** The rows that are combinations of the others. */
  readonly redundant: number[] = [];
  private readonly steps: Step[] = [];
  private readonly rows: (Row | undefined)[];
  /** The rows that have had an entry in each column. */
  private readonly holders: number[][];
  /** Each column's place in the row that is being changed. The other columns' are stale. */
  private readonly places: Int32Array;
  private work = 0;

  private constructor(
    rows: readonly Row[],
    private readonly width: number,
    private readonly cancelled = 0,
  ) {
    this.holders = range(width).map(() => []);
    this.places = new Int32Array(width);
    this.rows = rows.map(({ indices, values, gross }, i) => {
      for (const j of indices) this.holders[j].push(i);
      return { indices: indices.slice(), values: values.slice(), gross: gross?.slice() };
    });
  }

  /**
   * For a square matrix with no positive entry off its diagonal. Gives nothing unless it is a
   * non-singular M-matrix, which is when its pivots are positive. Zeros of a solution are exact.
   */
  static ofMMatrix(a: SparseMatrix): SparseLU | undefined {
    const lu = new SparseLU(a, a.length);
    for (const i of lu.shortestFirst(range(a.length))) {
      const { indices, values } = lu.rows[i] as Row;
      const place = indices.indexOf(i);
      if (!(values[place] > 1e-14 * Math.abs(a[i].values[a[i].indices.indexOf(i)]))) return;
      lu.eliminate(i, place);
    }
    return lu;
  }

  /**
   * For any matrix whose columns are in comparable units. An entry below the share `cancelled` of its
   * gross size is taken for 0. `diagonal` has the column of each row's own unknown, if it has one.
   * Rows in later `tiers` are the redundant ones if they can be.
   */
  static of(
    a: readonly MeasuredVector[],
    width: number,
    cancelled: number,
    diagonal: readonly (number | undefined)[],
    tiers: Matrix = [range(a.length)],
  ): SparseLU {
    const lu = new SparseLU(a, width, cancelled);
    for (const tier of tiers) {
      for (const i of lu.shortestFirst(tier)) {
        const place = lu.choosePivot(lu.rows[i] as MeasuredVector, diagonal[i]);
        if (place >= 0) lu.eliminate(i, place);
        else lu.rows[lu.redundant[lu.redundant.push(i) - 1]] = undefined;
      }
    }
    return lu;
  }

  /** Solves A x = b. An unknown that the rows do not determine is 0. */
  solve(b: Vector): number[] {
    const [{ steps }, y, x] = [this, b.slice(), zeros(this.width)];
    for (const { row, lower } of steps) subtractMultiple(y, y[row], lower);
    for (let k = steps.length - 1; k >= 0; k--) {
      const { row, column, pivot, upper } = steps[k];
      x[column] = (y[row] - sparseDot(upper, x)) / pivot;
    }
    return x;
  }

  /** Solves Aᵀ x = b. */
  solveTransposed(b: Vector): number[] {
    const [{ steps }, y, x] = [this, b.slice(), zeros(this.rows.length)];
    for (const { row, column, pivot, upper } of steps)
      subtractMultiple(y, (x[row] = y[column] / pivot), upper);
    for (let k = steps.length - 1; k >= 0; k--) x[steps[k].row] -= sparseDot(steps[k].lower, x);
    return x;
  }

  /** For each redundant row, the combination that vanishes, with the weight 1 there and 0 in the others. */
  dependencies(): SparseVector[] {
    const combinations = this.redundant.map((i) => ({ indices: [i], values: [1] }));
    const weights: (Map<number, number> | undefined)[] = this.rows.map(() => undefined);
    this.redundant.forEach((i, c) => (weights[i] = new Map([[c, 1]])));
    for (const { row, lower } of combinations.length > 0 ? this.steps.toReversed() : []) {
      const own = (weights[row] = new Map<number, number>());
      lower.indices.forEach((i, k) =>
        weights[i]?.forEach((weight, c) =>
          own.set(c, (own.get(c) ?? 0) - lower.values[k] * weight),
        ),
      );
      own.forEach((weight, c) => append(combinations[c], row, weight));
      this.count(10 * own.size * lower.indices.length);
    }
    return combinations;
  }

  private *shortestFirst(rows: Vector): Generator<number> {
    const lengthOf = (i: number): number => (this.rows[i] as Row).indices.length;
    for (let left = rows; left.length > 0;) {
      const longest = 1 + 1.2 * left.reduce((least, i) => Math.min(least, lengthOf(i)), Infinity);
      const later: number[] = [];
      for (const i of left) {
        if (lengthOf(i) <= longest) yield i;
        else later.push(i);
      }
      left = later;
    }
  }

  /** The place of the row's pivot, or −1 if all its entries have cancelled. */
  private choosePivot(row: MeasuredVector, diagonal = -1): number {
    const { indices, values, gross } = row;
    for (let k = indices.length - 1; k >= 0; k--) {
      const size = Math.abs(values[k]);
      if (size <= this.cancelled * gross[k] && size < Infinity) remove(row, k);
    }
    const [own, most] = [indices.indexOf(diagonal), largest(values)];
    if (Math.abs(values[own]) >= PIVOT_THRESHOLD * most) return own;
    return values.findIndex((value) => !(Math.abs(value) < most));
  }

  private eliminate(row: number, place: number): void {
    const { rows } = this;
    const upper = rows[row] as Row;
    const [column, pivot, lower] = [upper.indices[place], upper.values[place], emptyRow()];
    rows[row] = undefined;
    remove(upper, place);
    this.steps.push({ row, column, pivot, upper, lower });
    let work = 0;
    for (const i of this.holders[column]) {
      const target = rows[i];
      if (!target) continue;
      const at = target.indices.indexOf(column);
      const entry = target.values[at];
      const gross = target.gross?.[at] ?? 0;
      remove(target, at);
      if (Math.abs(entry) <= this.cancelled * gross) continue;
      append(lower, i, entry / pivot);
      this.subtract(i, entry / pivot, upper);
      work += target.indices.length;
    }
    // The rows that were changed now form a full block, whose elimination is still to come.
    this.count(work, Math.min(lower.indices.length, upper.indices.length) ** 3 / 3);
  }

  /** Takes `factor` times `upper` from row i. */
  private subtract(i: number, factor: number, upper: Row): void {
    const { places, holders } = this;
    const { indices, values, gross } = this.rows[i] as Row;
    const isShort = upper.indices.length <= SHORT_ROW;
    if (!isShort) for (let at = 0; at < indices.length; at++) places[indices[at]] = at;
    for (let k = 0; k < upper.indices.length; k++) {
      const j = upper.indices[k];
      let at = isShort ? indices.indexOf(j) : places[j];
      if (at < 0 || at >= indices.length || indices[at] !== j) {
        at = indices.push(j) - 1;
        values.push(0);
        gross?.push(0);
        holders[j].push(i);
      }
      values[at] -= factor * upper.values[k];
      // A bound that also passed on the pivot row's errors would compound, and swallow true entries.
      if (gross) gross[at] = Math.max(gross[at], Math.abs(factor * upper.values[k]));
    }
  }

  private count(work: number, toCome = 0): void {
    const what = 'updates in one elimination of an analysis';
    this.work += work;
    checkLimit(this.work + Math.floor(toCome), ANALYSIS_LIMITS.updates, what, FEWER_LINKS);
  }
}

function subtractMultiple(y: number[], factor: number, { indices, values }: SparseVector): void {
  if (factor === 0) return;
  for (let k = 0; k < indices.length; k++) y[indices[k]] -= factor * values[k];
}
