// The values to fit, on the model's time.
import { formatTime } from '../../io/calendar.js';
import { checkLimit } from '../../limits.js';
import type { Model } from '../../model/spec.js';
import { INFERENCE_LIMITS } from '../limits.js';
import { EpifracError } from '../../errors.js';
import { cellError, findColumn, textError } from '../../io/table/lookup.js';
import type { Table } from '../../io/table/table.js';
import type { Input } from '../../model/input.js';
import { brief, list, quote } from '../../model/wording.js';
import type { Formula } from '../../model/series.js';
import { readClock, type Clock } from './calendar.js';
import { fillGaps, otherEnds, SAME_PERIOD, shift, usualSpacing, type Period } from './periods.js';
import { findTimeColumn, repeatWarnings } from './time-column.js';
import { checkLateStart, spacingWarnings } from './timing.js';

/** A column that `observe` names. */
export interface Target extends Formula {
  readonly name: string;
}

/** The values of one observed column, in order of time. */
export interface Series extends Target {
  readonly isIncidence: boolean;
  /** Each value's place in the dataset's `times`. */
  readonly at: readonly number[];
  readonly values: Float64Array;
  readonly missing: number;
}

export interface Dataset extends Pick<Clock, 'start' | 'dayCount' | 'calendar'> {
  /** The time of each value and every end of an interval, in order. A count is at its interval's end. */
  readonly times: Float64Array;
  readonly series: readonly Series[];
  /** The interval at which counts go on after the data, if it is not the usual spacing. */
  readonly period?: Period;
  readonly warnings: string[];
}

export interface Reading {
  readonly from: number;
  readonly model: Model;
  /** Whether each target is an incidence. */
  readonly incidences: readonly boolean[];
  /** Whether the loss is for counts. */
  readonly counts: boolean;
}

export function readTargets(input: Input): Target[] {
  const entries = input.entries();
  if (entries.length === 0) {
    input.fail('"observe" must say what each fitted column measures, as in { in_bed: "I" }.');
  }
  return entries.map(([name, it]) => ({ name, text: it.text(), input: it }));
}

function readValues(table: Table, { name, input }: Target, counts: boolean): (number | null)[] {
  const column = findColumn(table, name, input);
  if (column.kind === 'text') throw textError(table, column, false);
  const first = column.values.findIndex((value) => value !== null);
  if (column.kind === 'date') throw cellError(table, column, first, 'is a date. Observe numbers.');
  if (first < 0)
    input.fail(`The column ${quote(name)} has no values. Leave it out.`, 'invalid-data');
  const negative = counts ? column.values.findIndex((value) => value !== null && value < 0) : -1;
  if (negative < 0) return column.values;
  const remedy =
    'If it corrects earlier counts, read the table with "negative" (--negative) as omit or carry-back. Otherwise use least squares.';
  throw cellError(table, column, negative, `is no count. ${remedy}`);
}

/** The interval that a count covers. Without a `begin` it is the time since the previous row. */
interface Interval {
  readonly begin?: number;
  readonly end: number;
}

const inOrder = (times: Iterable<number>): Float64Array => Float64Array.from(new Set(times)).sort();

/**
 * The interval of a count at each of the rows' times.
 * @param isLate Whether the run may start long before the counting does.
 * @param since When the first count begins, if that is known.
 */
function intervalsAt(
  times: Float64Array,
  { period, isLabel, month }: Clock,
  from: number,
  isLate: boolean,
  since?: number,
): Map<number, Interval> {
  const others = period && otherEnds(times, period, isLabel ? 1 : -1, from);
  const intervals = Array.from(times, (t, k): Interval => {
    if (!others) return { end: t };
    return isLabel ? { begin: t, end: others[k] } : { begin: others[k], end: t };
  });
  if (!period && since !== undefined) {
    const isAtStart = Math.abs(since - from) <= SAME_PERIOD * (times[0] - since);
    if (!isAtStart) intervals[0] = { begin: since, end: times[0] };
  } else if (!period && isLate && times.length > 1) {
    const [begin] = otherEnds(times.subarray(0, 1), spacingOf(times, month), -1, from);
    if (begin > from) intervals[0] = { begin, end: times[0] };
  }
  return new Map(intervals.map((interval, k) => [times[k], interval]));
}

