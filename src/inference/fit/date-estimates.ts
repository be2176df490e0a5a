// Estimates of times, as dates.
import { formatTime } from '../../io/calendar.js';
import { DAY } from '../../model/calendar.js';
import { systemOf } from '../../model/define.js';
import { isDateParameter } from '../../model/notes.js';
import type { ModelSpec } from '../../model/spec.js';
import { brief } from '../../model/wording.js';

/** An estimate and its interval as dates. An end is null where the data sets no limit. */
export interface DateEstimate {
  readonly value: string;
  readonly lower: string | null;
  readonly upper: string | null;
}

/**
 * Those estimates whose parameters are written as dates, if any. Each is the nearest day, so that an
 * estimate a moment before midnight is not a day early.
 */
export function datesOfEstimates(
  model: ModelSpec,
  estimates: Record<string, { value: number; lower: number | null; upper: number | null }>,
): Record<string, DateEstimate> | undefined {
  const { calendar } = systemOf(model);
  const dated = Object.entries(estimates).filter(([name]) => isDateParameter(model, name));
  if (!calendar || dated.length === 0) return undefined;
  const date = (t: number): string => formatTime(calendar, t, DAY / 2) ?? brief(t);
  const end = (t: number | null): string | null => (t === null ? null : date(t));
  return Object.fromEntries(
    dated.map(([name, { value, lower, upper }]) => [
      name,
      { value: date(value), lower: end(lower), upper: end(upper) },
    ]),
  );
}
