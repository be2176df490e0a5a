import { checkLimit, LIMITS } from '../limits.js';
import { defineModel } from '../model/define.js';
import { Input } from '../model/input.js';
import type { Model } from '../model/spec.js';
import { readWorkers, runJob } from '../parallel/pool.js';
import { notices } from '../simulate/notices.js';
import type { SeriesOption } from '../simulate/options.js';
import { Progress } from '../simulate/progress.js';
import { groupingOf, labelsOf } from '../simulate/result.js';
import { samplingStats } from '../simulate/sample.js';
import { samplingWarnings, type Form } from '../simulate/sampling-diagnosis.js';
import { readDesign } from './design.js';
import { digest } from './digest.js';
import { ENSEMBLE_LIMITS } from './limits.js';
import { ENSEMBLE_OPTIONS, readLevels, readRange, type EnsembleOptions } from './options.js';
import type { Ensemble } from './result.js';
import { open, type Part, type Setup } from './session.js';
import { summarize } from './summary.js';
import { histogramShapes, mergeHistograms, Moments } from './tally.js';

/** Tasks grow in both number and size. They depend on the runs alone, so the workers change no bit. */
const runsPerTask = (runs: number): number => Math.ceil(Math.sqrt(runs) / 4);

/** A plain copy of an option, which the caller may go on to change, or may hold in a proxy. */
function copyOf(input: Input): unknown {
  if (input.isList) return input.items().map(copyOf);
  if (!input.isRecord) return input.value;
  return Object.fromEntries(input.entries().map(([key, item]) => [key, copyOf(item)]));
}

/** The firings that every run shares. */
function scheduledEvents({ scenario, from, until }: Form): Ensemble['events'] {
  const firings: Ensemble['events'] = [];
  const rounding = 8 * Number.EPSILON * Math.max(Math.abs(from), Math.abs(until));
  scenario.timings.forEach(({ at, every, after }, e) => {
    const { name } = scenario.system.events[e];
    for (const first of at.map((time) => time + after)) {
      const skipped =
        first < from - rounding ? Math.max(1, Math.ceil((from - rounding - first) / every)) : 0;
      for (let k = skipped, t; (t = k > 0 ? first + k * every : first) <= until + rounding; k++) {
        checkLimit(
          firings.push({ name, t }),
          LIMITS.firings,
          'firings of events',
          'Raise "every".',
        );
      }
    }
  });
  return firings.sort((a, b) => a.t - b.t);
}

/**
 * Runs a stochastic method many times, and summarises the runs in memory that does not grow with
 * their number. A seed gives the same bits for any number of workers.
 * @throws EpifracError for bad input, and if a run or a worker fails, or the call is cancelled.
 */
export async function ensemble<C extends string, const S extends string = C>(
  model: Model<C>,
  options?: EnsembleOptions<NoInfer<C>> & SeriesOption<S>,
): Promise<Ensemble<C, S>> {
  const input = Input.options(options, ENSEMBLE_OPTIONS);
  const progress = new Progress(input);
  const design = readDesign(model, input);
  const [{ firstRun, runs }, levels, workers] = [
    readRange(input),
    readLevels(input),
    readWorkers(input),
  ];
  const { experiment, names } = design;
  const { from, until, times, seed, method, scenario } = experiment;
  const [size, points] = [names.length, times.length];
  checkLimit(
    size * points,
    ENSEMBLE_LIMITS.values,
    'output values in an ensemble',
    'Ask for fewer times, or choose some "series".',
  );

  const counts = !input.get('series').given && (experiment.jumps || !scenario.system.noise);
  const events = scheduledEvents(experiment);
  const copied = ['parameters', 'initial', 'order', 'series', 'step', 'maxSteps'];
  const setup: Setup = {
    model: Object.isFrozen(model) ? model : defineModel(model),
    options: {
      ...Object.fromEntries(copied.map((key) => [key, copyOf(input.get(key))])),
      from,
      times,
      method,
      seed,
    },
    shapes: histogramShapes(size, points, counts),
    firstRun,
    runs,
    runsPerTask: runsPerTask(runs),
  };
  const moments = new Moments(size, points);
  let [steps, drained] = [0, -1];
  const collect = (part: Part): void => {
    moments.add(part.moments, part.runs);
    steps += part.steps;
    drained = Math.max(drained, part.drained);
  };
  const job = {
    name: 'ensemble',
    open,
    setup,
    tasks: Math.ceil(runs / setup.runsPerTask),
    collect,
  };
  const { totals, warnings } = await runJob(job, workers, progress);

  const tally = {
    study: digest(setup.model, design),
    compartments: [...names],
    infected: design.infected,
    counts,
    levels,
    ranges: [[firstRun, runs] as const],
    warnings: [...samplingWarnings(experiment, drained), ...notices(scenario, from, until)],
    moments: moments.values,
    histograms: mergeHistograms(totals, setup.shapes, runs),
  };
  const result = summarize(tally, {
    t: times,
    seed,
    stats: samplingStats(experiment, steps),
    events,
    ...labelsOf(model),
    ...groupingOf(scenario.system),
  });
  result.warnings.push(...warnings);
  return result as Ensemble<C, S>;
}