/** The usual distance between rising times: in calendar months, if they are whole months apart. */
function spacingOf(times: Float64Array, month?: Period): Period {
  const length = usualSpacing(times);
  if (!month || !('months' in month)) return { length };
  return { ...month, months: Math.round((12 * length) / shift(0, month, 12)) };
}

export function readDataset(
  table: Table,
  targets: readonly Target[],
  options: Input,
  { from, model, incidences, counts }: Reading,
): Dataset {
  const columns = targets.map((target) => readValues(table, target, counts));
  const column = findTimeColumn(table, columns, options.get('time'));
  const hasCounts = incidences.includes(true);
  const clock = readClock(table, column, options, model, hasCounts);
  const { origin, start, dayCount, calendar } = clock;
  const warnings = [...table.warnings, ...clock.warnings];
  const linesOf = (rows: number[]): string => list(rows.map((row) => String(table.lines[row])));

  const timeOf = (row: number): number => clock.times[row] as number;
  const rows = [...clock.times.keys()].filter((row) => {
    const time = clock.times[row];
    if (time !== null && time >= from) return true;
    if (columns.every((values) => values[row] === null)) return false;
    if (time === null) throw cellError(table, column, row, 'is empty. Give the row its time.');
    const problem = `is before the run starts, at t = ${brief(from)}. Move ${origin} back, or leave out such rows with the table's "first" (--first).`;
    throw cellError(table, column, row, problem);
  });
  rows.sort((a, b) => timeOf(a) - timeOf(b));
  const rowTimes = inOrder(rows.map(timeOf));
  if (rowTimes[rowTimes.length - 1] === from && !clock.isLabel) {
    const message = `All the data is at the start, t = ${from}. A fit needs later times.`;
    throw new EpifracError('invalid-data', message);
  }
  const isLate = hasCounts && model.start !== undefined;
  // The rise of a running total covers the time since the total before it, however long that is.
  const areRises = targets.map(
    ({ name, input }, i) =>
      incidences[i] &&
      !clock.isLabel &&
      table.rises?.columns.includes(findColumn(table, name, input).name),
  );
  const earlier = inOrder([...clock.times, clock.since].flatMap((t) => t ?? [])).filter(
    (t) => t < rowTimes[0],
  );
  const since = areRises.includes(true) ? earlier.at(-1) : undefined;
  const intervals = intervalsAt(rowTimes, clock, from, isLate, since);
  const previous = new Map(Array.from(rowTimes, (t, k) => [t, k > 0 ? rowTimes[k - 1] : since]));
  const intervalOf = (row: number): Interval => intervals.get(timeOf(row)) as Interval;
  const isCounted = (row: number): boolean => {
    const { begin = from, end } = intervalOf(row);
    return begin >= from && end > from;
  };

  const used = targets.map((target, i) => {
    const name = quote(target.name);
    const present = rows.filter((row) => columns[i][row] !== null);
    const unusable = incidences[i] ? present.filter((row) => !isCounted(row)) : [];
    const kept = present.slice(unusable.length);
    if (unusable.length > 0) {
      const problem =
        clock.period || timeOf(unusable[0]) > from
          ? 'its period begins before the run does'
          : 'it is at the start of the run, and an incidence needs an interval';
      const isFree = !clock.period && column.kind === 'date' && !options.get('start').given;
      const other =
        isFree && !isLate && !areRises[i]
          ? ', or give the time that a count covers as "period" (--period)'
          : '';
      const advice = `Row ${linesOf(unusable)} of ${name} is left out: ${problem}. To use it, move ${origin} back by one interval${other}.`;
      if (kept.length === 0) target.input.fail(advice, 'invalid-data');
      warnings.push(advice);
    }
    for (const row of areRises[i] && clock.period ? kept : []) {
      const { begin = from, end } = intervalOf(row);
      const before = previous.get(end) ?? begin;
      if (Math.abs(before - begin) <= SAME_PERIOD * (end - begin)) continue;
      const problem = `has the rise of ${name} from t = ${brief(before)} to ${brief(end)}, which is not one "period" (--period). Leave that out, since running totals tell what each count covers.`;
      throw cellError(table, column, row, problem);
    }
    const repeats = kept.filter((row, k) => k > 0 && timeOf(row) === timeOf(kept[k - 1]));
    if (repeats.length > 0) {
      const others = table.columns.filter(
        (it) => it !== column && !columns.includes(it.values as number[]),
      );
      const where = `${name}, at row ${linesOf(repeats)}`;
      warnings.push(...repeatWarnings(table, column, clock.times, others, where));
    }
    if (counts && !kept.every((row) => Number.isInteger(columns[i][row]))) {
      warnings.push(
        `The loss is for counts, but ${name} holds fractions. If it is a rate or a share, the intervals are wrong: use least squares.`,
      );
    }
    return { kept, missing: table.lines.length - present.length };
  });

  const rowsOf = (isIncidence: boolean): number[] =>
    used.flatMap(({ kept }, i) => (incidences[i] === isIncidence ? kept : []));
  const counted = rowsOf(true);
  const { begin: opening } = intervalOf(rows[0]);
  let times = rowTimes;
  if (clock.period) {
    // Where the periods are known, a row without values marks nothing.
    const ends = counted.flatMap((row) => Object.values(intervalOf(row)) as number[]);
    times = fillGaps(inOrder([...ends, ...rowsOf(false).map(timeOf)]), clock.period, from);
  } else if (opening !== undefined && opening > from) {
    const before = fillGaps(Float64Array.of(opening), spacingOf(rowTimes, clock.month), from);
    times = inOrder([...before, ...rowTimes]);
  }
  const places = new Map(Array.from(times, (time, k) => [time, k]));
  const placeOf = (time: number): number => places.get(time) as number;
  for (const row of counted) {
    const { begin, end } = intervalOf(row);
    if (begin === undefined || placeOf(end) === placeOf(begin) + 1) continue;
    const problem = `has a count for t = ${brief(begin)} to ${brief(end)}, and another row's time or period ends within that. Shorten "period" (--period), or keep only rows that are a period apart.`;
    throw cellError(table, column, row, problem);
  }

  const series = targets.map((target, i): Series => {
    const [{ kept, missing }, isIncidence] = [used[i], incidences[i]];
    const at = kept.map((row) => placeOf(isIncidence ? intervalOf(row).end : timeOf(row)));
    const values = Float64Array.from(kept, (row) => columns[i][row] as number);
    return { ...target, isIncidence, at, values, missing };
  });
  const states = series.filter(({ isIncidence }) => !isIncidence).map(({ name }) => quote(name));
  if (clock.isLabel && states.length > 0) {
    warnings.push(
      `A count covers the period that its row names, but ${list(states)} is no incidence, and is compared with the model as that period begins.`,
    );
  }
  const assumed = series.filter((_, i) => !areRises[i]);
  if (!clock.period) warnings.push(...spacingWarnings(times, assumed, from, clock));
  warnings.push(...checkLateStart(rowTimes, from, model, options, clock));
  const isMonthly = clock.month && rowTimes.length > 1;
  const period = clock.period ?? (isMonthly ? spacingOf(rowTimes, clock.month) : undefined);
  return { times, series, start, dayCount, calendar, period, warnings };
}

/** The option `until`, which may be a date wherever the data's times are dates. */
export function readHorizon({ times, calendar }: Dataset, input: Input): number {
  const last = times[times.length - 1];
  const until = input.optional((it) => it.time(calendar)) ?? last;
  if (until >= last) return until;
  const date = calendar ? ` (${formatTime(calendar, last)})` : '';
  return input.expected(`${last}${date} or later, where the data ends`);
}

/** The data's times, and more up to a horizon, for a forecast of incidences. */
export function intervalEnds(data: Dataset, from: number, until: number): Float64Array {
  const { times } = data;
  const last = times[times.length - 1];
  const period = data.period ?? { length: times.length > 1 ? usualSpacing(times) : last - from };
  const spacing = (shift(last, period, 12) - last) / 12;
  const count = Math.max(0, Math.floor((until - last) / spacing + 1e-9));
  checkLimit(count, INFERENCE_LIMITS.forecast, 'intervals of a forecast', 'Lower "until".');
  // Months differ in length, so one more than their mean allows may fit, or one less.
  const later = Array.from({ length: count + 2 }, (_, k) => shift(last, period, k + 1));
  return Float64Array.from([...times, ...later.filter((t) => t <= until + 1e-9 * spacing)]);
}
