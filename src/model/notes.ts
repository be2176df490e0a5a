// What a model says of a parameter beside its value.
import { readIso } from './dates.js';
import { systemOf } from './define.js';
import { Input } from './input.js';
import type { ModelSpec } from './spec.js';
import { baseOf } from './strata/axes.js';

/** A parameter, or the table of a cell, in its long form. */
function entryOf({ parameters = {} }: ModelSpec, name: string): Input {
  const entry = Input.model(parameters).get(baseOf(name));
  return entry.isRecord ? entry : Input.model({ value: entry.value });
}

/** A parameter's own `min` and `max`, as numbers. */
export function rangeOf(model: ModelSpec, name: string): { min?: number; max?: number } {
  const [entry, { calendar }] = [entryOf(model, name), systemOf(model)];
  const [min, max] = ['min', 'max'].map((end) =>
    entry.get(end).optional((it) => it.time(calendar)),
  );
  return { min, max };
}

/** Whether a value is a date, or is a list or an object that holds one. */
export const hasDate = (value: unknown): boolean =>
  !Number.isNaN(readIso(value)) ||
  (typeof value === 'object' && value !== null && Object.values(value).some(hasDate));

/** Whether a parameter's value or range is written as a date. */
export function isDateParameter(model: ModelSpec, name: string): boolean {
  const entry = entryOf(model, name);
  return ['value', 'values', 'min', 'max'].some((key) => hasDate(entry.get(key).value));
}
