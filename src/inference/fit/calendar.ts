// Turns a column of dates or numbers into a model's time.
import { withDayCount, type Dated, type DayCount } from '../../io/calendar.js';
import { customaryOrders, formatDate, readDate } from '../../io/table/dates.js';
import { textError } from '../../io/table/lookup.js';
import { unitOf } from '../../io/table/names.js';
import type { Table, TableColumn } from '../../io/table/table.js';
import { addMonths, calendarOf, DAY, timeOf, type Calendar } from '../../model/calendar.js';
import { systemOf } from '../../model/define.js';
import type { Input } from '../../model/input.js';
import type { Model } from '../../model/spec.js';
import { quote } from '../../model/wording.js';
import { SAME_PERIOD, type Period } from './periods.js';

/** The times of a table's rows, and what its counts cover. */
export interface Clock extends Pick<Dated, 'start' | 'dayCount'> {
  readonly times: readonly (number | null)[];
  /** The time of the running total before the first row, if the table left that out. */
  readonly since?: number;
  readonly calendar?: Calendar;
  /** The time that each count covers, if that is known. */
  readonly period?: Period;
  /** Whether that time follows the row's own, as for a week's label. Otherwise it ends there. */
  readonly isLabel?: boolean;
  /** A calendar month, if the dates are whole months apart. */
  readonly month?: Period;
  /** What the user can move to start the run sooner or later. */
  readonly origin: string;
  readonly warnings: string[];
}

const FROM = '"from" (--from)';
const START = '"start" (--start)';
const LABEL_DAYS = { day: 1, week: 7 } as const;
/** A daily report comes within this time of its usual hour, on all but this share of the days. */
const USUAL_HOUR = { within: DAY / 8, but: 0.1 } as const;

