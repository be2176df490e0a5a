import { EpifracError } from '../errors.js';
import { byName, type Grouping } from '../simulate/result.js';
import { Bins } from './bins.js';
import type { Ensemble, OutcomeSummary } from './result.js';
import { histogramShapes, type Tally } from './tally.js';

/** With fewer bins than this, quantiles are too coarse to pass without a word. */
const FINE_BINS = 100;

/** What an ensemble holds besides its statistics. */
export type Labels = Pick<
  Ensemble,
  't' | 'seed' | 'stats' | 'events' | 'name' | 'timeUnit' | 'start'
> &
  Grouping;

type Statistics = Pick<OutcomeSummary, 'mean' | 'sd' | 'standardError'>;

function statistics(sum: number, squares: number, runs: number, { min, max }: Bins): Statistics {
  // Sums would leave a trace of rounding where every run has the same value.
  if (min === max) return { mean: min, sd: 0, standardError: 0 };
  const sd = Math.sqrt(squares / (runs - 1));
  if (!Number.isFinite(sd)) {
    const problem = `The runs reach ${Math.max(-min, max)}, which is too large for a variance.`;
    throw new EpifracError('not-finite', `${problem} End them sooner, or change the units.`);
  }
  return { mean: sum / runs, sd, standardError: sd / Math.sqrt(runs) };
}

function warningsAbout(
  { warnings, compartments, counts }: Tally,
  runs: number,
  points: number,
): string[] {
  const found = [...warnings];
  if (runs === 1)
    found.push('One run has no spread, so "sd" and the standard errors are 0. Raise "runs".');
  const [{ capacity }] = histogramShapes(compartments.length, points, counts);
  if (capacity < Math.min(runs, FINE_BINS)) {
    found.push(
      `With so many output values, each quantile comes from at most ${capacity} bins. Ask for fewer times to refine them.`,
    );
  }
  return found;
}

export function summarize(
  tally: Tally,
  { t, seed, stats, events, name, timeUnit, start, strata, by }: Labels,
): Ensemble {
  const { compartments, levels, moments, ranges } = tally;
  const runs = ranges.reduce((sum, [, count]) => sum + count, 0);
  const histograms = tally.histograms.flatMap(Bins.unpack);
  const cells = histograms.map((bins, c) =>
    statistics(moments[c], moments[histograms.length + c], runs, bins),
  );
  const quantiles = histograms.map((bins) => bins.quantiles(levels, runs));
  const keys = levels.map(String);

  const series = (valueOf: (cell: number) => number): Record<string, Float64Array> =>
    byName(
      compartments,
      compartments.map((_, i) => t.map((_time, k) => valueOf(i * t.length + k))),
    );

  const outcome = (c: number): OutcomeSummary => {
    const bins = histograms[c];
    const each = (valueOf: (bin: number) => number): Float64Array =>
      new Float64Array(bins.length).map((_, bin) => valueOf(bin));
    return {
      ...cells[c],
      min: bins.min,
      max: bins.max,
      quantiles: byName(keys, quantiles[c]),
      values: each((bin) => (bins.low(bin) + bins.high(bin)) / 2),
      probabilities: each((bin) => bins.count(bin) / runs),
    };
  };
  const [peak, peakTime, final] = [0, 1, 2].map((kind) => {
    const first = compartments.length * (t.length + kind);
    return byName(
      compartments,
      compartments.map((_, i) => outcome(first + i)),
    );
  });

  const extinct = moments.subarray(2 * cells.length).map((count) => count / runs);
  const extinctError = extinct.map((share) => Math.sqrt((share * (1 - share)) / runs));
  return {
    kind: 'ensemble',
    t,
    runs,
    firstRun: ranges[0][0],
    seed,
    mean: series((c) => cells[c].mean),
    sd: series((c) => cells[c].sd),
    standardError: series((c) => cells[c].standardError),
    quantiles: byName(
      keys,
      levels.map((_, q) => series((c) => quantiles[c][q])),
    ),
    infected: [...tally.infected],
    extinct,
    extinctError,
    peak,
    peakTime,
    final,
    events,
    warnings: warningsAbout(tally, runs, t.length),
    stats,
    name,
    timeUnit,
    start,
    ...(strata && { strata, by }),
    tally,
  };
}
