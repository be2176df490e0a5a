import { parameterValue } from '../model/scenario.js';
import type { ParameterNotes } from '../model/spec.js';
import { baseOf } from '../model/strata/axes.js';
import { cellsOf } from '../model/strata/overrides.js';
import { quote } from '../model/wording.js';
import type { Study } from './study.js';

export const RANGE_OPTIONS: readonly string[] = ['parameter', 'min', 'max'];

export interface ParameterRange {
  readonly parameter: string;
  /** The cells that it stands for, which all take the same value. */
  readonly cells: readonly string[];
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
  const input = options.get('parameter');
  const parameter = input.text();
  const cells = cellsOf(system, parameter, 'parameter', input);
  const value = parameterValue(scenario, cells[0]);
  const other = cells.find((cell) => parameterValue(scenario, cell) !== value);
  if (other !== undefined) {
    input.fail(
      `${quote(parameter)} has no single value to vary, since ${cells[0]} and ${other} differ. Name one ` +
        'cell, or multiply the table by a new parameter of 1 in the model, and vary that.',
    );
  }
  const written = baseOf(parameter);
  const spec: unknown = Object.entries(model.parameters).find(([name]) => name === written)?.[1];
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
  return { parameter, cells, min, max, current: value ?? (min + max) / 2 };
}
