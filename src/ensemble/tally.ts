// The sums from which an ensemble's summary is made, and how those of two sets of runs combine.
import { Histograms, type HistogramShape } from '../engine/tally.js';
import { withMachine } from '../wasm/main.js';

/** The bins of all the histograms of one kind: 50 MB. */
const ALL_BINS = 2 ** 21;
const BINS = { fewest: 32, series: 256, outcomes: 2048 } as const;
/** Among counts of individuals, bins below this need not narrow in proportion. */
const COUNT_OFFSET = 16;

/** A cell is one number of a run: each series in turn, then the peaks, peak times and final values. */
export type Tally = {
  /** Stands for everything but the range that decides the runs. */
  readonly study: string;
  /** The names of the series. */
  readonly compartments: readonly string[];
  readonly infected: readonly string[];
  /** Whether the values are numbers of individuals. */
  readonly counts: boolean;
  readonly levels: readonly number[];
  /** The first run and the number of runs of each range, in order. */
  readonly ranges: readonly (readonly [number, number])[];
  /** The warnings about the runs, without those about the summary. */
  readonly warnings: readonly string[];
  /** Each cell's sum, each cell's squared deviations, and the extinct runs at each time. */
  readonly moments: Float64Array;
  /** The packed histograms of the series, and of the other cells. */
  readonly histograms: readonly Float64Array[];
};

export function histogramShapes(size: number, points: number, counts: boolean): HistogramShape[] {
  const shape = (count: number, most: number, offset: number): HistogramShape => {
    const capacity = Math.max(BINS.fewest, Math.min(most, Math.floor(ALL_BINS / count)));
    return { count, capacity, offset };
  };
  return [
    shape(size * points, BINS.series, counts ? COUNT_OFFSET : 0),
    shape(3 * size, BINS.outcomes, 0),
  ];
}

/** The moments of a growing set of runs. Their last bits depend on the order of the parts. */
export class Moments {
  readonly values: Float64Array;
  runs = 0;
  private readonly cells: number;

  constructor(size: number, points: number) {
    this.cells = size * (points + 3);
    this.values = new Float64Array(2 * this.cells + points);
  }

  /** By Chan's formula, the squared deviations of m and n runs grow by δ² mn / (m + n), for means δ apart. */
  add(part: ArrayLike<number>, runs: number): void {
    const { values, cells } = this;
    const weight = (this.runs * runs) / (this.runs + runs);
    for (let c = 0; c < cells && weight > 0; c++) {
      const gap = part[c] / runs - values[c] / this.runs;
      values[cells + c] += gap * gap * weight;
    }
    for (let i = 0; i < values.length; i++) values[i] += part[i];
    this.runs += runs;
  }
}

/** Joins the histograms of several parts. Their order does not change a bit. */
export function mergeHistograms(
  parts: readonly Tally['histograms'][],
  shapes: readonly HistogramShape[],
  runs: number,
): Float64Array[] {
  return shapes.map((shape, i) => {
    const packs = parts.map((part) => part[i]);
    if (packs.length === 1) return packs[0];
    return withMachine((machine) => new Histograms(machine, shape, runs).merge(packs).pack());
  });
}
