import type { ChainExports, Ref } from '../wasm/bindings.js';
import type { Core, Pointer } from '../wasm/core.js';
import type { Chain } from './chain.js';

/** The places of the nodes that are left out, as assembly/distribution/elimination.ts reads them. */
const KILLED = -1;
const IGNORED = -2;

/** The core's subtraction-free LU factors of shift · I − Q. */
export class Elimination {
  readonly pointer: Ref<'Elimination'>;
  private readonly core: Core<ChainExports>;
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
    this.core = chain.machine.core;
    this.vector = chain.machine.allocate(chain.size);
    this.pointer = this.core.createElimination(
      chain.pointer,
      nodes.length,
      chain.machine.writeIntegers(nodes),
      chain.machine.writeIntegers(places),
      mostEntries,
    );
  }

  /** Finds the pattern of so many more rows. It must be done before the first is factored. */
  analyse(rows: number): number {
    return this.core.analyseRows(this.pointer, rows);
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
