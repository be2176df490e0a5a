// Times as dates, for results that have a `start`. The playground's page compiles this file in.
import { addMonths, calendarOf, DAY, type Calendar } from '../model/calendar.js';

/** What a result says of its time. */
export interface Dated {
  readonly start?: string;
  readonly timeUnit?: string;
  readonly dayCount?: DayCount;
}

/** How a fit counts months, quarters or years for a model without a `start`. */
export type DayCount = 'equal-days' | 'equal-months';

/** The calendar with days of one length, or with months of one length. */
export function withDayCount(calendar: Calendar, dayCount?: DayCount): Calendar {
  const { start, length, months } = calendar;
  if (!months || !dayCount) return calendar;
  if (dayCount === 'equal-days') return { start, length };
  return { start, length: length / months, months: 1, steps: months };
}

export function calendarOfResult({ start, timeUnit, dayCount }: Dated): Calendar | undefined {
  const calendar = start === undefined ? undefined : calendarOf(Date.parse(start), timeUnit);
  return calendar && withDayCount(calendar, dayCount);
}

/** The inverse of `timeOf`. It rounds to the millisecond, so that a midnight stays one. */
export function dateAtTime({ start, length, months, steps = 1 }: Calendar, t: number): number {
  if (!months) return Math.round(start + t * length);
  const whole = Math.floor(t * steps);
  const [from, to] = [whole, whole + 1].map((step) => addMonths(start, step * months));
  return Math.round(from + (t * steps - whole) * (to - from));
}

/**
 * The day in which a time falls, as `2020-03-23`. Where the unit is shorter than a day, or the
 * start is no midnight, it has its time of day. There is none outside the years 0 to 9999.
 * @param early How long before a day a time still counts as that day. The default covers rounding.
 */
export function formatTime(calendar: Calendar, t: number, early = 1000): string | undefined {
  const isDaily = calendar.length >= DAY && calendar.start % DAY === 0;
  const text = new Date(dateAtTime(calendar, t) + (isDaily ? early : 0)).toJSON() as string | null;
  if (!text || !/^\d/.test(text)) return undefined;
  return isDaily ? text.slice(0, 10) : text.replace('.000', '');
}

/** The date of a time in a result, if it has a `start`. */
export function dateIn(result: Dated, t: number): string | undefined {
  const calendar = calendarOfResult(result);
  return calendar && formatTime(calendar, t);
}
