import { checkLimit } from '../limits.js';
import { infectedOf } from '../model/system.js';
import { defineModel } from '../model/define.js';
import { Input } from '../model/input.js';
import type { Model, ModelSpec, Overrides } from '../model/spec.js';
import type { WorkerEntry } from '../parallel/job.js';
import { readWorkers, runJob } from '../parallel/pool.js';
import { checkMethod } from '../simulate/methods.js';
import { readRequest } from '../simulate/request.js';
import { samplingWarnings } from '../simulate/sampling-diagnosis.js';
import { keyOf } from '../simulate/seed.js';
import { readSamplingPlan, samplingStats, type StochasticPlan } from '../simulate/stochastic.js';
import { ENSEMBLE_LIMITS } from './limits.js';
import {
  ENSEMBLE_OPTIONS,
  readLevels,
  readMethod,
  readRange,
  type EnsembleOptions,
} from './options.js';
import type { Ensemble } from './result.js';
import { open, type Part, type Setup } from './session.js';
import { summarize } from './summary.js';
import { histogramShapes, mergeHistograms, Moments } from './tally.js';

const ENTRY: WorkerEntry = {
  file: 'ensemble/worker.js',
  inBrowser: () => new Worker(new URL('./worker.js', import.meta.url), { type: 'module' }),
};

/** Tasks grow in both number and size. They depend on the runs alone, so the workers change no bit. */
const runsPerTask = (runs: number): number => Math.ceil(Math.sqrt(runs) / 4);

/** A plain copy of the overrides, which the caller may go on to change, or may hold in a proxy. */
function copyOverrides(options: Input): Overrides {
  const copy = (input: Input): unknown => {
    if (input.isList) return input.numbers();
    if (!input.isRecord) return input.value;
    return Object.fromEntries(input.entries().map(([key, item]) => [key, copy(item)]));
  };
  return {
    parameters: copy(options.get('parameters')),
    initial: copy(options.get('initial')),
  } as Overrides;
}

/** A digest of all that decides the runs. */
function digest({ flows, equations, definitions, noise }: ModelSpec, plan: StochasticPlan): string {
  const { method, scenario, from, times, steps, key } = plan;
  const { system, values, schedules, initial } = scenario;
  const model = [system.compartments, system.infected, flows, equations, definitions, noise];
  const run = [[...values], [...schedules], initial, method, from, times, steps, key];
  return keyOf(JSON.stringify([model, run])).join('-');
}

/**
 * Runs a stochastic method many times, and summarises the runs in memory that does not grow with
 * their number. A seed gives the same bits for any number of workers.
 * @throws EpifracError for bad input, and if a run or a worker fails, or the call is cancelled.
 */
export async function ensemble<C extends string>(
  model: Model<C>,
  options?: EnsembleOptions<NoInfer<C>>,
): Promise<Ensemble<C>> {
  const input = Input.options(options, ENSEMBLE_OPTIONS);
  const request = readRequest(model, input);
  const method = readMethod(request);
  checkMethod(method, request);
  const plan = readSamplingPlan(request, method);
  const [{ firstRun, runs }, levels, workers] = [
    readRange(input),
    readLevels(input),
    readWorkers(input),
  ];
  const { from, times, seed } = plan;
  const { compartments, noise } = plan.scenario.system;
  const infected = infectedOf(plan.scenario.system);
  const [size, points] = [compartments.length, times.length];
  checkLimit(
    size * points,
    ENSEMBLE_LIMITS.values,
    'output values in an ensemble',
    'Ask for fewer times.',
  );

  const counts = plan.jumps || !noise;
  const { step, maxSteps } = options ?? {};
  const setup: Setup = {
    model: Object.isFrozen(model) ? model : defineModel(model),
    options: { ...copyOverrides(input), from, times, method, step, maxSteps, seed },
    infected,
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
  const job = { entry: ENTRY, open, setup, tasks: Math.ceil(runs / setup.runsPerTask), collect };
  const { totals, warnings } = await runJob(job, workers, request.progress);

  const tally = {
    study: digest(setup.model, plan),
    compartments: [...compartments],
    infected: infected.map((i) => compartments[i]),
    counts,
    levels,
    ranges: [[firstRun, runs] as const],
    warnings: samplingWarnings(plan, drained),
    moments: moments.values,
    histograms: mergeHistograms(totals, setup.shapes, runs),
  };
  const { name, timeUnit } = setup.model;
  const result = summarize(tally, {
    t: times,
    seed,
    stats: samplingStats(plan, steps),
    name,
    timeUnit,
  });
  result.warnings.push(...warnings);
  return result as Ensemble<C>;
}
