// Ticks at round dates: hours, days, Mondays, months or years.
import { dateAtTime } from '../../io/calendar.js';
import { DAY, timeOf, type Calendar } from '../../model/calendar.js';
import type { Scale, Tick } from './scale.js';
import type { Text } from './text.js';

const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];
/** The mean month, and the first Monday of 1970, in days. */
const [MONTH, MONDAY] = [30.4375, 4];
/** The least distance between ticks and between labels, and the least margin at the start, in pixels; and the most ticks. */
const ROOM = { tick: 44, label: 12, margin: 34, count: 10 } as const;

/** A distance between ticks. Its unit is the finest part of a date that their labels show. */
type Step = readonly [unit: 'second' | 'minute' | 'day' | 'month' | 'year', count: number];

const COUNTS = {
  second: [1, 2, 5, 15, 30],
  minute: [1, 2, 5, 15, 30, 60, 120, 180, 360, 720],
  day: [1, 2, 3, 7, 14],
  month: [1, 2, 3, 4, 6],
  year: [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000],
} as const;

const lengthOf = ([unit, count]: Step): number =>
  count * { second: 1e3, minute: 6e4, day: DAY, month: MONTH * DAY, year: 12 * MONTH * DAY }[unit];

/** The dates from `first` to `last` that are whole steps from a round one. */
function datesAt(step: Step, first: number, last: number): number[] {
  const [unit, count] = step;
  const months = unit === 'year' ? 12 * count : unit === 'month' ? count : 0;
  const origin = months ? new Date(0).setUTCFullYear(0) : MONDAY * DAY;
  const dateOf = (k: number): number =>
    months ? new Date(origin).setUTCMonth(k * months) : origin + k * lengthOf(step);
  const dates: number[] = [];
  for (let k = Math.floor((first - origin) / lengthOf(step)) - 1; dateOf(k) <= last; k++)
    if (dateOf(k) >= first) dates.push(dateOf(k));
  return dates;
}

/** A label has its year, or its day, only where the label before it has another. */
function labelOf([unit]: Step, time: number, before: number | undefined): string {
  const [date, previous] = [new Date(time), new Date(before ?? NaN)];
  const year = date.getUTCFullYear();
  if (unit === 'year') return String(year);
  const month = MONTHS[date.getUTCMonth()] + (year === previous.getUTCFullYear() ? '' : ` ${year}`);
  if (unit === 'month') return month;
  const day = `${date.getUTCDate()} ${month}`;
  if (unit === 'day' || time % DAY === 0) return day;
  const clock = date.toISOString().slice(11, unit === 'second' ? 19 : 16);
  return date.getUTCDate() === previous.getUTCDate() ? clock : `${day}, ${clock}`;
}

/** The finest ticks whose labels have room on an axis of some length, if it has any dates. `sizeOf` measures along the axis. */
export function dateTicks(
  calendar: Calendar,
  scale: Scale,
  length: number,
  sizeOf: (label: Text) => number,
): Tick[] | undefined {
  const [first, last] = [scale.min, scale.max].map((t) => dateAtTime(calendar, t));
  if (![first, last].every((date) => Math.abs(new Date(date).getUTCFullYear() - 5000) <= 5000))
    return undefined;
  const most = Math.min(ROOM.count, Math.max(3, length / ROOM.tick));
  const steps = Object.entries(COUNTS).flatMap(([unit, counts]) =>
    counts.map((count) => [unit, count] as Step),
  );
  let crowded: Tick[] | undefined;
  for (const step of steps.filter((it) => (last - first) / lengthOf(it) <= most)) {
    const dates = datesAt(step, first, last);
    if (dates.length < 2 && crowded) break;
    const ticks = dates.map((date, i) => ({
      value: timeOf(calendar, date),
      label: labelOf(step, date, dates[i - 1]),
    }));
    // A label at either end moves inward.
    const edge = ({ value, label }: Tick, side: number): number => {
      const half = sizeOf(label) / 2;
      const centre = Math.min(length * scale.share(value), length + ROOM.label - half);
      return Math.max(centre, half - ROOM.margin) + side * half;
    };
    const isClear = (a: Tick, b: Tick): boolean => edge(b, -1) - edge(a, 1) >= ROOM.label;
    if (ticks.every((tick, i) => i === 0 || isClear(ticks[i - 1], tick)))
      return ticks.length > 0 ? ticks : undefined;
    const final = dates[dates.length - 1];
    const end = { value: timeOf(calendar, final), label: labelOf(step, final, dates[0]) };
    crowded = isClear(ticks[0], end) ? [ticks[0], end] : [ticks[0]];
  }
  return crowded;
}
