import { EpifracError } from '../errors.js';
import { Input } from '../model/input.js';
import { Bins } from './bins.js';
import type { Ensemble } from './result.js';
import { summarize } from './summary.js';
import { histogramShapes, mergeHistograms, Moments, type Tally } from './tally.js';

type Range = Tally['ranges'][number];

const runsIn = ({ ranges }: Tally): number => ranges.reduce((sum, [, runs]) => sum + runs, 0);

/** Whether `packed` is so many histograms, each of rising bins that hold `runs` values. */
function isValid(packed: Float64Array, histograms: number, runs: number): boolean {
  let start = 0;
  for (let i = 0; i < histograms; i++) {
    const [bins, level] = [new Bins(packed, start), packed[start]];
    if (!(level >= 0 && level < 64 && Number.isInteger(bins.length) && bins.end <= packed.length))
      return false;
    let count = 0;
    for (let bin = 0; bin < bins.length; count += bins.count(bin++)) {
      if (bins.low(bin) > bins.high(bin) || bins.count(bin) < 1) return false;
    }
    if (count !== runs) return false;
    start = bins.end;
  }
  return start === packed.length;
}

/** The tally of an ensemble, which may have come through JSON. */
function readTally(part: Input): Tally {
  if (!part.isRecord) part.expected('a result of "ensemble"');
  const input = part.get('tally');
  if (!input.isRecord) {
    input.fail(
      `${part.label} has no "tally". Pass whole results of "ensemble"; the command writes a tally when it is given --first-run.`,
    );
  }
  const each = <T>(key: string, read: (item: Input) => T): T[] => input.get(key).items().map(read);
  const readRange = (range: Input): Range => {
    const [first, runs = range] = range.items();
    return [(first ?? range).integer(0), runs.integer(1)];
  };
  const tally: Tally = {
    study: input.get('study').text(),
    compartments: each('compartments', (it) => it.text()),
    infected: each('infected', (it) => it.text()),
    counts: input.get('counts').boolean(),
    levels: each('levels', (it) => it.number('a number from 0 to 1', (p) => p >= 0 && p <= 1)),
    ranges: each('ranges', readRange),
    warnings: each('warnings', (it) => it.text()),
    moments: input.get('moments').numbers(),
    histograms: each('histograms', (it) => it.numbers()),
  };
  const [size, points] = [tally.compartments.length, part.get('t').increasing().length];
  const isIntact =
    tally.moments.length === new Moments(size, points).values.length &&
    histogramShapes(size, points, tally.counts).every(
      ({ count }, i) => tally.histograms[i] && isValid(tally.histograms[i], count, runsIn(tally)),
    );
  if (!isIntact || runsIn(tally) === 0)
    input.fail(`${input.label} is damaged. Run that range again.`);
  return tally;
}

/** The ranges in order, with those that touch made one. */
function joinRanges(tallies: readonly Tally[]): Range[] {
  const joined: [number, number][] = [];
  for (const [first, runs] of tallies.flatMap(({ ranges }) => ranges).sort(([a], [b]) => a - b)) {
    const last = joined.at(-1);
    const end = last ? last[0] + last[1] : -1;
    if (first < end) {
      const problem = `Two of the ensembles hold run ${first}, which would count twice.`;
      throw new EpifracError(
        'invalid-option',
        `${problem} Give each its own range with "firstRun".`,
      );
    }
    if (last && first === end) last[1] += runs;
    else joined.push([first, runs]);
  }
  return joined;
}

/**
 * Joins ensembles of one model, seed and set of options over different ranges of runs, in any order.
 * They may have come through JSON. The result is that of one call over all their runs, but for
 * rounding in the means and standard deviations.
 * @throws EpifracError if they differ in more than their ranges, or if those overlap.
 */
export function mergeEnsembles<C extends string, S extends string = C>(
  ensembles: readonly Ensemble<C, S>[],
): Ensemble<C, S> {
  const input = Input.options({ ensembles }, ['ensembles']).get('ensembles');
  const items = input.items();
  if (items.length === 0) input.expected('a list of at least one ensemble');
  const tallies = items.map(readTally);
  const [first] = tallies;
  const identity = ({ study, levels, moments }: Tally): string =>
    [study, levels, moments.length].join();
  tallies.forEach((tally, i) => {
    if (identity(tally) === identity(first)) return;
    const problem = `${items[i].label} differs from the first in its model, seed, method, times, series or quantiles.`;
    items[i].fail(`${problem} Only "firstRun", "runs" and "workers" may differ.`);
  });
  const ranges = joinRanges(tallies);
  tallies.sort((a, b) => a.ranges[0][0] - b.ranges[0][0]);

  const [{ seed, stats, events = [], name, timeUnit, start, strata, by }] = ensembles;
  const t = items[0].get('t').numbers();
  const size = first.compartments.length;
  const moments = new Moments(size, t.length);
  for (const tally of tallies) moments.add(tally.moments, runsIn(tally));
  const shapes = histogramShapes(size, t.length, first.counts);
  const histograms = mergeHistograms(
    tallies.map((tally) => tally.histograms),
    shapes,
    moments.runs,
  );
  const warnings = [...new Set(tallies.flatMap((tally) => tally.warnings))];
  const stepsOf = (item: Input): number =>
    item.get('stats').only(['method', 'steps', 'step']).get('steps').number();
  const steps = items.reduce((sum, item) => sum + stepsOf(item), 0);
  const tally = { ...first, ranges, warnings, moments: moments.values, histograms };
  return summarize(tally, {
    t,
    seed,
    stats: { ...stats, steps },
    events,
    name,
    timeUnit,
    start,
    strata,
    by,
  }) as Ensemble<C, S>;
}
