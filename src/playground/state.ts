// The settings together with the model that their text describes.
import { timeColumns } from '../csv/layouts.js';
import { defineModel, EpifracError, parseModel, simulate, type Model } from '../index.js';
import { PLAYGROUND_LIMITS } from './limits.js';
import type { Numbers, Settings } from './settings.js';

export type ParsedModel =
  | { readonly model: Model; readonly error?: undefined }
  | { readonly model?: undefined; readonly error: EpifracError };

export type State = ParsedModel & { readonly settings: Settings };

export function readModel(text: string): ParsedModel {
  const limit = PLAYGROUND_LIMITS.modelText;
  if (text.length > limit) {
    const problem = `The playground takes a model of up to ${limit.toLocaleString('en')} characters.`;
    const remedy = 'Run a larger one with the command or the library.';
    return { error: new EpifracError('limit-exceeded', `${problem} ${remedy}`) };
  }
  try {
    return { model: parseModel(text) };
  } catch (error) {
    if (error instanceof EpifracError) return { error };
    throw error;
  }
}

/** An own property: a name such as `constructor` must not find the prototype's. */
export const own = <T>(record: Readonly<Record<string, T>>, name: string): T | undefined =>
  Object.hasOwn(record, name) ? record[name] : undefined;

/** The name in `I[child]`. */
export const baseOf = (name: string): string => name.split('[')[0];

/** The parameters that have a value for each group, and those that are computed from such. */
export function splitParameters({ parameters }: Model): Set<string> {
  const entries = Object.entries(parameters);
  const split = new Set(entries.flatMap(([name, it]) => ('by' in it ? name : [])));
  // A set's loop also visits what is added on the way.
  for (const used of split)
    for (const [name, it] of entries)
      if ('value' in it && namesIn(it.value).includes(used)) split.add(name);
  return split;
}

export const namesIn = (expression: number | string): string[] =>
  String(expression).split(/[^\p{L}\p{N}\p{M}_]+/u);

/** Whether a parameter is written with dates. */
export const isDate = (parameter: unknown): boolean =>
  /"\d{4}-\d\d-\d\d[^"]{0,14}"/.test(JSON.stringify(parameter) ?? '');

/** Drops each override whose value was edited in the text, so that the edit takes effect. */
export function afterEdit(settings: Settings, before: Model | undefined, after: Model): Settings {
  const isKept = (part: (model: Model) => unknown): boolean =>
    JSON.stringify(part(before ?? after)) === JSON.stringify(part(after));
  // A date stands for another time once the start or the unit has changed.
  const clockOf = ({ start, timeUnit }: Model): unknown => start && [start, timeUnit];
  const keep = (overrides: Numbers, section: 'parameters' | 'compartments'): Numbers =>
    Object.fromEntries(
      Object.entries(overrides).filter(
        ([key]) =>
          Object.hasOwn(after[section], baseOf(key)) &&
          isKept((it) => [
            own<unknown>(it[section], baseOf(key)),
            isDate(own<unknown>(it[section], baseOf(key))) && clockOf(it),
            key === baseOf(key) || it.strata,
          ]),
      ),
    );
  return {
    ...settings,
    parameters: keep(settings.parameters, 'parameters'),
    initial: keep(settings.initial, 'compartments'),
    order: isKept((model) => model.order) ? settings.order : undefined,
    until: isKept((model) => [model.until, clockOf(model)]) ? settings.until : undefined,
    hidden: settings.hidden.filter((name) => Object.hasOwn(after.compartments, name)),
  };
}

const FALLBACK_HORIZON = 100;
const DEFAULT_STEPS = 5000;

export const horizonOf = (settings: Settings, model: Model): number =>
  settings.until ?? evaluate(model, [model.until ?? FALLBACK_HORIZON], settings)[0];

/** The date of a time, if the model has a start. */
export const dateOf = ({ start, timeUnit }: Model, t: number): string | undefined =>
  timeColumns({ start, timeUnit }, Float64Array.of(t))[1]?.[1][0] as string | undefined;

export const stepOf = (settings: Settings, model: Model): number =>
  settings.step ?? horizonOf(settings, model) / DEFAULT_STEPS;

/** The order at which a view runs. Of several, the highest is the least stable. */
export function orderOf({ view, order, orders }: Settings): number | undefined {
  if (view === 'ode' || view === 'stochastic') return 1;
  return view === 'orders' ? orders.reduce((a, b) => Math.max(a, b), 0) : order;
}

/** The compartments to draw: those that are not hidden, or all if every one is. */
export function shownOf(names: readonly string[], { hidden }: Settings): readonly string[] {
  const shown = names.filter((name) => !hidden.includes(name));
  return shown.length > 0 ? shown : names;
}

/**
 * The values of expressions of a model's plain parameters, found as the initial values of a model that
 * never changes. They are all NaN if one is not finite, which the run itself reports.
 */
export function evaluate(
  model: Model,
  expressions: readonly (number | string)[],
  settings: Settings,
): readonly number[] {
  if (expressions.every((it) => typeof it === 'number')) return expressions;
  const prefix = '_'.repeat(Math.max(1, ...Object.keys(model.parameters).map((it) => it.length)));
  const names = expressions.map((_, i) => prefix + i);
  // An expression may use `order` only where all compartments have the same, so any one will do.
  const { order: written = 1 } = model;
  const order =
    orderOf(settings) ?? (typeof written === 'number' ? written : Object.values(written)[0]);
  const split = splitParameters(model);
  const plain = <T>(values: Readonly<Record<string, T>>): Record<string, T> =>
    Object.fromEntries(Object.entries(values).filter(([name]) => !split.has(baseOf(name))));
  try {
    const constant = defineModel({
      start: model.start,
      timeUnit: model.timeUnit,
      parameters: plain(model.parameters),
      compartments: Object.fromEntries(names.map((name, i) => [name, expressions[i]])),
      equations: Object.fromEntries(names.map((name) => [name, 0])),
    });
    const { series } = simulate(constant, {
      parameters: plain(settings.parameters),
      order,
      times: [0, 1],
      step: 1,
    });
    return names.map((name) => series[name][0]);
  } catch (error) {
    if (!(error instanceof EpifracError)) throw error;
    return expressions.map((it) => (typeof it === 'number' ? it : NaN));
  }
}
