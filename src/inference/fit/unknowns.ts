// What a fit estimates, with first guesses and bounds.
import { formatTime } from '../../io/calendar.js';
import { checkLimit } from '../../limits.js';
import { timeOf } from '../../model/calendar.js';
import { readIso } from '../../model/dates.js';
import type { Input } from '../../model/input.js';
import { rangeOf } from '../../model/notes.js';
import { readInputs, type Inputs } from '../../model/scenario.js';
import { isSchedule, type Schedule } from '../../model/schedule.js';
import type { Model } from '../../model/spec.js';
import { baseOf } from '../../model/strata/axes.js';
import type { System } from '../../model/system.js';
import { brief, list, quote } from '../../model/wording.js';
import { INFERENCE_LIMITS } from '../limits.js';
import type { Runner } from '../runner.js';
import { checkDistinct, isBounded, readVariable, valuesOf, type Variable } from '../variables.js';

export interface Unknown extends Variable {
  readonly guess: number;
  readonly min: number;
  readonly max: number;
}

/** Below this order a model hardly moves after its first instant. */
const LOWEST_ORDER = 0.05;

/** Whether a bound is the end of what makes sense, and not a choice. */
export const isNatural = ({ option }: Unknown, bound: number): boolean =>
  bound === (option === 'order' ? 1 : 0);

/** A name such as `beta@14` or `beta@2020-03-23` stands for the value that a schedule has at one of its times. */
function splitAtTime(name: string): [whole: string, time?: string] {
  const match = /^(.*)@([^\]@]*)$/s.exec(name);
  return match ? [match[1].trim(), match[2].trim()] : [name];
}

/** The time that a label stands for; NaN if there is none. */
function timeIn({ calendar }: System, label = ''): number {
  const date = readIso(label);
  return calendar && !Number.isNaN(date) ? timeOf(calendar, date) : label ? Number(label) : NaN;
}

/** A schedule's times as text: dates if they all are, or else six digits if those tell them apart. */
function labelsOf(system: System, { times }: Schedule): string[] {
  const { calendar } = system;
  const dates = Array.from(times, (time) => (calendar && formatTime(calendar, time)) ?? '');
  if (dates.every((date, k) => timeIn(system, date) === times[k])) return dates;
  const short = Array.from(times, (time) => (Number.isInteger(time) ? String(time) : brief(time)));
  return new Set(short).size === times.length ? short : Array.from(times, String);
}

/** A variable for each cell that an item of `estimate` picks, and for each value of a schedule. */
function readItem(system: System, inputs: Inputs, item: Input): Variable[] {
  const [whole, time] = splitAtTime(item.text());
  const { option, cells } = readVariable(system, item, whole);
  return cells.flatMap((cell): Variable[] => {
    const own =
      option === 'parameters' && (inputs.parameters.get(cell) ?? system.parameters.get(cell));
    if (typeof own !== 'object' || !isSchedule(own)) {
      if (time === undefined) return [{ name: cell, option, cells: [cell] }];
      const problem = `${quote(item.text())} in ${item.label} picks a time, but ${cell} is no schedule.`;
      return item.fail(`${problem} Write ${whole}, or give it times and values.`);
    }
    const labels = labelsOf(system, own);
    const all = labels.map((label, place) => ({
      name: `${cell}@${label}`,
      option,
      cells: [cell],
      place,
    }));
    if (time === undefined) return all;
    const isPicked = (label: string, k: number): boolean =>
      [timeIn(system, label), own.times[k]].some((it) => it === timeIn(system, time));
    const problem = `The schedule ${cell} has no time ${quote(time)}, which ${item.label} picks.`;
    return [
      all[labels.findIndex(isPicked)] ??
        item.fail(`${problem} Its times are ${list(labels)}.`, 'unknown-name'),
    ];
  });
}

/** What the option `estimate` names. */
export function readVariables(system: System, options: Input): Variable[] {
  const input = options.get('estimate');
  if (!input.isList || input.items().length === 0) {
    input.expected('a list of names, such as ["beta", "gamma"]');
  }
  const items = input.items();
  checkLimit(items.length, INFERENCE_LIMITS.estimates, 'estimates', 'Fix some of them.');
  const inputs = readInputs(system, options);
  const picked = items.map((item) => readItem(system, inputs, item));
  checkDistinct(
    picked.map((own, i) => ({ name: items[i].text(), cells: own.map(({ name }) => name) })),
    items,
  );
  const variables = picked.flat();
  const remedy = 'Pick some cells of each table, or some times of each schedule.';
  checkLimit(variables.length, INFERENCE_LIMITS.estimates, 'estimates', remedy);
  return variables;
}

