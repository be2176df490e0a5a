// The options that the calls on a model's Markov chain share.
import { EpifracError } from '../errors.js';
import { systemOf } from '../model/define.js';
import type { Input } from '../model/input.js';
import { OVERRIDE_OPTIONS, readScenario, type Scenario } from '../model/scenario.js';
import type { ModelSpec } from '../model/spec.js';
import { cellsOf } from '../model/strata/overrides.js';
import { PROGRESS_OPTIONS } from '../simulate/progress.js';
import { asDiffusion, inWholeCounts } from '../simulate/forms.js';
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
  const scenario = readScenario(systemOf(model), options);
  const lowest = scenario.orders.reduce((a, b) => Math.min(a, b));
  if (lowest < 1) {
    const problem = `A Markov chain or an SDE needs order 1, but the order is ${lowest}.`;
    options.get('order').fail(`${problem} Set "order" to 1.`, 'unsupported');
  }
  if (scenario.system.events.length > 0) {
    const problem =
      'Exact distributions, matrices and SDEs in symbols do not follow a model\'s "events".';
    const remedy = 'Sample it with "ensemble", or write the changes as schedules or with "if".';
    throw new EpifracError('unsupported', `${problem} ${remedy}`, { path: ['events'] });
  }
  return (method === 'ctmc' || method === 'dtmc' ? inWholeCounts : asDiffusion)(scenario, method);
}

/** The option `maxCounts`, by compartment index. Where names overlap, the one that picks more labels holds. */
export function readMaxCounts(options: Input, { system, initial }: Scenario): Map<number, number> {
  const entries = options.get('maxCounts').entries();
  entries.sort(([a], [b]) => a.split('[').length - b.split('[').length);
  const counts = entries.flatMap(([name, count]) =>
    cellsOf(system, name, 'compartment', count).map(
      (cell) => [system.compartments.indexOf(cell), count] as const,
    ),
  );
  return new Map([...new Map(counts)].map(([i, count]) => [i, count.integer(initial[i])]));
}
