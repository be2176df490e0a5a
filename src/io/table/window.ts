// The times from `first` to `last`.
import type { Input } from '../../model/input.js';
import { numberIn } from '../../model/quoted-numbers.js';
import { quote } from '../../model/wording.js';
import { customaryOrders, DAY, formatDate, isMonth, midnight, readDate } from './dates.js';
import type { Settings } from './options.js';
import { pairIn } from './periods.js';
import type { DateColumn, Period, TableColumn } from './table.js';
import { noSuchWeek, weekIn, weekStart } from './weeks.js';

/** Whether a time is kept. A date is in milliseconds. */
export type Window = (time: number) => boolean;

/** The first day of the period after the one that starts at `time`. */
export function nextPeriod(time: number, period: Period): number {
  if (period !== 'month') return time + (period === 'week' ? 7 : 1) * DAY;
  const date = new Date(time);
  return date.setUTCMonth(date.getUTCMonth() + 1);
}

/** The first and the last instant of a year, month, week, day or time. */
function spanOf(input: Input, column: DateColumn, settings: Settings): number[] {
  const { value } = input;
  const isDate = value instanceof Date && Number.isFinite(value.getTime());
  const text = isDate ? formatDate(value.getTime()) : String(value).trim();
  const flag = `${input.label} (--${input.path[0]})`;
  const whole = (start: number, period: Period): number[] => [start, nextPeriod(start, period) - 1];
  if (/^\d{4}$/.test(text))
    return [midnight(text, 1, 1) as number, (midnight(text, 12, 31) as number) + DAY - 1];

  const label = text.replace(/^(\d{4})[, ]?(\d\d?)$/, '$1-$2');
  const week = weekIn(text) ?? (column.period === 'week' ? pairIn(label) : undefined);
  if (week) {
    const onSunday =
      column.period === 'week' && new Date(column.values.find(Boolean) ?? 0).getUTCDay() === 0;
    const start = weekStart(week, settings.weeks ?? (onSunday ? 'mmwr' : 'iso'));
    return start === undefined
      ? input.fail(`${quote(text)} in ${flag} ${noSuchWeek(week)}`)
      : whole(start, 'week');
  }
  const orders = settings.dateOrder ? [settings.dateOrder] : customaryOrders(label);
  const [time, rival] = new Set(orders.flatMap((order) => readDate(label, order) ?? []));
  if (time === undefined) {
    const wanted = 'a date such as 2020-03-01, or a week such as 2020-W10';
    input.fail(
      `The column ${quote(column.name)} holds dates, so ${flag} must be ${wanted}, but it is ${quote(text)}.`,
    );
  }
  if (rival !== undefined) {
    const problem = `${flag} may be ${formatDate(time)} or ${formatDate(rival)}.`;
    input.fail(`${problem} Write it as one of those.`, 'ambiguous-data');
  }
  return text.includes(':') ? [time, time] : whole(time, isMonth(label) ? 'month' : 'day');
}

export function readWindow(column: TableColumn, settings: Settings): Window {
  const [first = -Infinity, last = Infinity] = ['first', 'last'].map((key, end) =>
    settings.input.get(key).optional((input) => {
      if (column.kind === 'date') return spanOf(input, column, settings)[end];
      const number = numberIn(String(input.value));
      if (number !== undefined) return number;
      const problem = `The column ${quote(column.name)} holds numbers, so "${key}" (--${key}) must be one.`;
      return input.fail(
        `${problem} If other columns hold the times, name them in "time" (--time).`,
      );
    }),
  );
  if (first > last)
    settings.input.get('first').fail('"first" (--first) is after "last" (--last). Swap them.');
  return (time) => time >= first && time <= last;
}
