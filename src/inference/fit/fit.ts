import { Input } from '../../model/input.js';
import type { Model } from '../../model/spec.js';
import type { System } from '../../model/system.js';
import { Progress } from '../../simulate/progress.js';
import { byName } from '../../simulate/result.js';
import { readSeed } from '../../simulate/seed.js';
import { simulate } from '../../simulate/simulate.js';
import { forecastOf } from '../forecast/forecast.js';
import { negativeForecastWarnings } from '../forecast/negative.js';
import type { RunOptions } from '../runner.js';
import { DEFAULT_SEED } from '../sampling.js';
import { intervalEnds, readHorizon } from './data.js';
import { datesOfEstimates } from './date-estimates.js';
import { diagnose } from './diagnose.js';
import { heldOutOf } from './hold-out.js';
import { covarianceOf, findIntervals } from './intervals.js';
import { Counts, isForCounts } from './losses.js';
import { estimateMeasures } from './measure-intervals.js';
import { readMeasures } from './measures.js';
import { FIT_OPTIONS, LOSS_NAMES, type FitData, type FitOptions } from './options.js';
import { readProblem } from './prepare.js';
import type { Problem, Point } from './problem.js';
import type { Fit, Observation } from './result.js';
import { findOptimum } from './optimum.js';
import { estimatesIn } from './unknowns.js';

/** How often the search resumes from a better point that a profile has met. */
const MOST_RESUMPTIONS = 3;

function readProfiled(input: Input, names: readonly string[], system: System): readonly string[] {
  if (input.isList) return input.items().flatMap((item) => estimatesIn(system, names, item));
  if (input.given && typeof input.value !== 'boolean')
    input.expected('true, or a list of estimates');
  return input.value ? names : [];
}

function observationsAt(
  problem: Problem,
  { x, predictions }: Point,
  t: Float64Array,
): Observation[] {
  const { runner, data, loss } = problem;
  const smooth = runner.solve(runner.scenario(runner.inputsAt(x)), t).series;
  const counts = data.series.some(({ isIncidence }) => isIncidence);
  const ends = counts ? intervalEnds(data.whole, runner.from, t[t.length - 1]) : data.times;
  const stepwise = problem.curves(x, ends);
  const skipped = Number(data.times[0] === runner.from);
  return problem.split(predictions).map((fitted, column) => {
    const { text, at, values, missing, isIncidence } = data.series[column];
    const [times, line] = isIncidence
      ? [ends.subarray(skipped), stepwise[column].subarray(skipped)]
      : [t, smooth[column]];
    const heldOut = heldOutOf(data, column);
    const isDrawn = (_: number, k: number): boolean => Number.isFinite(line[k]);
    return {
      expression: text,
      t: Float64Array.from(at, (k) => data.times[k]),
      observed: values,
      fitted: fitted.slice(),
      residuals: values.map((value, i) => value - fitted[i]),
      curve: { t: times.filter(isDrawn), values: line.filter(isDrawn) },
      ...(heldOut.t.length > 0 && { heldOut }),
      missing,
      ...(loss instanceof Counts &&
        loss.parameters > 0 && { dispersion: loss.dispersions[column] }),
    };
  });
}

/**
 * Estimates parameters, initial values and the order from data, with 95% intervals, and forecasts the data.
 * @throws EpifracError for bad input, if the model fails at every start, and when cancelled.
 */
export async function fit<C extends string>(
  model: Model<C>,
  table: FitData,
  options: FitOptions<NoInfer<C>>,
): Promise<Fit<C>> {
  const input = Input.options(options, FIT_OPTIONS);
  const progress = new Progress(input);
  const lossName = input.get('loss').optional((it) => it.choice(LOSS_NAMES)) ?? 'least-squares';
  const problem = readProblem(model, table, input, lossName, progress);
  const { unknowns, data, loss, runner } = problem;
  const names = unknowns.map(({ name }) => name);
  const profiled = readProfiled(input.get('profile'), names, runner.model);
  const until = readHorizon(data.whole, input.get('until'));
  const measures = readMeasures(problem, input, until);

  const { search, best } = await findOptimum(problem, { model, table, options: input });
  let optimum = best;
  let intervals = await findIntervals(problem, optimum, profiled);
  for (let round = 0; intervals.better && round < MOST_RESUMPTIONS; round++) {
    optimum = await search.polish(intervals.better);
    intervals = await findIntervals(problem, optimum, profiled);
  }

  const { point } = optimum;
  const fitted = runner.optionsAt(point.x) as RunOptions<C>;
  const trajectory = simulate(model, { ...fitted, until });
  const logLikelihood = loss.logLikelihood(point.predictions);
  const columns = data.series.map(({ name }) => name);
  const observations = byName(columns, observationsAt(problem, point, trajectory.t));
  const measured = await estimateMeasures(problem, optimum, intervals, measures, search.ends);
  const seed = readSeed(input, DEFAULT_SEED);
  const { warnings, ...forecast } = await forecastOf(problem, optimum, intervals, until, seed);
  const covariance = covarianceOf(intervals).map((row) => byName(names, row));
  progress.report(1);
  return {
    kind: 'fit',
    estimates: byName(names, intervals.estimates),
    measures: measured.estimates,
    covariance: byName(names, covariance),
    ...forecast,
    loss: isForCounts(lossName) ? -logLikelihood : point.deviance,
    lossName,
    aic: 2 * (unknowns.length + loss.parameters - logLikelihood),
    observations,
    profiles: Object.fromEntries(intervals.profiles),
    trajectory,
    options: fitted,
    start: data.start,
    dates: datesOfEstimates(model, byName(names, intervals.estimates)),
    ...(data.dayCount && { dayCount: data.dayCount }),
    warnings: [
      ...data.warnings,
      ...diagnose(problem, optimum, search.ends, intervals),
      ...measured.warnings,
      ...warnings,
      ...negativeForecastWarnings(data, observations, lossName),
      ...trajectory.warnings,
    ],
    stats: { points: problem.observed.length, runs: problem.runs },
    name: model.name,
    timeUnit: model.timeUnit,
  };
}
