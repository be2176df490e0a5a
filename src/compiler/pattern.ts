// Which entries a sparse matrix has. It is held in typed arrays, since a set for each row and each column
// would take more memory than the run itself.
import { doubled } from './lists.js';

export const ROW = 0;
export const COLUMN = 1;

export class Pattern {
  /** At 2i + ROW, how many entries row i has, and at 2j + COLUMN those of column j. */
  readonly counts: Int32Array;
  /** In the same places, the last entry of each. */
  private readonly last: Int32Array;
  /** Four numbers for each entry: its row and its column, and the entry before it in each. 0 is no entry. */
  private entries: Int32Array = new Int32Array(1024);
  private end = 4;
  /** A hash table of the entries. */
  private buckets = new Int32Array(512);

  constructor(size: number) {
    this.counts = new Int32Array(2 * size);
    this.last = new Int32Array(2 * size);
  }

  /** Adds an entry, unless it is there already or lies on the diagonal. */
  add(i: number, j: number): void {
    const bucket = this.find(i, j);
    if (i === j || this.buckets[bucket] !== 0) return;
    const { entries, counts, last, end } = this;
    entries.set([i, j, last[2 * i + ROW], last[2 * j + COLUMN]], end);
    this.buckets[bucket] = last[2 * i + ROW] = last[2 * j + COLUMN] = end;
    counts[2 * i + ROW]++;
    counts[2 * j + COLUMN]++;
    if ((this.end += 4) < entries.length) return;
    this.entries = doubled(entries);
    this.buckets = new Int32Array(entries.length);
    for (let at = 4; at <= end; at += 4) this.buckets[this.find(entries[at], entries[at + 1])] = at;
  }

  /** The columns of a row's entries, or the rows of a column's. */
  along(side: number, i: number): number[] {
    const { entries } = this;
    const others = [];
    for (let at = this.last[2 * i + side]; at !== 0; at = entries[at + 2 + side])
      others.push(entries[at + 1 - side]);
    return others;
  }

  /** The bucket that holds an entry, or would. */
  private find(i: number, j: number): number {
    const { buckets, entries } = this;
    const hash = Math.imul(Math.imul(i, 0x85ebca6b) ^ j, 0x9e3779b1);
    for (let bucket = hash >>> (Math.clz32(buckets.length) + 1); ; bucket++) {
      const at = buckets[(bucket &= buckets.length - 1)];
      if (at === 0 || (entries[at] === i && entries[at + 1] === j)) return bucket;
    }
  }
}
