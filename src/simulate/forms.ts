// Checks that a model has a stochastic form.
import { EpifracError } from '../errors.js';
import { checkLimit, LIMITS } from '../limits.js';
import { changingParameters } from '../model/events.js';
import { namesIn } from '../model/expression/tree.js';
import { withAmounts, type Scenario } from '../model/scenario.js';

function refuse(message: string, ...path: (string | number)[]): never {
  throw new EpifracError('unsupported', message, { path });
}

/** The scenario with a number for each amount of each flow. */
function withFixedAmounts(scenario: Scenario, method: string): Scenario {
  const { system } = scenario;
  const remedy = 'Merge groups, or give a sparse matrix by its "entries".';
  checkLimit(
    system.flows?.length ?? 0,
    LIMITS.sampledFlows,
    'flows in a stochastic method',
    remedy,
  );
  const changing = changingParameters(system, system.events);
  system.flows?.forEach(({ amounts, label, origin }) => {
    const used = amounts && namesIn([...amounts.values()]).find(({ name }) => changing.has(name));
    if (!used) return;
    const problem = `The method "${method}" needs fixed amounts, but ${label} uses ${used.name}, which an event changes.`;
    refuse(`${problem} Write a flow for each amount, and switch their rates.`, 'flows', origin);
  });
  return withAmounts(scenario);
}

/** The scenario in whole counts. A start such as 0.07 · 100 is whole but for rounding. */
export function inWholeCounts(given: Scenario, method: string): Scenario {
  const scenario = withFixedAmounts(given, method);
  const { flows, compartments, unbalanced, counters } = scenario.system;
  const needs = `The method "${method}" needs`;
  if (!flows) {
    refuse(
      `${needs} a model with "flows", since equations do not tell which events there are. Write it with flows, or give it "noise" and use "sde".`,
      'equations',
    );
  }
  for (const i of unbalanced) {
    const name = compartments[i];
    if (i >= compartments.length - counters) {
      refuse(
        `${needs} a flow in ${name}, since it counts events. Name one, as in incidence(S -> I).`,
        'series',
      );
    }
    refuse(
      `${needs} flows alone, but ${name} has an equation. Write it with flows, or use "sde".`,
      'equations',
      name,
    );
  }
  flows.forEach(({ change, label, origin }) => {
    if ([...change.values()].every(Number.isInteger)) return;
    refuse(
      `${needs} whole counts, but ${label} moves a fraction. Make its amounts whole, or use "sde".`,
      'flows',
      origin,
    );
  });
  const initial = scenario.initial.map((value, i) => {
    const count = Math.round(value);
    if (Math.abs(value - count) <= 8 * Number.EPSILON * count && Number.isSafeInteger(count))
      return count;
    const name = compartments[i];
    return refuse(
      `${needs} whole counts below 2⁵³, but ${name} starts at ${value}. Give numbers of individuals in "initial", or use "sde".`,
      'compartments',
      name,
    );
  });
  return { ...scenario, initial };
}

/** The scenario as an SDE. */
export function asDiffusion(scenario: Scenario, method: string): Scenario {
  const { system, initial } = scenario;
  if (!system.flows && !system.noise) {
    refuse(
      `The method "${method}" needs a model with "flows" or "noise". Write it with flows, or add noise such as [{ X: sigma * X }].`,
      'equations',
    );
  }
  const i = method === 'sde-log' ? initial.findIndex((value) => value < 0) : -1;
  if (i < 0) return withFixedAmounts(scenario, method);
  const name = system.compartments[i];
  return refuse(
    `The method "sde-log" takes logarithms, but ${name} starts at ${initial[i]}. Use "sde".`,
    'compartments',
    name,
  );
}