/** The estimates that a name stands for: itself, or those among the cells and times that it picks. */
export function estimatesIn(
  system: System,
  estimates: readonly string[],
  input: Input,
  name = input.text(),
): string[] {
  const [whole, time] = splitAtTime(name);
  const parts = estimates.map(splitAtTime);
  const isTable = system.strata && parts.some(([cell]) => baseOf(cell) === baseOf(whole));
  const cells = new Set(isTable ? readVariable(system, input, whole).cells : [whole]);
  const isPicked = ([cell, label]: [string, string?]): boolean =>
    cells.has(cell) && (time === undefined || timeIn(system, time) === timeIn(system, label));
  const found = estimates.filter((_, j) => isPicked(parts[j]));
  return found.length > 0 ? found : [estimates[input.indexIn(estimates, 'estimate', name)]];
}

function guessOf(variable: Variable, { base, inputs: { orders } }: Runner, input: Input): number {
  if (variable.option === 'order') {
    if (orders.every((order) => order === orders[0])) return orders[0];
    const problem = 'The compartments have different orders, and a fit estimates one for all.';
    input.fail(`${problem} Give one number as "order", for a first guess.`, 'unsupported');
  }
  return valuesOf(variable, base)[0] as number;
}

/** A side of a parameter's own range does not hold if the first guess is beyond it. */
function defaultRange({ cells, option }: Variable, guess: number, model: Model): [number, number] {
  if (option === 'order') return [Math.min(guess, LOWEST_ORDER), 1];
  const notes = option === 'parameters' ? rangeOf(model, cells[0]) : {};
  const [least, most] = [guess < 0 ? -Infinity : 0, Infinity];
  const { min = least, max = most } = notes.min === notes.max ? {} : notes;
  return [guess < min ? least : min, guess > max ? most : max];
}

function readRange(
  variable: Variable,
  input: Input,
  own: [number, number],
  system: System,
): [number, number] {
  if (!input.isRecord) input.expected('a range, such as { min: 0, max: 5 }');
  const read = (it: Input): number => {
    if (variable.option === 'order')
      return it.number('from 0 to 1', (x) => x >= 0 && x <= 1) || LOWEST_ORDER;
    const value =
      it.value === Infinity || it.value === -Infinity ? it.value : it.time(system.calendar);
    return isBounded(variable, system) && value < 0 ? it.expected('0 or more') : value;
  };
  const given = ['min', 'max'].map((key) => input.only(['min', 'max']).get(key).optional(read));
  const min = given[0] ?? own[0];
  const max = given[1] ?? (min < own[1] || variable.option === 'order' ? own[1] : Infinity);
  if (min >= max)
    input.fail(`${input.label} runs from ${min} to ${max}. Its "min" must be below its "max".`);
  return [min, max];
}

export function readUnknowns(
  model: Model,
  variables: readonly Variable[],
  runner: Runner,
  options: Input,
): Unknown[] {
  const [system, names] = [runner.model, variables.map(({ name }) => name)];
  const bounds = new Map<string, Input>();
  // Where names overlap, the one that picks more labels or a time holds.
  const picks = ([name]: [string, Input]): number => name.split(/[[@]/).length;
  const entries = options.get('bounds').entries();
  for (const [name, input] of entries.sort((a, b) => picks(a) - picks(b)))
    for (const cell of estimatesIn(system, names, input, name)) bounds.set(cell, input);
  return variables.map((variable) => {
    const guess = guessOf(variable, runner, options.get('estimate'));
    const own = defaultRange(variable, guess, model);
    if (system.strata && isBounded(variable, system)) own[0] = Math.max(own[0], 0);
    const given = bounds.get(variable.name);
    const [min, max] = given ? readRange(variable, given, own, runner.base.system) : own;
    return { ...variable, min, max, guess: Math.min(max, Math.max(min, guess)) };
  });
}
