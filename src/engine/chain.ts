// A Markov chain inside the core.
import type { Program } from '../compiler/program.js';
import type { Scenario } from '../model/scenario.js';
import type { ChainExports, Fields, Ref } from '../wasm/bindings.js';
import type { Core } from '../wasm/core.js';
import type { ChainMachine } from '../wasm/chain.js';
import { linkRoutine } from './link.js';

/** The jumps of a chain. A jump's rate is its weight, of the state, times its factor, of the time. */
export interface Jumps {
  readonly scenario: Scenario;
  /** The counts in a state. */
  readonly width: number;
  /** What each jump adds to each count. */
  readonly changes: readonly (readonly number[])[];
  readonly weights: Program;
  readonly factors: Program;
  /** Whether any factor depends on the time, and whether on the state too. */
  readonly varies: boolean;
  readonly perState: boolean;
}

/** A copy of a chain's edges: those from node i are from `starts[i]` to before `starts[i + 1]`. */
export interface Edges {
  readonly starts: Int32Array;
  readonly targets: Int32Array;
}

/** A rate that is negative or not finite. The time is NaN if it is so at every time. */
export interface BadRate {
  readonly counts: Float64Array;
  readonly flow: number;
  readonly rate: number;
  readonly time: number;
}

/** The first nodes are a sink for each bound, which takes the jumps across it. The states follow. */
export class Chain {
  readonly pointer: Ref<'Chain'>;
  readonly sinks: number;
  private readonly core: Core<ChainExports>;

  /**
   * @param bounds The least and the most of each count, and then of their total.
   * @param seeds The counts of the first states, one state after another.
   * @param room The most states that the chain can hold.
   */
  constructor(
    readonly machine: ChainMachine,
    readonly jumps: Jumps,
    bounds: Float64Array,
    seeds: Float64Array,
    room: number,
  ) {
    const { scenario, width, changes } = jumps;
    this.core = machine.core;
    this.sinks = bounds.length;
    this.pointer = this.core.createChain(
      width,
      changes.length,
      machine.write(changes.flat()),
      machine.write(bounds),
      linkRoutine(machine, jumps.weights, scenario),
      linkRoutine(machine, jumps.factors, scenario),
      jumps.perState,
      this.sinks + room,
      machine.write(seeds),
      seeds.length / width,
    );
  }

  /** Follows the jumps from so many more states, and returns a Status. */
  explore(states: number): number {
    return this.core.exploreChain(this.pointer, states, this.jumps.varies);
  }

  /** Works out the rates at a time. Check `badRate` afterwards. */
  setTime(time: number): void {
    this.core.setChainTime(this.pointer, time);
  }

  /** The number of nodes. */
  get size(): number {
    return this.ofStates('size');
  }

  get edgeCount(): number {
    return this.machine.integers(this.get('starts'), this.size + 1)[this.size];
  }

  /** Whether any jump crosses a bound. */
  get isCut(): boolean {
    return this.get('cuts') > 0;
  }

  /** The largest rate of leaving a state, at the last time that was set. */
  get fastest(): number {
    return this.get('fastest');
  }

  /** The edges and matrix entries that have been visited. */
  get work(): number {
    return this.get('work');
  }

  get badRate(): BadRate | undefined {
    const [state, { width }] = [this.get('badState'), this.jumps];
    if (state === 0) return undefined;
    return {
      counts: this.machine.read(this.ofStates('counts'), width, state * width),
      flow: this.get('badFlow'),
      rate: this.get('badRate'),
      time: this.get('time'),
    };
  }

  /** The counts of the states, one state after another, without the sinks. */
  readCounts(): Float64Array {
    const [{ width }, { sinks, size }] = [this.jumps, this];
    return this.machine.read(this.ofStates('counts'), (size - sinks) * width, sinks * width);
  }

  readEdges(): Edges {
    return {
      starts: this.machine.integers(this.get('starts'), this.size + 1).slice(),
      targets: this.machine.integers(this.get('targets'), this.edgeCount).slice(),
    };
  }

  /** The rate along each edge, at the last time that was set. */
  readRates(): Float64Array {
    return this.machine.read(this.get('rates'), this.edgeCount);
  }

  private get<Name extends keyof Fields['Chain']>(name: Name): Fields['Chain'][Name] {
    return this.machine.field('Chain', this.pointer, name);
  }

  private ofStates(name: 'size' | 'counts'): number {
    return this.machine.field('States', this.get('states'), name);
  }
}
