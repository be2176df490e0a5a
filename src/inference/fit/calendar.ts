// Turns dates into a model's time.
import { customaryOrders, DAY, formatDate, readDate } from '../../io/table/dates.js';
import type { Input } from '../../model/input.js';
import { list, quote } from '../../model/wording.js';

const YEAR = 365.25 * DAY;

/** Each unit's length in milliseconds, and in months if it is a whole number of those. */
const UNITS = new Map<string, readonly [length: number, months?: number]>([
  ['second', [1000]],
  ['minute', [60_000]],
  ['hour', [DAY / 24]],
  ['day', [DAY]],
  ['week', [7 * DAY]],
  ['month', [YEAR / 12, 1]],
  ['quarter', [YEAR / 4, 3]],
  ['year', [YEAR, 12]],
]);

const SHORT = new Map(
  Object.entries({
    h: 'hour',
    hr: 'hour',
    d: 'day',
    wk: 'week',
    mo: 'month',
    y: 'year',
    yr: 'year',
  }),
);

export function readStart(input: Input): number {
  const { value } = input;
  if (value instanceof Date && Number.isFinite(value.getTime())) return value.getTime();
  const text = typeof value === 'string' ? value.trim() : '';
  const readings = new Set(customaryOrders(text).flatMap((order) => readDate(text, order) ?? []));
  if (readings.size === 0) input.expected('a date, such as 2020-03-01');
  const [first, second] = readings;
  if (second === undefined) return first;
  const problem = `${input.label} may be ${formatDate(first)} or ${formatDate(second)}.`;
  return input.fail(`${problem} Write it as one of those.`, 'ambiguous-data');
}

const monthOf = (date: Date): number => 12 * date.getUTCFullYear() + date.getUTCMonth();
const dayOfMonth = (time: number): number => new Date(time).getUTCDate();

/** Whether the dates are all on one day of the month, or all on the last. */
const areMonthly = (dates: readonly number[]): boolean =>
  dates.every((date) => date % DAY === 0) &&
  (dates.every((date) => dayOfMonth(date) === dayOfMonth(dates[0])) ||
    dates.every((date) => dayOfMonth(date + DAY) === 1));

/**
 * The time from `start` to each date. Monthly dates are whole months apart, whatever their days;
 * otherwise a year has 365.25 days, so that every day is as long as every other.
 */
export function elapsed(
  dates: readonly number[],
  start: number,
  timeUnit: string,
  input: Input,
): number[] {
  const word = timeUnit
    .normalize('NFKC')
    .trim()
    .toLowerCase()
    .replace(/s?\.?$/, '');
  const unit = UNITS.get(SHORT.get(word) ?? word);
  if (!unit) {
    const problem = `Dates cannot be counted in the model's "timeUnit", ${quote(timeUnit)}.`;
    input.fail(
      `${problem} Use one of ${list([...UNITS.keys()])}, or give the times as numbers.`,
      'unsupported',
    );
  }
  const [length, months] = unit;
  if (!months || !areMonthly([start, ...dates]))
    return dates.map((date) => (date - start) / length);
  return dates.map((date) => (monthOf(new Date(date)) - monthOf(new Date(start))) / months);
}
