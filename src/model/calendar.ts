// Dates as a model's time. A date is a count of milliseconds since 1970, in UTC.

export const DAY = 86_400_000;

/** How dates map to times: t is 0 at `start`, and grows evenly within each step of the calendar. */
export interface Calendar {
  readonly start: number;
  /** The mean length of a step, and its months if it is a whole number of those. */
  readonly length: number;
  readonly months?: number;
  /** The steps in one unit of time. 1 by default. */
  readonly steps?: number;
}

const UNITS: readonly (readonly [names: string, seconds: number, months?: number])[] = [
  ['second', 1],
  ['minute', 60],
  ['hour|hr?', 3600],
  ['day|d', 86_400],
  ['week|wk', 604_800],
  ['month|mo', 2_629_800, 1],
  ['quarter', 7_889_400, 3],
  ['year|yr?', 31_557_600, 12],
];

/** The calendar whose step is a unit of time, if that unit has a length. */
export function calendarOf(start: number, timeUnit = 'day'): Calendar | undefined {
  const word = timeUnit.normalize('NFKC').toLowerCase().trim();
  const unit = UNITS.find(([names]) => word.match(`^(${names})s?\\.?$`));
  return unit && { start, length: 1000 * unit[1], months: unit[2] };
}

/** The same day of a later month, or the last if there is none. A last day stays the last. */
export function addMonths(date: number, count: number): number {
  const [later, day] = [new Date(date), new Date(date + DAY).getUTCDate() - 1 || 31];
  later.setUTCMonth(later.getUTCMonth() + count + 1, 0);
  return later.setUTCDate(Math.min(day, later.getUTCDate()));
}

export function timeOf({ start, length, months, steps = 1 }: Calendar, date: number): number {
  const mean = (date - start) / length;
  if (!months) return mean;
  let whole = Math.round(mean);
  if (addMonths(start, whole * months) > date) whole--;
  const [from, to] = [whole, whole + 1].map((step) => addMonths(start, step * months));
  return (whole + (date - from) / (to - from)) / steps;
}
