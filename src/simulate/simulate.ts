import { systemOf } from '../model/define.js';
import { Input } from '../model/input.js';
import { orderByName } from '../model/order.js';
import { everyGroup, readSeries, Series } from '../model/series.js';
import type { Model } from '../model/spec.js';
import { memoize } from '../model/system.js';
import { checkSeries } from './event-diagnosis.js';
import { METHOD_NAMES } from './methods.js';
import { notices } from './notices.js';
import { SIMULATE_OPTIONS, type SeriesOption, type SimulateOptions } from './options.js';
import { Problem } from './problem.js';
import { Progress } from './progress.js';
import { byName, groupingOf, labelsOf, type Simulation } from './result.js';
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
  const asked = input.get('series').optional(readSeries);
  const formulas = asked ?? everyGroup(system);
  const names = formulas ? [...formulas.keys()] : system.compartments;
  const { from, until, times } = readTimeline(input, system, names.length);
  const read = (): Series => new Series(system, [...(formulas?.values() ?? [])]);
  const problem = new Problem(system, input, {
    method: input.get('method').optional((it) => it.choice(METHOD_NAMES)) ?? 'auto',
    series: formulas && (asked ? read() : memoize(system, 'default series', read)),
  });
  const scenario = problem.scenario();
  const { series, events, warnings, stats } = problem.solve(scenario, times, new Progress(input));
  if (asked) checkSeries(problem.series as Series, series, times);
  return {
    kind: 'simulation',
    t: times,
    series: byName(names, series),
    events,
    warnings: [...warnings, ...notices(scenario, from, until)],
    stats,
    order: orderByName(system, problem.inputs.orders),
    ...labelsOf(model),
    ...groupingOf(system),
  } as Simulation<C, S>;
}
