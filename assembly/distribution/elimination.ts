import { growBlock } from '../linalg/guard';
import { Vector } from '../linalg/vector';
import { Chain } from './chain';
import { Integers } from './integers';
import { Status } from '../run/status';

/** The place of a node at which the chain is killed. A jump to any other negative place is ignored. */
const KILLED: i32 = -1;
/** exp of less than this is lost beside 1. */
const LEAST_EXPONENT: f64 = -37;

/** log(exp(a) + exp(b)) */
function addLogs(a: f64, b: f64): f64 {
  const gap = -abs(a - b);
  return gap > LEAST_EXPONENT ? max(a, b) + Math.log(1 + Math.exp(gap)) : max(a, b);
}

/**
 * The sparse LU factors of shift · I − Q, for some of a chain's nodes in a given order. As in the
 * method of Grassmann, Taksar and Heyman, a pivot is the sum of the rates that leave its row, and never
 * a difference. So every entry has a small relative error, however near to singular the matrix is.
 * The factors hold magnitudes, or on request their logarithms, which cannot underflow.
 */
@unmanaged
@final
export class Elimination {
  /** Row i has its entries of L from starts[i], and those of U from middles[i]. */
  private readonly starts: Integers;
  private readonly middles: Integers;
  /** Where the entries of U end that `analyse` still needs. */
  private readonly pruned: Integers;
  /** For each column, one more than the last row that had it. */
  private readonly marks: Integers;
  /** The columns of U in the row that is being analysed. */
  private readonly upper: Integers;
  private readonly pivots: Vector;
  /** The rate at which each row leaves the matrix altogether. */
  private readonly leaks: Vector;
  private readonly dense: Vector;
  private columns: Integers;
  private entries: Vector;
  private room: i32 = 0;
  private upperCount: i32 = 0;
  private logs: bool = false;
  /** The rows that `analyse` has done. */
  analysed: i32 = 0;
  /** The least pivot, since the first row was factored. */
  leastPivot: f64 = 0;

  /** `nodes` gives the node at each place, and `places` the place of each node. */
  constructor(
    private readonly chain: Chain,
    readonly size: i32,
    private readonly nodes: Integers,
    private readonly places: Integers,
    private readonly mostEntries: i32,
  ) {
    this.starts = Integers.zeros(size + 1);
    this.middles = Integers.zeros(size);
    this.pruned = Integers.zeros(size);
    this.marks = Integers.zeros(size);
    this.upper = Integers.zeros(size);
    this.pivots = Vector.zeros(size);
    this.leaks = Vector.zeros(size);
    this.dense = Vector.zeros(size);
    this.entries = Vector.unset(0);
    this.columns = Integers.unset(0);
  }

  /** Finds where so many more rows have entries. */
  analyse(amount: i32): Status {
    const chain = this.chain;
    for (; this.analysed < this.size; this.analysed++) {
      if (amount-- == 0) return Status.Running;
      const i = this.analysed;
      let end = this.starts[i];
      if (end > this.mostEntries) return Status.Full;
      if (end + this.size > this.room) {
        this.room = end + (end >> 2) + 2 * this.size;
        const grown = growBlock(
          changetype<usize>(this.columns),
          (<usize>end) << 2,
          (<usize>this.room) << 2,
        );
        this.columns = changetype<Integers>(grown);
      }
      const columns = this.columns;
      const node = this.nodes[i];
      let first = i;
      this.upperCount = 0;
      for (let edge = chain.starts[node]; edge < chain.starts[node + 1]; edge++) {
        const column = this.places[chain.targets[edge]];
        if (column >= 0) first = min(first, this.mark(i, column));
      }
      for (let k = first; k < i; k++) {
        if (this.marks[k] != i + 1) continue;
        columns[end++] = k;
        this.inherit(i, k);
      }
      this.middles[i] = end;
      for (let k = 0; k < this.upperCount; k++) columns[end++] = this.upper[k];
      this.starts[i + 1] = end;
      this.pruned[i] = end;
    }
    this.entries = Vector.unset(this.starts[this.size]);
    return Status.Done;
  }