function readStart(input: Input): number {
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

const dayOfMonth = (date: number): number => new Date(date).getUTCDate();
const midnightOf = (date: number): number => Math.floor(date / DAY) * DAY;

/** Whether the dates are all on one day of the month, or all on the last. */
const areMonthly = (dates: readonly number[]): boolean =>
  dates.every((date) => date % DAY === 0) &&
  (dates.every((date) => dayOfMonth(date) === dayOfMonth(dates[0])) ||
    dates.every((date) => dayOfMonth(date + DAY) === 1));

/** The day of each date, if the dates are the stamps of reports: one a day at most, at about one hour. */
function daysOfReports(dates: readonly number[]): number[] | undefined {
  if (dates.every((date) => date % DAY === 0)) return undefined;
  const stamps = [...new Set(dates)];
  const hours = Float64Array.from(stamps, (date) => date - midnightOf(date)).sort();
  const hour = hours[hours.length >> 1];
  // Summer time can carry a stamp across midnight, so the nearest usual hour tells its day.
  const nearest = (date: number): number => Math.round((date - hour) / DAY) * DAY;
  const isUsual = (date: number): boolean =>
    Math.abs(date - hour - nearest(date)) <= USUAL_HOUR.within;
  const dayOf = (date: number): number => (isUsual(date) ? nearest(date) : midnightOf(date));
  const unusual = stamps.filter((date) => !isUsual(date)).length;
  const isDaily = new Set(stamps.map(dayOf)).size === stamps.length;
  return isDaily && unusual <= USUAL_HOUR.but * stamps.length ? dates.map(dayOf) : undefined;
}

/** The date that is `length` units before the first, in whole months or days if it is nearly so. */
function dateBefore(first: number, length: number, unit: Calendar, isMonthly: boolean): number {
  const months = length * (unit.months ?? NaN);
  const isWhole = (x: number): boolean => Math.abs(x - Math.round(x)) <= SAME_PERIOD * x;
  if (isMonthly && isWhole(months)) return addMonths(first, -Math.round(months));
  const days = (length * unit.length) / DAY;
  return first - Math.round(DAY * (isWhole(days) ? Math.round(days) : days));
}

/** The date of t = 0, if the model or the options give one. */
function givenStart(model: Model, input: Input): number | undefined {
  const start = input.optional(readStart);
  if (model.start === undefined) return start;
  const own = systemOf(model).calendar?.start;
  if (start === undefined || start === own) return own;
  const problem = `The model has its own "start", ${formatDate(own as number)}, from which its dates count.`;
  return input.fail(`${problem} To begin the run on another date, give that as ${FROM}.`);
}

function readDates(
  column: TableColumn & { kind: 'date' },
  options: Input,
  model: Model,
  hasCounts: boolean,
  length?: number,
  since?: number | string,
): Clock {
  const { timeUnit } = model;
  const unit =
    calendarOf(0, timeUnit) ??
    options
      .get('time')
      .fail(
        `Dates cannot be counted in the model's "timeUnit", ${quote(timeUnit as string)}. Use one of second, minute, hour, day, week, month, quarter, year, or give the times as numbers.`,
        'unsupported',
      );
  const isOwn = model.start !== undefined;
  const warnings: string[] = [];
  if (!timeUnit && !isOwn)
    warnings.push('The model has no "timeUnit", so dates are counted in days.');

  const given = givenStart(model, options.get('start'));
  const stamps = column.values.flatMap((date) => (date === null ? [] : Date.parse(date)));
  const days = unit.length >= DAY && (given ?? 0) % DAY === 0 ? daysOfReports(stamps) : undefined;
  if (days && given !== undefined) {
    warnings.push(
      `The times of day in ${quote(column.name)} are left out, so its rows are whole days from the start. To keep them, give "start" a time of day.`,
    );
  }
  const dates = days ?? stamps;
  const first = dates.reduce((a, b) => Math.min(a, b));
  const isMonthly = areMonthly(dates);

  let label = hasCounts ? column.period : undefined;
  const before = label === 'month' ? addMonths(first, -1) : first - LABEL_DAYS.week * DAY;
  if (label && label !== 'day' && given === before && !isOwn && length === undefined) {
    warnings.push(
      `"start" is one ${label} before the first row, so each count covers the ${label} before its label. For the ${label} that it names, leave out ${START}, or give the model a "start".`,
    );
    label = undefined;
  }
  const start = given ?? (length && !label ? dateBefore(first, length, unit, isMonthly) : first);
  const isEven = areMonthly([start, ...dates]) && (label ?? 'month') === 'month';
  const dayCount: DayCount | undefined =
    isOwn || !unit.months ? undefined : isEven ? 'equal-months' : 'equal-days';
  const calendar = withDayCount({ ...unit, start }, dayCount);
  const time = (date: number): number => {
    const [t, steps = 1] = [timeOf(calendar, date), calendar.steps];
    // From 28 February a month leads to the 28th here, and for `addMonths` to the last day.
    return dayCount === 'equal-months' ? Math.round(t * steps) / steps : t;
  };
  const month = { calendar, months: 1 };
  const named = label && (label === 'month' ? month : { calendar, days: LABEL_DAYS[label] });
  const earlier = (stamp: number): number => {
    const date = days ? days[0] - Math.round((stamps[0] - stamp) / DAY) * DAY : stamp;
    return areMonthly([date, ...dates]) ? time(date) : timeOf(calendar, date);
  };
  let next = 0;
  return {
    times: column.values.map((date) => (date === null ? null : time(dates[next++]))),
    since: typeof since === 'string' ? earlier(Date.parse(since)) : undefined,
    start: formatDate(start),
    dayCount,
    calendar,
    period: length === undefined ? named : { length },
    isLabel: label !== undefined,
    month: isMonthly ? month : undefined,
    origin: isOwn ? FROM : START,
    warnings,
  };
}

/** A warning of numbers whose column is named for another unit than the model's. */
function unitWarnings(name: string, { timeUnit, start }: Model): string[] {
  const unit = unitOf(name) ?? unitOf(name.replace(/s\b/gi, ''));
  if (!unit || unit === 'date' || (timeUnit ?? start) === undefined) return [];
  const [named, own] = [unit, timeUnit].map((it) => calendarOf(0, it)?.length);
  if (named === undefined || own === undefined || named === own) return [];
  const dates =
    unit === 'week' || unit === 'month'
      ? `, or name a column of years too, as in --time ${quote(`year,${name}`)}`
      : '';
  return [
    `The column ${quote(name)} is named for ${unit}s, but its numbers are taken in the model's "timeUnit", ${quote(timeUnit ?? 'day')}. If they are ${unit}s, set "timeUnit" to ${unit} and give the rates per ${unit}, or write the times as dates or in the model's unit${dates}.`,
  ];
}

/** @param hasCounts Whether an incidence is observed. */
export function readClock(
  table: Table,
  column: TableColumn,
  options: Input,
  model: Model,
  hasCounts: boolean,
): Clock {
  if (column.kind === 'text') throw textError(table, column, true);
  const [start, period] = [options.get('start'), options.get('period')];
  const length = period.optional((it) => it.positive());
  if (period.given && !hasCounts) {
    const problem = '"period" is the time that a count covers, but no column is an incidence.';
    period.fail(`${problem} Leave it out, or observe one, as in incidence(infection).`);
  }
  const isOwnTime = column.name === (table.time ?? table.columns[0].name);
  const since = isOwnTime ? table.rises?.since : undefined;
  if (column.kind === 'date') return readDates(column, options, model, hasCounts, length, since);
  if (start.given) {
    const problem = `"start" is for dates, but the column ${quote(column.name)} holds numbers.`;
    start.fail(`${problem} Give the time at which the run starts as "from".`);
  }
  const { calendar } = systemOf(model);
  return {
    times: column.values,
    since: typeof since === 'number' ? since : undefined,
    start: calendar && formatDate(calendar.start),
    calendar,
    period: length === undefined ? undefined : { length },
    origin: FROM,
    warnings: unitWarnings(column.name, model),
  };
}
