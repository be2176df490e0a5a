import { rangeOf } from '../model/notes.js';
import { parameterValue } from '../model/scenario.js';
import { cellsOf } from '../model/strata/overrides.js';
import { brief, quote } from '../model/wording.js';
import { attempt } from './refusal.js';
import { findNegative, trialSigns } from './signs.js';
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
  /** The values in the range, or at its ends, past which the model makes no sense. */
  readonly limits: readonly Limit[];
}

export interface Limit {
  readonly value: number;
  readonly side: 'below' | 'above';
  /** What goes wrong there, as a sentence. */
  readonly reason: string;
}

const BISECTIONS = 100;

/** Looks from a value that makes sense towards each end, for where a rate turns negative or the model is undefined. */
function findLimits(
  study: Study,
  parameter: string,
  cells: readonly string[],
  own: number,
  ends: readonly [min: number, max: number],
): Limit[] {
  const signsAt = (value: number, reasons?: string[]): number[] | null =>
    attempt(
      () => trialSigns(study, study.scenarioWith(cells.map((cell) => [cell, value]))),
      reasons,
    );
  const soundness = (signs: number[] | null): number =>
    signs?.filter((it) => it === 0).length ?? -1;
  const [atOwn, atZero] = [signsAt(own), signsAt(0)];
  // The parameter's own value may itself be past a limit.
  const isPast = !atOwn || (atOwn.includes(1) && soundness(atZero) > soundness(atOwn));
  const [anchor, usual] = isPast ? [0, atZero] : [own, atOwn];
  const faultAt = (value: number): string | undefined => {
    const reasons: string[] = [];
    const signs = signsAt(value, reasons);
    if (!signs) return `the model is not defined. ${reasons[0]}`;
    return findNegative(study, (q) => usual?.[q] === 0 && signs[q] === 1);
  };
  return (['below', 'above'] as const).flatMap((side, k) => {
    if (!usual || (side === 'below' ? ends[k] > anchor : ends[k] < anchor)) return [];
    const limit = (value: number, past: number): Limit[] => {
      const fault = faultAt(past);
      return fault
        ? [{ value, side, reason: `With ${parameter} ${side} ${brief(value)}, ${fault}` }]
        : [];
    };
    // An end itself may be undefined, as a duration of 0 is.
    const outward = (k === 0 ? -1e-9 : 1e-9) * (Math.abs(ends[k] - anchor) || 1);
    let [good, bad] = [anchor, ends[k] - outward];
    if (!faultAt(bad)) return limit(ends[k], ends[k] + outward);
    for (let step = 0; step < BISECTIONS; step++) {
      const middle = (good + bad) / 2;
      if (middle === good || middle === bad) break;
      if (faultAt(middle)) bad = middle;
      else good = middle;
    }
    return limit(Math.abs(good) < 1e-20 * Math.abs(anchor) ? 0 : good, bad);
  });
}

/**
 * The parameter to vary, and its range. An end that neither the call nor the model gives lies at 0
 * or at `reach` times the parameter's value, or else where the model stops making sense. An end that is
 * given past that point adds a warning to the study.
 */
export function readRange(study: Study, reach: number): ParameterRange {
  const { options, system, scenario, model } = study;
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
  const notes = rangeOf(model, parameter);
  const [low, high] = (['min', 'max'] as const).map(
    (end) => options.get(end).optional((it) => it.time(scenario.system.calendar)) ?? notes[end],
  );
  const far = reach * (value || 1);
  let [min, max] = [low ?? Math.min(0, far), high ?? Math.max(0, far)];
  if (!(min < max && max - min < Infinity)) {
    options
      .get('max')
      .fail(`The range of ${parameter} is from ${min} to ${max}. Give a "min" below a "max".`);
  }
  const limits = findLimits(study, parameter, cells, value ?? min, [min, max]);
  for (const { value: limit, side, reason } of limits) {
    const isInside = limit > min && limit < max;
    if (isInside && side === 'below' && low === undefined) min = limit;
    else if (isInside && side === 'above' && high === undefined) max = limit;
    else if (side === 'below' ? limit > min : limit < max)
      study.caveats.push(`${reason} What is found there has no meaning for an epidemic.`);
  }
  return { parameter, cells, min, max, current: value ?? (min + max) / 2, limits };
}
