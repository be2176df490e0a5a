import { EpifracError, type Path } from '../errors.js';
import type { Event } from './events.js';
import { evaluate } from './expression/evaluate.js';
import type { Expr } from './expression/tree.js';
import { asValue, asVector } from './expression/vectors.js';
import type { Input } from './input.js';
import { readOrders } from './order.js';
import { isSchedule, readSchedule, scheduleAt, SCHEDULE_KEYS, type Schedule } from './schedule.js';
import { baseOf } from './strata/axes.js';
import { matricesWith, placeOfCell, readCells } from './strata/overrides.js';
import { isCount, variantOf, withChange, writtenOf, type System } from './system.js';
import { capitalize, quote } from './wording.js';

/** The numbers that one call gives in place of a model's own, by the names of cells. */
export interface Inputs {
  readonly parameters: ReadonlyMap<string, number | Schedule>;
  readonly initial: ReadonlyMap<string, number>;
  /** The order of each compartment. */
  readonly orders: readonly number[];
}

/** When an event fires. `every` is infinite if it does not repeat. */
export interface Timing {
  readonly at: readonly number[];
  readonly every: number;
  readonly after: number;
}

/** A model with one call's inputs applied, and every parameter, initial value and time worked out. */
export interface Scenario {
  readonly system: System;
  /** The constant parameters, the matrices that are data, and `order` if an expression uses it. */
  readonly values: ReadonlyMap<string, number>;
  /** The other parameters. */
  readonly schedules: ReadonlyMap<string, Schedule>;
  readonly initial: Float64Array;
  readonly orders: readonly number[];
  readonly timings: readonly Timing[];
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
  for (const [key, input] of option.entries()) {
    const name = baseOf(key);
    if (parameters.has(name) || (name !== 'order' && !compartments.includes(name))) continue;
    const other = compartments.includes(name) ? '"initial" (--init)' : '"order" (--order)';
    input.fail(`"${name}" is not a parameter. Give it in ${other}.`, 'unknown-name');
  }
}

/** The values that one option gives by name. `read` also gets the name's place among `names`. */
function readByName<T>(
  option: Input,
  names: Iterable<string>,
  kind: string,
  read: (input: Input, index: number) => T,
): Map<string, T> {
  const entries = option.entries();
  const known = entries.length > 0 ? [...names] : [];
  const values = new Map<string, T>();
  for (const [name, input] of entries) {
    const index = input.indexIn(known, kind, name);
    if (input.given) values.set(name, read(input, index));
  }
  return values;
}

/** The `parameters`, `initial` and `order` among a call's options. */
export function readInputs(system: System, options: Input): Inputs {
  checkNotMisplaced(options.get('parameters'), writtenOf(system));
  const parameter = (input: Input): number | Schedule =>
    input.isRecord
      ? readSchedule(input.only(SCHEDULE_KEYS), system.calendar)
      : input.time(system.calendar, 'a finite number or a schedule');
  const start = (input: Input, i: number): number =>
    isCount(system, i) ? input.number('a finite number, 0 or more', (x) => x >= 0) : input.number();
  const orders = readOrders(system, options.get('order'));
  const blocks = system.strata?.blocks;
  if (blocks) {
    const parameters = readCells(system, options.get('parameters'), 'parameter', parameter);
    const initial = readCells(system, options.get('initial'), 'compartment', (it, name) =>
      start(it, blocks.get(name)?.first as number),
    );
    return { parameters, initial, orders };
  }
  return {
    parameters: readByName(
      options.get('parameters'),
      system.parameters.keys(),
      'parameter',
      parameter,
    ),
    initial: readByName(options.get('initial'), system.compartments, 'compartment', start),
    orders,
  };
}

/** What a constant is, for messages, and what it must be. */
interface Constant {
  readonly what: string;
  readonly path: Path;
  readonly accept?: (value: number) => boolean;
  readonly rule?: string;
}

/** What is known so far. Cells share their sums over groups, which `done` keeps. */
interface Known extends Pick<Scenario, 'system' | 'values'> {
  readonly done?: Map<Expr, number>;
}

