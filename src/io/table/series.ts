// Tells apart the series of a long table, such as its regions, whose rows share their times.

import { memoized } from './columns.js';
import type { Table, TableColumn } from './table.js';

/** A table on its way to being shaped. Every row has a time. */
export interface Timed {
  table: Table;
  readonly time: TableColumn;
  /** Each row's time, a date in milliseconds. */
  readonly times: readonly number[];
  /** Whether a row will be in the result, and so is worth a warning. */
  readonly isShown: (row: number) => boolean;
}

/** A column's times as numbers: dates in milliseconds, and NaN where there is none. */
export function timesIn({ values }: TableColumn): number[] {
  const parse = memoized(Date.parse);
  return values.map((value) => (typeof value === 'string' ? parse(value) : (value ?? NaN)));
}

/** The distinct times of some rows, for a message. */
export function timesOf({ time }: Timed, rows: readonly number[]): string {
  const all = [...new Set(rows.map((row) => String(time.values[row])))];
  return all.length <= 5
    ? all.join(', ')
    : `${all.slice(0, 3).join(', ')} and ${all.length - 3} other times`;
}

/** The table of some of its rows. */
export function takeRows(table: Table, rows: readonly number[]): Table {
  const columns = table.columns.map((column) => {
    const values = rows.map((row) => column.values[row]);
    if (column.kind !== 'text') return { ...column, values };
    const firstBad = Math.max(0, values.indexOf(column.values[column.firstBad]));
    return { ...column, values, firstBad };
  });
  return {
    ...table,
    columns: columns as TableColumn[],
    lines: rows.map((row) => table.lines[row]),
  };
}

export interface Grouping {
  /** The columns that tell the series apart. */
  readonly keys: readonly TableColumn[];
  /** Each row's series. */
  readonly ids: readonly number[];
  /** A row whose series has another at the same time; −1 if there is none. */
  readonly repeat: number;
}

interface Codes {
  readonly codes: number[];
  readonly count: number;
}

/** Numbers the distinct values from 0, and gives up past `most` of them. */
function encode(values: readonly unknown[], most = Infinity): Codes {
  const known = new Map<unknown, number>();
  const codes: number[] = [];
  for (const value of values) {
    if (!known.has(value)) known.set(value, known.size);
    if (known.size > most) break;
    codes.push(known.get(value) as number);
  }
  return { codes, count: known.size };
}

const cross = (a: Codes, b: Codes): Codes =>
  encode(a.codes.map((code, row) => code * b.count + b.codes[row]));

/** The rows of each distinct value, in order of first appearance. */
export function rowsBy(values: readonly unknown[]): number[][] {
  const { codes, count } = encode(values);
  const groups = Array.from({ length: count }, (): number[] => []);
  codes.forEach((code, row) => groups[code].push(row));
  return groups;
}

/** The rows of each series, in order of time. */
export const seriesOf = (ids: readonly number[], times: readonly number[]): number[][] =>
  rowsBy(ids).map((rows) => rows.sort((a, b) => times[a] - times[b]));

/**
 * Takes columns, the most telling first, until no two rows agree in them and in time. Text may be a
 * label. Whole numbers are codes only if they part the rows at once, with no more values than needed.
 */
export function findGrouping(times: readonly number[], columns: readonly TableColumn[]): Grouping {
  const { length } = times;
  let slots = encode(times);
  let series = encode(times.map(() => 0));
  const keys: TableColumn[] = [];
  const crowd =
    slots.count === length ? 0 : rowsBy(times).reduce((most, it) => Math.max(most, it.length), 0);
  let candidates = (crowd === 0 ? [] : columns).flatMap((column) => {
    if (column.kind === 'date') return [];
    const isCode = column.kind === 'number';
    if (isCode && !column.values.every(Number.isInteger)) return [];
    const most = isCode ? crowd : Math.max(crowd, length / 2);
    const codes = encode(column.values, most);
    return codes.count > most || (isCode && codes.count === length)
      ? []
      : { column, codes, isCode };
  });
  while (slots.count < length) {
    const trials = candidates.map((it) => ({ ...it, parted: cross(slots, it.codes) }));
    const useful = trials.filter(({ parted }) => parted.count > slots.count);
    const [best] = useful
      .filter(
        ({ isCode, parted }) =>
          !isCode || parted.count === length || parted.count >= 1.8 * slots.count,
      )
      .sort(
        (a, b) =>
          Number(a.isCode) - Number(b.isCode) ||
          b.parted.count - a.parted.count ||
          a.codes.count - b.codes.count,
      );
    if (!best) break;
    keys.push(best.column);
    [slots, series, candidates] = [best.parted, cross(series, best.codes), useful];
  }
  // Codes are given in order, so the first that is not its row's number has been seen before.
  return { keys, ids: series.codes, repeat: slots.codes.findIndex((code, row) => code !== row) };
}
