import { systemOf } from '../model/define.js';
import { Input } from '../model/input.js';
import { readSeries, Series } from '../model/series.js';
import type { Model } from '../model/spec.js';
import { checkSeries } from './event-diagnosis.js';
import { METHOD_NAMES } from './methods.js';
import { notices } from './notices.js';
import { SIMULATE_OPTIONS, type SeriesOption, type SimulateOptions } from './options.js';
import { Problem } from './problem.js';
import { Progress } from './progress.js';
import { byName, type Simulation } from './result.js';
import { readTimeline } from './times.js';

/**
 * Runs a model once: as an ODE, a fractional-order system, a Markov chain or an SDE.
 * @throws EpifracError for bad input, and for a run that fails or is cancelled.
 */
export function simulate<C extends string, const S extends string = C>(
  model: Model<C>,
  options?: SimulateOptions<NoInfer<C>> & SeriesOption<S>,
): Simulation<C, S> {
  const input = Input.options(options, SIMULATE_OPTIONS);
  const system = systemOf(model);
  const formulas = input.get('series').optional(readSeries);
  const names = formulas ? [...formulas.keys()] : system.compartments;
  const { from, until, times } = readTimeline(input, system, names.length);
  const problem = new Problem(system, input, {
    method: input.get('method').optional((it) => it.choice(METHOD_NAMES)) ?? 'auto',
    series: formulas && new Series(system, [...formulas.values()]),
  });
  const scenario = problem.scenario();
  const { series, events, warnings, stats } = problem.solve(scenario, times, new Progress(input));
  if (problem.series) checkSeries(problem.series, series, times);
  const { orders } = problem.inputs;
  return {
    kind: 'simulation',
    t: times,
    series: byName(names, series),
    events,
    warnings: [...warnings, ...notices(scenario, from, until)],
    stats,
    order: orders.every((order) => order === orders[0])
      ? orders[0]
      : byName(system.compartments, orders),
    name: model.name,
    timeUnit: model.timeUnit,
  } as Simulation<C, S>;
}
