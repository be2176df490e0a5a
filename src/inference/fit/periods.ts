// The time that a count covers.
import { dateAtTime } from '../../io/calendar.js';
import { addMonths, DAY, timeOf, type Calendar } from '../../model/calendar.js';

/** A length of the model's time, or of the calendar's, on which months differ. */
export type Period =
  | { readonly length: number }
  | { readonly calendar: Calendar; readonly days: number }
  | { readonly calendar: Calendar; readonly months: number };

/** Lengths within this share are meant to be equal, as are 7 days and 1/52 of a year. */
export const SAME_PERIOD = 0.005;
/** The most periods without a count that are followed one by one. */
const MOST_FILLED = 10_000;

/** The time that is `count` periods after `t`. */
export function shift(t: number, period: Period, count: number): number {
  if ('length' in period) return t + count * period.length;
  const date = dateAtTime(period.calendar, t);
  const later =
    'days' in period ? date + count * period.days * DAY : addMonths(date, count * period.months);
  return timeOf(period.calendar, later);
}

/** The lower median of the distances between rising times. */
export function usualSpacing(times: ArrayLike<number>): number {
  const spacings = Float64Array.from({ length: times.length - 1 }, (_, k) => {
    return times[k + 1] - times[k];
  });
  return spacings.sort()[(spacings.length - 1) >> 1];
}

/**
 * The other end of the period that starts (1) or ends (−1) at each of some rising times. One that
 * all but meets another of the times, or `from`, does so exactly.
 */
export function otherEnds(
  times: Float64Array,
  period: Period,
  direction: 1 | -1,
  from: number,
): Float64Array {
  let near = 0;
  return times.map((t) => {
    const end = shift(t, period, direction);
    const tolerance = SAME_PERIOD * Math.abs(end - t);
    while (times[near] < end - tolerance) near++;
    return [times[near], from].find((it) => Math.abs(it - end) <= tolerance) ?? end;
  });
}

/**
 * Rising times, with more that cut each longer gap into periods. A fitted curve of counts would
 * otherwise leap wherever rows are absent.
 */
export function fillGaps(times: Float64Array, period: Period, from: number): Float64Array {
  const all: number[] = [];
  for (const [k, t] of times.entries()) {
    const least = (times[k - 1] ?? from) + 2 * SAME_PERIOD * (t - shift(t, period, -1));
    all.push(t);
    for (let count = 1, end; (end = shift(t, period, -count)) > least; count++) {
      if (all.push(end) > times.length + MOST_FILLED) return times;
    }
  }
  return Float64Array.from(all).sort();
}
