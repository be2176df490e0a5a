import { calendarOfResult, dateIn, type Dated } from '../../io/calendar.js';
import { brief } from '../../model/wording.js';
import { DISTINCT_COLOURS, pen, type Pen } from '../draw/colours.js';
import type { Figure } from '../draw/figure.js';
import { extent, type Axis, type Values } from '../draw/scale.js';
import type { PlotKind, Settings } from '../options.js';

/** The figures of one kind of result. The first is the default. */
export type Figures = Partial<Record<PlotKind, () => Figure>>;

export interface Labelled extends Dated {
  readonly name?: string;
}

const COUNTED_UNITS =
  /^(second|minute|hour|day|week|fortnight|month|quarter|year|decade|generation)$/;

/** A time unit as a label has it: `days`, but `h` as it is. */
export const inUnits = (unit: string): string => (COUNTED_UNITS.test(unit) ? `${unit}s` : unit);

export const withUnit = (label: string, { timeUnit }: Labelled): string =>
  timeUnit ? `${label} (${inUnits(timeUnit)})` : label;

/** `SIR: what`, or `What` for a model without a name. */
export const titled = ({ name }: Pick<Labelled, 'name'>, what: string): string =>
  name ? `${name}: ${what}` : what.charAt(0).toUpperCase() + what.slice(1);

/** Whether values grow by a steady factor over two decades or more, after a first that may be 0. */
export function isGeometric(values: Values): boolean {
  const last = values.length - 1;
  if (last < 3 || !(values[1] > 0) || values[last] < 99 * (values[0] || values[1])) return false;
  const growth = (i: number): number => Math.log(values[i] / values[i - 1]);
  return [Math.ceil((last + 1) / 2), last].every((i) => Math.abs(growth(i) / growth(2) - 1) < 0.01);
}

/** An axis of dates, if the result has a `start`. Logarithmic time has no round dates, and keeps its numbers. */
export function timeAxis(result: Labelled, t: Values, { logX }: Settings): Axis {
  const [log, { start, timeUnit = 'day' }] = [logX ?? isGeometric(t), result];
  if (start === undefined) return { label: withUnit('Time', result), log, tight: true };
  if (log || extent([t]).some((end) => !dateIn(result, end)))
    return { label: `Time (${inUnits(timeUnit)} since ${start})`, log, tight: true };
  return { label: 'Date', calendar: calendarOfResult(result), tight: true };
}

/** A time as a sentence has it: `on 2020-03-23`, or without a date `at time 28`. */
export function atTime(result: Dated, t: number): string {
  const date = dateIn(result, t);
  return date ? `${date.includes('T') ? 'at' : 'on'} ${date}` : `at time ${brief(t)}`;
}

/** A series in words: where it starts, peaks and ends. */
export function describeSeries(
  name: string,
  result: Dated & { readonly t: Values },
  values: Values,
): string {
  const [min, max] = extent([values]);
  const [first, last] = [values[0], values[values.length - 1]];
  if (!Number.isFinite(first) || !Number.isFinite(last)) return `${name} has missing values.`;
  if (min === max) return `${name} stays at ${brief(max)}.`;
  const when = result.t[Array.prototype.indexOf.call(values, max)];
  const peak =
    max > Math.max(first, last) ? `, peaks at ${brief(max)} ${atTime(result, when)}` : '';
  return `${name} starts at ${brief(first)}${peak} and ends at ${brief(last)}.`;
}

/** Whether one axis would flatten some series into the baseline. */
export function differInScale(series: readonly Values[]): boolean {
  const sizes = series.map((values) => Math.max(...extent([values]).map(Math.abs))).filter(Boolean);
  return Math.max(...sizes) > 100 * Math.min(...sizes);
}

/** A series keeps its colour whichever others are shown, while there are colours enough. */
export const penFor = (
  name: string,
  shown: readonly string[],
  known: readonly string[],
  round = 0,
): Pen =>
  pen((known.length > DISTINCT_COLOURS ? shown : known).indexOf(name) + round * DISTINCT_COLOURS);
