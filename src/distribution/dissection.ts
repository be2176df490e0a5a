// The order in which to eliminate a chain's states, so that the factors stay sparse.
import type { Chain } from '../engine/chain.js';
import { Elimination } from '../engine/elimination.js';
import { Status } from '../wasm/bindings.js';
import { eachClass, type Classes } from './classes.js';
import { CHAIN_LIMITS } from './limits.js';
import type { Stages } from './stages.js';

/** A piece with no more states than this is not cut again. */
const LEAF = 6;

/** The states whose count along `axis` is from `low` to before `high`. No jump leaps over them. */
interface Cut {
  readonly axis: number;
  readonly low: number;
  readonly high: number;
}

/**
 * Nested dissection of each class: a slab across the lattice of states comes after the two sides that
 * it separates. With n states in a plane, elimination then costs n^1.5 and not the n² of a band.
 */
export class Dissection {
  readonly nodes: Int32Array;
  /** Estimates of the entries in the factors, and of the multiplications that make them. */
  entries: number;
  work: number;
  private readonly count: (node: number, axis: number) => number;
  /** The longest jump along each axis. */
  private readonly reaches: number[];

  constructor(
    private readonly chain: Chain,
    classes: Classes,
  ) {
    const { sinks, jumps } = chain;
    const { width, changes } = jumps;
    const counts = chain.readCounts();
    this.count = (node, axis) => counts[(node - sinks) * width + axis];
    this.reaches = changes[0].map((_, axis) =>
      changes.reduce((most, change) => Math.max(most, Math.abs(change[axis])), 0),
    );
    this.entries = this.work = chain.edgeCount;
    this.nodes = classes.nodes.slice();
    for (const piece of eachClass({ ...classes, nodes: this.nodes })) this.dissect(piece, 0);
  }

  /** The elimination in this order, or nothing if it would be past the limits. */
  eliminate(stages: Stages): Elimination | undefined {
    const { factorEntries, factorWork } = CHAIN_LIMITS;
    if (this.entries > 2 * factorEntries || this.work > factorWork) return undefined;
    const elimination = new Elimination(this.chain, this.nodes, factorEntries);
    let status: number = Status.Running;
    stages.run(
      (rows) => (status = elimination.analyse(Math.min(rows, this.rowsAtOnce))) !== Status.Running,
    );
    return status === Status.Done ? elimination : undefined;
  }

  /** The most rows in a slice of work. A slab's rows cost far more than those before them. */
  get rowsAtOnce(): number {
    return Math.ceil((2e6 * this.nodes.length) / this.work);
  }

  /** Reorders a piece, which touches about `border` states that come later. */
  private dissect(piece: Int32Array, border: number): void {
    const cut = piece.length > LEAF ? this.bestCut(piece) : undefined;
    let slab = piece.length;
    if (cut) {
      const below = this.moveToFront(piece, cut.axis, -Infinity, cut.low);
      const above = this.moveToFront(piece.subarray(below), cut.axis, cut.high, Infinity);
      slab -= below + above;
      this.dissect(piece.subarray(0, below), border / 2 + slab);
      this.dissect(piece.subarray(below, below + above), border / 2 + slab);
    }
    this.entries += slab * (slab - 1 + 2 * border);
    this.work += slab * (border ** 2 + border * slab + slab ** 2 / 3);
  }

  /** The slab through the mean of some count that is smallest beside the sides that it separates. */
  private bestCut(piece: Int32Array): Cut | undefined {
    let [best, least]: [Cut | undefined, number] = [undefined, Infinity];
    this.reaches.forEach((reach, axis) => {
      let [sum, below, above] = [0, 0, 0];
      for (const node of piece) sum += this.count(node, axis);
      const low = Math.round(sum / piece.length - (reach - 1) / 2);
      for (const node of piece) {
        const count = this.count(node, axis);
        if (count < low) below++;
        else if (count >= low + reach) above++;
      }
      const merit = (piece.length - below - above + 1) / (Math.min(below, above) + 0.5);
      if (Math.max(below, above) === piece.length || below + above === 0 || merit >= least) return;
      [best, least] = [{ axis, low, high: low + reach }, merit];
    });
    return best;
  }

  /** Moves the states with a count from `low` to before `high` to the front, and counts them. */
  private moveToFront(piece: Int32Array, axis: number, low: number, high: number): number {
    let moved = 0;
    for (let i = 0; i < piece.length; i++) {
      const node = piece[i];
      const count = this.count(node, axis);
      if (count < low || count >= high) continue;
      piece[i] = piece[moved];
      piece[moved++] = node;
    }
    return moved;
  }
}
