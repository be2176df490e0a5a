// What an ensemble gathers inside the core. assembly/stochastic/tally.ts has the layouts.
import { packLists } from '../compiler/lists.js';
import type { Ref } from '../wasm/bindings.js';
import type { Core } from '../wasm/core.js';
import type { Machine } from '../wasm/machine.js';
import type { Run } from './run.js';

/** A set of histograms, as assembly/stochastic/histograms.ts describes them. */
export interface HistogramShape {
  readonly count: number;
  /** The most bins in each. */
  readonly capacity: number;
  readonly offset: number;
}

export class Histograms {
  readonly pointer: Ref<'Histograms'>;
  private readonly core: Core;

  /** With fewer `runs` than bins, they need less room. */
  constructor(
    private readonly machine: Machine,
    { count, capacity, offset }: HistogramShape,
    runs: number,
  ) {
    this.core = machine.core;
    this.pointer = this.core.createHistograms(count, Math.min(capacity, runs), offset);
  }

  /** Adds the results of other `pack`s. */
  merge(parts: readonly ArrayLike<number>[]): this {
    const longest = parts.reduce((most, { length }) => Math.max(most, length), 0);
    const buffer = this.machine.allocate(longest);
    for (const part of parts) {
      this.machine.view(buffer, part.length).set(part);
      this.core.mergeHistograms(this.pointer, buffer);
    }
    return this;
  }

  /**
   * Ends their use, and returns one after another: its level, its number of bins, and then each bin's
   * least value, greatest value and count.
   */
  pack(): Float64Array {
    const length = this.core.packHistograms(this.pointer);
    return this.machine.read(this.machine.field('Histograms', this.pointer, 'data'), length);
  }
}

export class Tally {
  private readonly core: Core;
  private readonly histograms: readonly Histograms[];
  private pointer!: Ref<'Tally'>;

  /** @param shapes Those of the series, and of the peaks, peak times and final values. */
  constructor(
    private readonly machine: Machine,
    private readonly shapes: readonly HistogramShape[],
    runs: number,
  ) {
    this.core = machine.core;
    this.histograms = shapes.map((shape) => new Histograms(machine, shape, runs));
  }

  /** Makes this the tally of a run's repeats. `Tally` in the core describes the two lists. */
  follow(run: Run, infected: readonly number[], sources: readonly number[]): Ref<'Tally'> {
    const [series, outcomes] = this.histograms.map(({ pointer }) => pointer);
    const [rows, origins] = [infected, sources].map((list) => this.machine.write(list));
    this.pointer = this.core.createTally(
      run.pointer,
      rows,
      infected.length,
      origins,
      series,
      outcomes,
    );
    return this.pointer;
  }

  /** Has a run follow the peaks of some sums of its compartments. */
  followTotals(run: Run, totals: readonly (readonly number[])[]): void {
    const owners = run.scenario.system.compartments.map((): number[] => []);
    totals.forEach((terms, k) => terms.forEach((i) => owners[i].push(k)));
    const lists = this.machine.writeIntegers(packLists(owners));
    this.core.followTotals(run.pointer, totals.length, owners.length, lists);
  }

  /** The sums, squared deviations and extinctions of the runs since the last call. */
  moments(points: number): Float64Array {
    const cells = this.shapes[0].count + this.shapes[1].count;
    return this.machine.read(this.core.settleTally(this.pointer), 2 * cells + points);
  }

  /** Ends its use, and returns the packed histograms of all the runs. */
  pack(): Float64Array[] {
    this.core.flushTally(this.pointer);
    return this.histograms.map((histograms) => histograms.pack());
  }
}