function compute(
  expr: Expr,
  { system, values, done }: Known,
  { what, path, accept, rule }: Constant,
): number {
  const fail = (problem: string): never => {
    throw new EpifracError('invalid-model', `${capitalize(what)} ${problem}`, { path });
  };
  const remedy = path[0] === 'parameters' ? 'Move it to "definitions".' : 'Use a constant there.';
  const valueOf = (used: string): number =>
    values.get(used) ?? fail(`uses ${used}, which is a schedule. ${remedy}`);
  const value = evaluate(expr, valueOf, system, done);
  if (!Number.isFinite(value)) fail(`comes out as ${value}. Check the values that it uses.`);
  return accept?.(value) === false ? fail(`is ${value}. ${rule}`) : value;
}

function timingOf(event: Event, known: Known): Timing {
  const read = (expr: Expr, key: string, rules: Pick<Constant, 'accept' | 'rule'> = {}): number =>
    compute(expr, known, {
      what: `the "${key}" of ${quote(event.name)}`,
      path: ['events', event.origin, key],
      ...rules,
    });
  const { at, every, after } = event;
  return {
    at: at.map((time) => read(time, 'at')),
    every: every
      ? read(every, 'every', { accept: (x) => x > 0, rule: 'It must be above 0.' })
      : Infinity,
    after: after
      ? read(after, 'after', { accept: (x) => x >= 0, rule: 'It must be 0 or more.' })
      : 0,
  };
}

/** Applies a call's inputs. Derived values follow them. */
export function scenarioOf(system: System, inputs: Inputs): Scenario {
  const values = new Map<string, number>();
  const schedules = new Map<string, Schedule>();
  const [{ strata }, { orders }] = [system, inputs];
  const known = { system, values, done: strata && new Map<Expr, number>() };
  for (const [name, matrix] of strata ? matricesWith(strata, inputs.parameters) : [])
    values.set(name, asValue(matrix));
  if (system.usesOrder) {
    if (orders.some((order) => order !== orders[0])) {
      const problem =
        'The compartments have different orders, so "order" in an expression has no value.';
      const remedy = 'Use one order for all, or a parameter in its place.';
      throw new EpifracError('unsupported', `${problem} ${remedy}`, { path: ['order'] });
    }
    values.set('order', orders[0]);
  }
  for (const [name, own] of system.parameters) {
    const value = inputs.parameters.get(name) ?? own;
    if (typeof value === 'number') values.set(name, value);
    else if (isSchedule(value)) schedules.set(name, value);
    else if (value.op === 'number') values.set(name, value.value);
    else
      values.set(
        name,
        compute(value, known, {
          what: `the parameter ${name}`,
          path: ['parameters', baseOf(name)],
        }),
      );
  }
  for (const travel of strata?.travels ?? [])
    travel.check((expr) => evaluate(expr, (name) => values.get(name) ?? NaN, system));
  const initial = new Float64Array(system.compartments.length);
  system.compartments.forEach((name, i) => {
    initial[i] =
      inputs.initial.get(name) ??
      compute(system.initial[i], known, {
        what: `the initial value of ${name}`,
        path: ['compartments', baseOf(name)],
        accept: (value) => value >= 0 || !isCount(system, i),
        rule: 'In a model with flows it must be 0 or more.',
      });
  });
  const timings = system.events.map((event) => timingOf(event, known));
  return { system, values, schedules, initial, orders, timings };
}

/** The value of a constant parameter, which may be a cell of a matrix that is data. */
export function parameterValue({ system, values }: Scenario, name: string): number | undefined {
  const place = system.strata && placeOfCell(system.strata, name);
  return place === undefined
    ? values.get(name)
    : asVector(values.get(baseOf(name)) as number)[place];
}

/** The scenario with its own numbers in each `change` that is an expression. Its equations need none. */
export function withAmounts(scenario: Scenario): Scenario {
  const { system } = scenario;
  const { flows } = system;
  if (!flows?.some(({ amounts }) => amounts)) return scenario;
  const changes = flows.map(({ change, amounts, label, origin }) => {
    const place = { what: `the change of ${label}`, path: ['flows', origin, 'change'] };
    const computed = [...(amounts ?? [])].map(
      ([i, by]) => [i, compute(by, scenario, place)] as const,
    );
    return [...new Map([...change, ...computed])].filter(([, amount]) => amount !== 0);
  });
  const build = (): Partial<System> => ({
    flows: flows.map((flow, j) => withChange(flow, new Map(changes[j]))),
  });
  return { ...scenario, system: variantOf(system, `changes ${changes.join(' ')}`, build) };
}

/** The scenario of a call's `parameters`, `initial` and `order`. */
export const readScenario = (system: System, options: Input): Scenario =>
  withAmounts(scenarioOf(system, readInputs(system, options)));
