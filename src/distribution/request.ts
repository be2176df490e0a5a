// The options that the calls on a model's Markov chain share.
import { systemOf } from '../model/define.js';
import type { Input } from '../model/input.js';
import { readOrder } from '../model/order.js';
import { OVERRIDE_OPTIONS, readScenario, type Scenario } from '../model/scenario.js';
import type { ModelSpec } from '../model/spec.js';
import { PROGRESS_OPTIONS } from '../simulate/progress.js';
import { checkDiffusion, inWholeCounts } from '../simulate/stochastic.js';
import { portableMath } from '../wasm/machine.js';
import type { DistributionMethod } from './options.js';

export const CHAIN_OPTIONS: readonly string[] = [
  ...OVERRIDE_OPTIONS,
  'order',
  'maxCounts',
  ...PROGRESS_OPTIONS,
];

/** A call's scenario, if its model has the form that the method needs. */
export function readStochasticScenario(
  model: ModelSpec,
  options: Input,
  method: DistributionMethod | 'sde',
): Scenario {
  const system = systemOf(model);
  const order = options.get('order');
  const lowest = readOrder(order, system.compartments, system.order).reduce((a, b) =>
    Math.min(a, b),
  );
  if (lowest < 1) {
    const problem = `A Markov chain or an SDE needs order 1, but the order is ${lowest}.`;
    order.fail(`${problem} Set "order" to 1.`, 'unsupported');
  }
  const scenario = readScenario(system, options, portableMath());
  if (method === 'ctmc' || method === 'dtmc') return inWholeCounts(scenario, method);
  checkDiffusion(scenario, method);
  return scenario;
}

/** The option `maxCounts`, by compartment index. */
export function readMaxCounts(options: Input, { system, initial }: Scenario): Map<number, number> {
  const entries = options.get('maxCounts').entries();
  return new Map(
    entries.map(([name, count]) => {
      const index = count.indexIn(system.compartments, 'compartment', name);
      return [index, count.integer(initial[index])];
    }),
  );
}
