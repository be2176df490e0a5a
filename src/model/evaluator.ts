import { evaluate } from './expression/evaluate.js';
import type { Expr } from './expression/tree.js';
import type { Scenario } from './scenario.js';
import { scheduleAt } from './schedule.js';

/** Evaluates expressions of a model, in one state and at one time. */
export function evaluatorAt(
  { system, values, schedules }: Scenario,
  state: ArrayLike<number>,
  time: number,
): (expr: Expr) => number {
  const known = new Map(values).set('t', time);
  for (const [name, schedule] of schedules) known.set(name, scheduleAt(schedule, time));
  system.compartments.forEach((name, i) => known.set(name, state[i]));
  const done = new Map<Expr, number>();
  return (expr) => evaluate(system.expand(expr), (name) => known.get(name) ?? NaN, system, done);
}
