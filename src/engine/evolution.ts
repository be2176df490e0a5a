import type { ChainExports, Ref } from '../wasm/bindings.js';
import type { Core, Pointer } from '../wasm/core.js';
import type { Breakpoints } from './breakpoints.js';
import type { Chain } from './chain.js';
import type { Elimination } from './elimination.js';

/** The steps of a chain in discrete time: so many, from one time until another. */
export interface Ticks {
  readonly from: number;
  readonly until: number;
  readonly count: number;
}

/** The probabilities of a chain's nodes as its clock runs: the time, or with `ticks` their count. */
export class Evolution {
  private readonly core: Core<ChainExports>;
  private readonly pointer: Ref<'Evolution'>;
  private readonly p: Pointer;

  /**
   * @param start The probabilities of the first nodes when the clock reads `clock`.
   * @param longestStep 0 if the rates are constant between breakpoints, or with `ticks` at all times.
   */
  constructor(
    private readonly chain: Chain,
    breakpoints: Breakpoints,
    start: Float64Array,
    clock: number,
    longestStep: number,
    private readonly ticks?: Ticks,
  ) {
    const { machine, pointer, size } = chain;
    this.core = machine.core;
    this.p = machine.allocate(size);
    machine.view(this.p, start.length).set(start);
    this.pointer = this.core.createEvolution(
      pointer,
      breakpoints.pointer,
      this.p,
      clock,
      longestStep,
    );
  }

  /** Past this rate the steps are implicit, and `advance` asks for an elimination if it has none. */
  setStiffness(rate: number, elimination?: Elimination): void {
    this.core.setStiffness(this.pointer, rate, elimination?.pointer ?? 0);
  }

  /** Runs until the clock reads `target`, or for about so much of the chain's `work`. */
  advance(target: number, work: number): number {
    const { from = 0, until = 0, count = 0 } = this.ticks ?? {};
    return this.core.evolve(this.pointer, target, work, from, until, count);
  }

  get clock(): number {
    return this.chain.machine.field('Evolution', this.pointer, 't');
  }

  /** Fills `out` with the probabilities of the first nodes. */
  read(out: Float64Array): Float64Array {
    out.set(this.chain.machine.view(this.p, out.length));
    return out;
  }
}
