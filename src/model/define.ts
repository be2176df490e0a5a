import { EpifracError } from '../errors.js';
import { isDateObject, isoOf } from './dates.js';
import { Input } from './input.js';
import { unquoteNumbers, unquoteRanges } from './quoted-numbers.js';
import { readSystem } from './read.js';
import { readScenario } from './scenario.js';
import type { Model, ModelSpec } from './spec.js';
import type { System } from './system.js';
import { quote } from './wording.js';

const systems = new WeakMap<object, System>();

/** A deep, frozen copy of checked data, with typed arrays as lists and dates as text. */
function frozenCopy(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (isDateObject(value)) return isoOf(value);
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    const items = Array.from(value as ArrayLike<unknown>);
    return Object.freeze(items.every(Number.isFinite) ? items : items.map(frozenCopy));
  }
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return Object.freeze(Object.fromEntries(entries.map(([key, item]) => [key, frozenCopy(item)])));
}

/**
 * Checks a model and returns it as frozen plain data, with every parameter in its long form.
 * @throws EpifracError naming the place and a remedy, if anything in it is wrong.
 */
export function defineModel<C extends string>(given: ModelSpec<C>): Model<C> {
  const spec = unquoteRanges(unquoteNumbers(given));
  const { system } = readScenario(readSystem(Input.model(spec)), Input.options({}, []));
  const parameters = Object.entries(spec.parameters ?? {}).map(([name, value]) => [
    name,
    typeof value === 'object' && !isDateObject(value) ? value : { value },
  ]);
  const model = frozenCopy({
    ...spec,
    $schema: undefined,
    parameters: Object.fromEntries(parameters),
  }) as Model<C>;
  systems.set(model, system);
  return model;
}

/** The parsed form of a model. A plain spec, or a model's copy from another thread, is checked anew. */
export function systemOf(model: ModelSpec): System {
  if (typeof model === 'string') {
    const remedy = 'Pass a built-in model such as models.sir, or the result of parseModel(text).';
    throw new EpifracError('invalid-model', `The model is the text ${quote(model)}. ${remedy}`);
  }
  const system = systems.get(model) ?? readSystem(Input.model(unquoteNumbers(model)));
  const isPlain = systems.has(model) || !system.flows?.some(({ amounts }) => amounts);
  return isPlain ? system : readScenario(system, Input.options({}, [])).system;
}
