import { Input } from '../model/input.js';
import type { Model } from '../model/spec.js';
import { chooseMethod } from './methods.js';
import type { SimulateOptions } from './options.js';
import { readRequest, SIMULATE_OPTIONS } from './request.js';
import { byName, type Simulation } from './result.js';

/**
 * Runs a model once: as an ODE, a fractional-order system, a Markov chain or an SDE.
 * @throws EpifracError for bad input, and for a run that fails or is cancelled.
 */
export function simulate<C extends string>(
  model: Model<C>,
  options?: SimulateOptions<NoInfer<C>>,
): Simulation<C> {
  const request = readRequest(model, Input.options(options, SIMULATE_OPTIONS));
  const { series, warnings, stats } = chooseMethod(request).run(request);
  const { orders, times, scenario } = request;
  const { compartments } = scenario.system;
  return {
    t: times,
    series: byName(compartments, series),
    warnings,
    stats,
    order: orders.every((order) => order === orders[0]) ? orders[0] : byName(compartments, orders),
    name: model.name,
    timeUnit: model.timeUnit,
  };
}
