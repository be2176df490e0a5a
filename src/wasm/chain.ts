// A Markov chain inside the core.
import type { Scenario } from '../model/scenario.js';
import type { Core, Pointer } from './core.js';
import type { Machine } from './machine.js';
import { linkRoutine, type Program } from './program.js';

interface ChainCore extends Core {
  createChain(
    width: number,
    flowCount: number,
    changes: Pointer,
    bounds: Pointer,
    weigh: number,
    factor: number,
    perState: boolean,
    capacity: number,
    seeds: Pointer,
    seedCount: number,
  ): Pointer;
  exploreChain(chain: Pointer, amount: number, signed: boolean): number;
  setChainTime(chain: Pointer, t: number): void;
  describeChain(chain: Pointer, out: Pointer): void;
}

/** By the numbers of `Outcome` in assembly/distribution/outcome.ts. */
export const OUTCOMES = [
  'running',
  'done',
  'full',
  'bad-rate',
  'step-too-large',
  'step-too-small',
  'wants-elimination',
] as const;

export type Outcome = (typeof OUTCOMES)[number];

/** What `describeChain` writes, in its order. The last four are pointers. */
const FACTS = [
  'size',
  'cuts',
  'fastest',
  'time',
  'work',
  'badState',
  'badFlow',
  'badRate',
  'counts',
  'starts',
  'targets',
  'rates',
] as const;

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
  readonly pointer: Pointer;
  readonly sinks: number;
  private readonly core: ChainCore;
  private readonly facts: Pointer;

  /**
   * @param bounds The least and the most of each count, and then of their total.
   * @param seeds The counts of the first states, one state after another.
   * @param room The most states that the chain can hold.
   */
  constructor(
    readonly machine: Machine,
    readonly jumps: Jumps,
    bounds: Float64Array,
    seeds: Float64Array,
    room: number,
  ) {
    const { scenario, width, changes } = jumps;
    this.core = machine.core as ChainCore;
    this.sinks = bounds.length;
    this.facts = machine.allocate(FACTS.length);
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

  /** Follows the jumps from so many more states. */
  explore(states: number): Outcome {
    return OUTCOMES[this.core.exploreChain(this.pointer, states, this.jumps.varies)];
  }

  /** Works out the rates at a time. Check `badRate` afterwards. */
  setTime(time: number): void {
    this.core.setChainTime(this.pointer, time);
  }

  /** The number of nodes. */
  get size(): number {
    return this.fact('size');
  }

  get edgeCount(): number {
    return this.integers(this.fact('starts'), this.size + 1)[this.size];
  }

  /** Whether any jump crosses a bound. */
  get isCut(): boolean {
    return this.fact('cuts') > 0;
  }

  /** The largest rate of leaving a state, at the last time that was set. */
  get fastest(): number {
    return this.fact('fastest');
  }

  /** The edges and matrix entries that have been visited. */
  get work(): number {
    return this.fact('work');
  }

  get badRate(): BadRate | undefined {
    const [state, { width }] = [this.fact('badState'), this.jumps];
    if (state === 0) return undefined;
    return {
      counts: this.machine.read(this.fact('counts'), width, state * width),
      flow: this.fact('badFlow'),
      rate: this.fact('badRate'),
      time: this.fact('time'),
    };
  }

  /** The counts of the states, one state after another, without the sinks. */
  readCounts(): Float64Array {
    const [{ width }, { sinks, size }] = [this.jumps, this];
    return this.machine.read(this.fact('counts'), (size - sinks) * width, sinks * width);
  }

  readEdges(): Edges {
    return {
      starts: this.integers(this.fact('starts'), this.size + 1).slice(),
      targets: this.integers(this.fact('targets'), this.edgeCount).slice(),
    };
  }

  /** The rate along each edge, at the last time that was set. */
  readRates(): Float64Array {
    return this.machine.read(this.fact('rates'), this.edgeCount);
  }

  writeIntegers(values: Int32Array): Pointer {
    const pointer = this.machine.allocate(Math.ceil(values.length / 2));
    this.integers(pointer, values.length).set(values);
    return pointer;
  }

  private integers(pointer: Pointer, length: number): Int32Array {
    return new Int32Array(this.core.memory.buffer, pointer, length);
  }

  private fact(name: (typeof FACTS)[number]): number {
    this.core.describeChain(this.pointer, this.facts);
    return this.machine.view(this.facts, FACTS.length)[FACTS.indexOf(name)];
  }
}
