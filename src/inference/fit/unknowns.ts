// What a fit estimates, with first guesses and bounds.
import { checkLimit } from '../../limits.js';
import type { Input } from '../../model/input.js';
import type { Model, ParameterNotes } from '../../model/spec.js';
import { baseOf } from '../../model/strata/axes.js';
import type { System } from '../../model/system.js';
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

export function readVariables(system: System, input: Input): Variable[] {
  if (!input.isList || input.items().length === 0) {
    input.expected('a list of names, such as ["beta", "gamma"]');
  }
  const items = input.items();
  checkLimit(items.length, INFERENCE_LIMITS.estimates, 'estimates', 'Fix some of them.');
  const variables = items.map((item) => readVariable(system, item, item.text()));
  checkDistinct(variables, items);
  const count = variables.reduce((sum, { cells }) => sum + cells.length, 0);
  checkLimit(count, INFERENCE_LIMITS.estimates, 'estimates', 'Pick some cells of each table.');
  return variables.flatMap(({ option, cells }) =>
    cells.map((name) => ({ name, option, cells: [name] })),
  );
}

/** The estimates that a name stands for: itself, or those among the cells that it picks. */
export function estimatesIn(
  system: System,
  estimates: readonly string[],
  input: Input,
  name = input.text(),
): string[] {
  const isTable = system.strata && estimates.some((it) => baseOf(it) === baseOf(name));
  const cells = new Set(isTable ? readVariable(system, input, name).cells : []);
  const found = estimates.filter((it) => cells.has(it));
  return found.length > 0 ? found : [estimates[input.indexIn(estimates, 'estimate', name)]];
}

function guessOf(variable: Variable, { base, inputs: { orders } }: Runner, input: Input): number {
  const { name, option } = variable;
  if (option === 'order') {
    if (orders.every((order) => order === orders[0])) return orders[0];
    const problem = 'The compartments have different orders, and a fit estimates one for all.';
    input.fail(`${problem} Give one number as "order", for a first guess.`, 'unsupported');
  }
  const remedy = 'Write it with constants, as in if(t < 30, before, after), and estimate those.';
  return (
    valuesOf(variable, base)[0] ??
    input.fail(`The parameter ${name} is a schedule. ${remedy}`, 'unsupported')
  );
}

/** A side of a parameter's own range does not hold if the first guess is beyond it. */
function defaultRange({ name, option }: Variable, guess: number, model: Model): [number, number] {
  if (option === 'order') return [Math.min(guess, LOWEST_ORDER), 1];
  const notes: ParameterNotes = option === 'parameters' ? model.parameters[baseOf(name)] : {};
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
    const value = it.value === Infinity || it.value === -Infinity ? it.value : it.number();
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
  // Where names overlap, the one that picks more labels holds.
  const entries = options.get('bounds').entries();
  for (const [name, input] of entries.sort(([a], [b]) => a.split('[').length - b.split('[').length))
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