  /**
   * Gives a row the columns of U's row k. If they include the row itself, later rows will get those
   * past it by way of it, so they are set aside (the symmetric pruning of Eisenstat and Liu).
   */
  private inherit(row: i32, k: i32): void {
    const columns = this.columns;
    let kept = this.middles[k];
    let symmetric = false;
    for (let e = kept; e < this.pruned[k]; e++) {
      const column = this.mark(row, columns[e]);
      if (column > row) continue;
      if (column == row) symmetric = true;
      columns[e] = columns[kept];
      columns[kept++] = column;
    }
    if (symmetric) this.pruned[k] = kept;
  }

  @inline
  private mark(row: i32, column: i32): i32 {
    if (this.marks[column] != row + 1) {
      this.marks[column] = row + 1;
      if (column > row) this.upper[this.upperCount++] = column;
    }
    return column;
  }

  /** Factors the rows from `first` to before `last`, at the chain's present rates. */
  factor(shift: f64, logs: bool, first: i32, last: i32): void {
    const chain = this.chain;
    const dense = this.dense;
    const columns = this.columns;
    this.logs = logs;
    if (first == 0) this.leastPivot = Infinity;
    for (let i = first; i < last; i++) {
      const start = this.starts[i];
      const middle = this.middles[i];
      const end = this.starts[i + 1];
      const node = this.nodes[i];
      let leak = shift;
      for (let e = start; e < end; e++) dense[columns[e]] = 0;
      for (let edge = chain.starts[node]; edge < chain.starts[node + 1]; edge++) {
        const column = this.places[chain.targets[edge]];
        if (column >= 0) dense[column] += chain.rates[edge];
        else if (column == KILLED) leak += chain.rates[edge];
      }
      if (logs) {
        leak = Math.log(leak);
        for (let e = start; e < end; e++) dense[columns[e]] = Math.log(dense[columns[e]]);
      }
      for (let e = start; e < middle; e++) {
        const k = columns[e];
        const multiplier = this.divide(dense[k], this.pivots[k]);
        this.entries[e] = multiplier;
        leak = logs ? addLogs(leak, multiplier + this.leaks[k]) : leak + multiplier * this.leaks[k];
        this.spread(multiplier, this.middles[k], this.starts[k + 1]);
      }
      let pivot = leak;
      for (let e = middle; e < end; e++) {
        const entry = dense[columns[e]];
        this.entries[e] = entry;
        pivot = logs ? addLogs(pivot, entry) : pivot + entry;
      }
      this.leaks[i] = leak;
      this.pivots[i] = pivot;
      this.leastPivot = min(this.leastPivot, pivot);
    }
  }

  /** Solves out · (shift · I − Q) = b, where out may be b. Both are logarithms if the factors are. */
  solve(b: Vector, out: Vector): void {
    const dense = this.dense;
    for (let i = 0; i < this.size; i++) dense[i] = b[this.nodes[i]];
    for (let i = 0; i < this.size; i++) {
      dense[i] = this.divide(dense[i], this.pivots[i]);
      this.spread(dense[i], this.middles[i], this.starts[i + 1]);
    }
    for (let i = this.size - 1; i >= 0; i--) {
      out[this.nodes[i]] = dense[i];
      this.spread(dense[i], this.starts[i], this.middles[i]);
    }
  }

  @inline
  private divide(a: f64, b: f64): f64 {
    return this.logs ? a - b : a / b;
  }

  /** Adds a multiple of the entries from `start` to before `end` to the dense row. */
  private spread(multiplier: f64, start: i32, end: i32): void {
    const dense = this.dense;
    const columns = this.columns;
    const entries = this.entries;
    this.chain.work += end - start + 1;
    if (this.logs) {
      for (let e = start; e < end; e++)
        dense[columns[e]] = addLogs(dense[columns[e]], multiplier + entries[e]);
    } else if (abs(multiplier) >= f64.MIN_NORMAL_VALUE) {
      for (let e = start; e < end; e++) {
        const column = columns[e];
        dense[column] += multiplier * entries[e];
      }
    }
  }
}
