import { EpifracError } from '../errors.js';
import { evaluate, type Elementary } from './expression/evaluate.js';
import type { Expr } from './expression/tree.js';
import type { Input } from './input.js';
import { isSchedule, readSchedule, scheduleAt, SCHEDULE_KEYS, type Schedule } from './schedule.js';
import type { System } from './system.js';
import { capitalize } from './wording.js';

/** A model with one call's overrides applied, and every parameter and initial value worked out. */
export interface Scenario {
  readonly system: System;
  /** The constant parameters. */
  readonly values: ReadonlyMap<string, number>;
  /** The other parameters. */
  readonly schedules: ReadonlyMap<string, Schedule>;
  readonly initial: Float64Array;
}

export const OVERRIDE_OPTIONS: readonly string[] = ['parameters', 'initial'];

/** The scenario with each schedule held at its value at a time, if one is given. */
export function heldAt(scenario: Scenario, time?: number): Scenario {
  if (time === undefined) return scenario;
  const values = new Map(scenario.values);
  for (const [name, schedule] of scenario.schedules) values.set(name, scheduleAt(schedule, time));
  return { ...scenario, values, schedules: new Map() };
}

/** Refuses, among the `parameters`, what another option sets. */
function checkNotMisplaced(option: Input, { parameters, compartments }: System): void {
  for (const [name, input] of option.entries()) {
    if (parameters.has(name) || (name !== 'order' && !compartments.includes(name))) continue;
    const other = compartments.includes(name) ? '"initial" (--init)' : '"order" (--order)';
    input.fail(`"${name}" is not a parameter. Give it in ${other}.`, 'unknown-name');
  }
}

/** The overrides that one option gives, by name, after checking the names. */
function readOverrides(option: Input, names: Iterable<string>, kind: string): Map<string, Input> {
  const entries = option.entries();
  const known = entries.length > 0 ? [...names] : [];
  for (const [name, input] of entries) input.indexIn(known, kind, name);
  return new Map(entries);
}

/** Applies the `parameters` and `initial` among a call's options. Derived values follow them. */
export function readScenario(system: System, options: Input, math?: Elementary): Scenario {
  const values = new Map<string, number>();
  const schedules = new Map<string, Schedule>();

  const compute = (expr: Expr, section: 'parameters' | 'compartments', name: string): number => {
    const fail = (problem: string): never => {
      const what = `the ${section === 'parameters' ? 'parameter' : 'initial value of'} ${name}`;
      throw new EpifracError('invalid-model', `${capitalize(what)} ${problem}`, {
        path: [section, name],
      });
    };
    const remedy = section === 'parameters' ? 'Move it to "definitions".' : 'Use a constant there.';
    const valueOf = (used: string): number =>
      values.get(used) ?? fail(`uses ${used}, which is a schedule. ${remedy}`);
    const value = evaluate(expr, valueOf, { zeroOverZero: system.zeroOverZero, math });
    if (!Number.isFinite(value)) fail(`comes out as ${value}. Check the values that it uses.`);
    if (value < 0 && section === 'compartments' && system.flows) {
      fail(`is ${value}. In a model with flows it must be 0 or more.`);
    }
    return value;
  };

  checkNotMisplaced(options.get('parameters'), system);
  const parameters = readOverrides(
    options.get('parameters'),
    system.parameters.keys(),
    'parameter',
  );
  for (const [name, own] of system.parameters) {
    const given = parameters.get(name);
    if (given?.isRecord) schedules.set(name, readSchedule(given.only(SCHEDULE_KEYS)));
    else if (given) values.set(name, given.number('a finite number or a schedule'));
    else if (isSchedule(own)) schedules.set(name, own);
    else values.set(name, compute(own, 'parameters', name));
  }

  const starts = readOverrides(options.get('initial'), system.compartments, 'compartment');
  const initial = new Float64Array(system.compartments.length);
  system.compartments.forEach((name, i) => {
    const given = starts.get(name);
    if (!given) initial[i] = compute(system.initial[i], 'compartments', name);
    else if (!system.flows) initial[i] = given.number();
    else initial[i] = given.number('a finite number, 0 or more', (value) => value >= 0);
  });
  return { system, values, schedules, initial };
}
