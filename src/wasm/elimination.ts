import { OUTCOMES, type Chain, type Outcome } from './chain.js';
import type { Core, Pointer } from './core.js';

interface EliminationCore extends Core {
  createElimination(
    chain: Pointer,
    size: number,
    nodes: Pointer,
    places: Pointer,
    mostEntries: number,
  ): Pointer;
  analyseRows(elimination: Pointer, amount: number): number;
  factorRows(
    elimination: Pointer,
    shift: number,
    logs: boolean,
    first: number,
    last: number,
  ): number;
  solveRows(elimination: Pointer, b: Pointer): void;
}

/** The places of the nodes that are left out, as assembly/distribution/elimination.ts reads them. */
const KILLED = -1;
const IGNORED = -2;

/** The core's subtraction-free LU factors of shift · I − Q. */
export class Elimination {
  readonly pointer: Pointer;
  private readonly core: EliminationCore;
  private readonly vector: Pointer;

  /**
   * @param nodes The rows, in the order of their elimination. A jump to any other state kills the
   *   chain, and one to any other sink is ignored.
   */
  constructor(
    private readonly chain: Chain,
    nodes: Int32Array,
    mostEntries: number,
  ) {
    const places = new Int32Array(chain.size).fill(KILLED).fill(IGNORED, 0, chain.sinks);
    nodes.forEach((node, place) => (places[node] = place));
    this.core = chain.machine.core as EliminationCore;
    this.vector = chain.machine.allocate(chain.size);
    this.pointer = this.core.createElimination(
      chain.pointer,
      nodes.length,
      chain.writeIntegers(nodes),
      chain.writeIntegers(places),
      mostEntries,
    );
  }

  /** Finds the pattern of so many more rows. It must be done before the first is factored. */
  analyse(rows: number): Outcome {
    return OUTCOMES[this.core.analyseRows(this.pointer, rows)];
  }

  /** Factors the rows from `first` to before `last`, and returns the least pivot so far. */
  factor(shift: number, logs: boolean, first: number, last: number): number {
    return this.core.factorRows(this.pointer, shift, logs, first, last);
  }

  /** The x of x (shift · I − Q) = b, by node. Nodes that are left out keep their entry of b. */
  solve(b: Float64Array): Float64Array {
    const { machine } = this.chain;
    machine.view(this.vector, b.length).set(b);
    this.core.solveRows(this.pointer, this.vector);
    return machine.read(this.vector, b.length);
  }
}
