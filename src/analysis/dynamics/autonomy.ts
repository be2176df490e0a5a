import { fold, type Expr } from '../../model/expression/tree.js';
import type { Scenario } from '../../model/scenario.js';
import type { System } from '../../model/system.js';
import { list, quote } from '../../model/wording.js';
import { refuse } from '../refusal.js';
import { pulsesOf } from '../season/pulses.js';
import { structureOf } from './structure.js';

type Variation = 'zero' | 'steady' | 'varying';

/** The time and the schedules, if the rates depend on them. A season of amplitude 0 does not count. */
export function timeDependenciesOf({ system, values, schedules }: Scenario): string[] {
  const { used, equations } = structureOf(system);
  const timeDependencies = ['t', ...schedules.keys()].filter((name) => used.has(name));
  if (timeDependencies.length === 0) return timeDependencies;
  const visit = (node: Expr, args: Variation[]): Variation => {
    if (node.op === 'number') return node.value === 0 ? 'zero' : 'steady';
    if (node.op === 'name') {
      if (timeDependencies.includes(node.name)) return 'varying';
      return values.get(node.name) === 0 ? 'zero' : 'steady';
    }
    if (node.op === '*' && args.includes('zero')) return 'zero';
    return args.includes('varying') ? 'varying' : 'steady';
  };
  const done = new Map<Expr, Variation>();
  return equations.some((equation) => fold(equation, visit, done) === 'varying')
    ? timeDependencies
    : [];
}

export function checkAutonomous(scenario: Scenario): void {
  const timeDependencies = timeDependenciesOf(scenario);
  if (timeDependencies.length === 0) return;
  refuse(
    `The rates depend on the time, through ${list(timeDependencies)}, so the model has no equilibria and ` +
      'no ordinary R0. If they repeat, give their period as "season" to get R0. To analyse the rates of ' +
      'one moment, give its time as "at".',
  );
}

/** The warning that every analysis of a model with events carries. */
export function eventsCaveat(system: System): string[] {
  const { events } = system;
  if (events.length === 0) return [];
  const recurring =
    pulsesOf(system).length > 0 ? ' With "season", R0 includes those that recur.' : '';
  return [
    `R0, the equilibria and their stability are those of the model without its events (${list(events.map(({ name }) => quote(name)))}), ` +
      'which are unsupported here and can change the outcome. To analyse the rates after one, give its values in "parameters".' +
      recurring,
  ];
}
