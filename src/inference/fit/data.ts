// The values to fit, on the model's time.
import { checkLimit } from '../../limits.js';
import type { Model } from '../../model/spec.js';
import { INFERENCE_LIMITS } from '../limits.js';
import { EpifracError } from '../../errors.js';
import { formatDate } from '../../io/table/dates.js';
import { cellError, findColumn, textError } from '../../io/table/lookup.js';
import type { Table, TableColumn } from '../../io/table/table.js';
import type { Input } from '../../model/input.js';
import { brief, list, quote } from '../../model/wording.js';
import type { Formula } from '../../model/series.js';
import { elapsed, readStart } from './calendar.js';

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

export interface Dataset {
  /** The distinct times of the table's rows, in order. */
  readonly times: Float64Array;
  readonly series: readonly Series[];
  readonly start?: string;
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

/** A first row this many times the data's span after the start suggests a calendar year as time. */
const FAR_START = 10;
/** A first interval this many times as long as the second is unlikely to be meant. */
const LONG_INTERVAL = 2.5;

export function readTargets(input: Input): Target[] {
  const entries = input.entries();
  if (entries.length === 0) {
    input.fail('"observe" must say what each fitted column measures, as in { in_bed: "I" }.');
  }
  return entries.map(([name, it]) => ({ name, text: it.text(), input: it }));
}

interface Clock extends Pick<Dataset, 'start' | 'warnings'> {
  /** The time of each row. */
  readonly times: readonly (number | null)[];
}

function readClock(table: Table, column: TableColumn, options: Input, timeUnit?: string): Clock {
  const input = options.get('start');
  if (column.kind === 'text') throw textError(table, column, true);
  if (column.kind === 'number') {
    if (!input.given) return { times: column.values, warnings: [] };
    const problem = `"start" is for dates, but the column ${quote(column.name)} holds numbers.`;
    input.fail(`${problem} Give the time at which the run starts as "from".`);
  }
  const dates = column.values.flatMap((date) => (date === null ? [] : Date.parse(date as string)));
  const start = input.optional(readStart) ?? dates.reduce((a, b) => Math.min(a, b));
  const times = elapsed(dates, start, timeUnit ?? 'day', options.get('time')).reverse();
  return {
    times: column.values.map((date) => (date === null ? null : (times.pop() as number))),
    start: formatDate(start),
    warnings: timeUnit ? [] : ['The model has no "timeUnit", so dates are counted in days.'],
  };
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
  throw cellError(table, column, negative, 'is no count. Correct it, or use least squares.');
}

function timingWarnings(
  times: Float64Array,
  series: readonly Series[],
  from: number,
  remedy: string,
): string[] {
  const [first, second, last] = [times[0], times[1], times[times.length - 1]];
  const gap = `The run starts at t = ${brief(from)}, and the data only at ${brief(first)}`;
  const startsCounting = series.some(({ isIncidence, at }) => isIncidence && at[0] === 0);
  if (startsCounting && first - from > LONG_INTERVAL * (second - first)) {
    return [
      `${gap}, so the first incidence covers all that time. If it should not, put a row without values before it.`,
    ];
  }
  const isFar = last > first && first - from > FAR_START * (last - first);
  return isFar ? [`${gap}. If it should start later, set ${remedy}.`] : [];
}

/** R and pandas write the rows' numbers in a first column without a name, before the times. */
function startsWithRowNumbers(
  { columns: [first, second] }: Table,
  observed: readonly unknown[],
): boolean {
  if (
    !second ||
    first.name !== 'column1' ||
    second.name === 'column2' ||
    observed.includes(second.values)
  )
    return false;
  return [0, 1].some((origin) => first.values.every((value, row) => value === origin + row));
}

export function readDataset(
  table: Table,
  targets: readonly Target[],
  options: Input,
  reading: Reading,
): Dataset {
  const { from } = reading;
  const named = options.get('time').optional((it) => findColumn(table, it.text(), it));
  const column = named ?? table.columns[0];
  const columns = targets.map((target) => readValues(table, target, reading.counts));
  if (columns.includes(column.values as number[])) {
    const problem = `The column ${quote(column.name)} is both observed and taken for the time.`;
    options.get('time').fail(`${problem} Name the column of times in "time" (--time).`);
  }
  if (!named && startsWithRowNumbers(table, columns)) {
    const problem = `The first column has no name and counts the rows, so the times may be in ${quote(table.columns[1].name)}.`;
    options
      .get('time')
      .fail(`${problem} Name that, or "column1", in "time" (--time).`, 'ambiguous-data');
  }
  const clock = readClock(table, column, options, reading.model.timeUnit);
  const remedy = clock.start === undefined ? '"from" (--from)' : '"start" (--start)';
  const warnings = [...table.warnings, ...clock.warnings];
  const linesOf = (rows: number[]): string => list(rows.map((row) => String(table.lines[row])));

  const timeOf = (row: number): number => clock.times[row] as number;
  const rows = [...clock.times.keys()].filter((row) => {
    const time = clock.times[row];
    if (time !== null && time >= from) return true;
    if (columns.every((values) => values[row] === null)) return false;
    if (time === null) throw cellError(table, column, row, 'is empty. Give the row its time.');
    const problem = `is before the run starts, at t = ${from}. Move ${remedy} back, or remove the row.`;
    throw cellError(table, column, row, problem);
  });
  rows.sort((a, b) => timeOf(a) - timeOf(b));
  const times = Float64Array.from(new Set(rows.map(timeOf)));
  if (times[times.length - 1] === from) {
    const message = `All the data is at the start, t = ${from}. A fit needs later times.`;
    throw new EpifracError('invalid-data', message);
  }
  const places = new Map(Array.from(times, (time, k) => [time, k]));

  const series = targets.map((target, i): Series => {
    const [name, isIncidence] = [quote(target.name), reading.incidences[i]];
    const present = rows.filter((row) => columns[i][row] !== null);
    const unusable = present.filter((row) => isIncidence && timeOf(row) === from);
    const used = present.slice(unusable.length);
    if (unusable.length > 0) {
      const problem = `Row ${linesOf(unusable)} of ${name} is left out: it is at the start of the run, and an incidence needs an interval.`;
      const advice = `${problem} To use it, move ${remedy} back by one interval.`;
      if (used.length === 0) target.input.fail(advice, 'invalid-data');
      warnings.push(advice);
    }
    const repeats = used.filter((row, k) => k > 0 && timeOf(row) === timeOf(used[k - 1]));
    if (repeats.length > 0) {
      warnings.push(
        `Times repeat in ${name}, at row ${linesOf(repeats)}. Each value counts as a measurement of its own, and they are not added up.`,
      );
    }
    const values = Float64Array.from(used, (row) => columns[i][row] as number);
    if (reading.counts && !values.every(Number.isInteger)) {
      warnings.push(
        `The loss is for counts, but ${name} holds fractions. If it is a rate or a share, the intervals are wrong: use least squares.`,
      );
    }
    const at = used.map((row) => places.get(timeOf(row)) as number);
    return { ...target, isIncidence, at, values, missing: table.lines.length - present.length };
  });
  warnings.push(...timingWarnings(times, series, from, remedy));
  return { times, series, start: clock.start, warnings };
}

/** The data's times, and more at their last spacing up to a horizon, for a forecast of incidences. */
export function intervalEnds({ times }: Dataset, from: number, until: number): Float64Array {
  const last = times[times.length - 1];
  const spacing = last - (times.at(-2) ?? from);
  const count = Math.max(0, Math.floor((until - last) / spacing + 1e-9));
  checkLimit(count, INFERENCE_LIMITS.forecast, 'intervals of a forecast', 'Lower "until".');
  return Float64Array.from([
    ...times,
    ...Array.from({ length: count }, (_, k) => last + (k + 1) * spacing),
  ]);
}
