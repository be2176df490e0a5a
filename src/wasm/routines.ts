// The programs that a model needs, each compiled when it is first used.
import { directionalDerivatives } from '../model/expression/differentiate.js';
import { symbol, ZERO } from '../model/expression/tree.js';
import type { Scenario } from '../model/scenario.js';
import type { System } from '../model/system.js';
import type { Layout } from './graph.js';
import { compileRoutine, type Program } from './program.js';

/** The most programs kept for one model. */
const MOST_CACHED = 64;

const caches = new WeakMap<System, Map<string, object>>();

/** What `compile` makes for a scenario's model, kept under `key`. It gets the compartments' layout. */
export function cached<T extends object>(
  { system, schedules }: Scenario,
  key: string,
  compile: (layout: Layout) => T,
): T {
  let cache = caches.get(system);
  if (!cache) caches.set(system, (cache = new Map()));
  // An override can turn a constant into a schedule, which changes the code.
  const fullKey = schedules.size === 0 ? key : [key, ...schedules.keys()].join('\n');
  let program = cache.get(fullKey) as T | undefined;
  if (!program) {
    const variables = new Map(system.compartments.map((name, i) => [name, i]));
    const { zeroOverZero } = system;
    program = compile({ variables, scheduled: new Set(schedules.keys()), zeroOverZero });
    if (cache.size === MOST_CACHED) cache.delete(cache.keys().next().value as string);
    cache.set(fullKey, program);
  }
  return program;
}

/** f(t, x) */
export function derivativeProgram(scenario: Scenario): Program {
  const { equations, expand } = scenario.system;
  return cached(scenario, 'derivative', (layout) => compileRoutine(equations.map(expand), layout));
}

/**
 * The exact product of the Jacobian with a direction, which follows the padded state in the input.
 * One call for each column gives the Jacobian, from code no larger than a few times that of f.
 */
export function tangentProgram(scenario: Scenario): Program {
  const { compartments, equations, expand } = scenario.system;
  return cached(scenario, 'tangent', (layout) => {
    const width = compartments.length + (compartments.length % 2);
    const seeds = new Map(compartments.map((name) => [name, symbol(`d ${name}`)]));
    const variables = new Map(layout.variables);
    [...seeds.values()].forEach(({ name }, i) => variables.set(name, width + i));
    const outputs = directionalDerivatives(
      equations.map(expand),
      (name) => seeds.get(name) ?? ZERO,
    );
    return compileRoutine(outputs, { ...layout, variables });
  });
}
