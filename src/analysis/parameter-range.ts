import type { ParameterNotes } from '../model/spec.js';
import type { Study } from './study.js';

export const RANGE_OPTIONS: readonly string[] = ['parameter', 'min', 'max'];

export interface ParameterRange {
  readonly parameter: string;
  readonly min: number;
  readonly max: number;
  /** The parameter's own value; for a schedule, the middle of the range. */
  readonly current: number;
}

/**
 * The parameter to vary, and its range. An end that neither the call nor the model gives lies at 0
 * or at `reach` times the parameter's value.
 */
export function readRange(
  { options, system, scenario, model }: Study,
  reach: number,
): ParameterRange {
  const names = [...system.parameters.keys()];
  const parameter = names[options.get('parameter').indexIn(names, 'parameter')];
  const value = scenario.values.get(parameter);
  const spec: unknown = Object.entries(model.parameters).find(([name]) => name === parameter)?.[1];
  const notes = (typeof spec === 'object' ? spec : {}) as ParameterNotes;
  const [low, high] = (['min', 'max'] as const).map(
    (end) => options.get(end).optional((it) => it.number()) ?? notes[end],
  );
  const far = reach * (value || 1);
  const [min, max] = [low ?? Math.min(0, far), high ?? Math.max(0, far)];
  if (!(min < max && max - min < Infinity)) {
    options
      .get('max')
      .fail(`The range of ${parameter} is from ${min} to ${max}. Give a "min" below a "max".`);
  }
  return { parameter, min, max, current: value ?? (min + max) / 2 };
}
