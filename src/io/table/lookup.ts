// Finds the columns that a caller names, and says why one cannot be used.
import { EpifracError } from '../../errors.js';
import { checkLimit } from '../../limits.js';
import { Input } from '../../model/input.js';
import { describe, quote } from '../../model/wording.js';
import { readColumns } from './columns.js';
import { formatDate, isDate } from './dates.js';
import { isMissing } from './layout.js';
import { TABLE_LIMITS, TRIM_THE_TABLE } from './limits.js';
import { monthIn } from './months.js';
import { findName, hasName } from './names.js';
import { isNumber } from './numbers.js';
import { rowError, type Table, type TableColumn } from './table.js';
import { noSuchWeek, weekIn } from './weeks.js';

function cellOf(value: unknown): string | null {
  if (value === null || value === undefined) return null;
  if (value instanceof Date && Number.isFinite(value.getTime())) return formatDate(value.getTime());
  const text = typeof value === 'object' ? describe(value) : String(value).trim();
  return isMissing(text) ? null : text;
}

function isTable(data: Input): boolean {
  const [columns, lines, warnings] = ['columns', 'lines', 'warnings'].map(
    (key) => data.get(key).value,
  );
  if (!Array.isArray(columns) || !Array.isArray(lines) || !Array.isArray(warnings)) return false;
  const isColumn = (column?: TableColumn): boolean =>
    typeof column?.name === 'string' && column.values?.length === lines.length;
  return columns.length > 0 && columns.every(isColumn);
}

/** What `readTable` returned, or a table made of lists by name, whose rows count from 1. */
export function asTable(data: unknown): Table {
  const input = Input.options({ data }, ['data']).get('data');
  if (input.isRecord && isTable(input)) return data as Table;
  const entries = input.isRecord ? input.entries() : [];
  if (entries.length === 0 || entries.some(([, column]) => !column.isList)) {
    const wanted = 'what readTable returns, or lists by name, as in { day: [1, 2], cases: [3, 8] }';
    throw new EpifracError(
      'invalid-data',
      `The data must be ${wanted}, but it is ${describe(data)}.`,
    );
  }
  const lists = entries.map(([, column]) => column.value as ArrayLike<unknown>);
  const uneven = lists.findIndex(({ length }) => length !== lists[0].length);
  if (uneven >= 0) {
    const [first, other] = [0, uneven].map((i) => `${quote(entries[i][0])} has ${lists[i].length}`);
    const message = `Of the columns, ${first} values and ${other}. Fill the gaps with null.`;
    throw new EpifracError('invalid-data', message);
  }
  checkLimit(lists.length * lists[0].length, TABLE_LIMITS.cells, 'cells', TRIM_THE_TABLE);
  const raw = entries.map(([name], i) => ({
    name,
    position: i + 1,
    cells: Array.from(lists[i], cellOf),
  }));
  const context = { lines: raw[0].cells.map((_, i) => i + 1), warnings: [] };
  return { columns: readColumns(raw, context), ...context };
}

/** The column of this name, or else the one that differs from it only in case and spaces. */
export function findColumn({ columns, file }: Table, name: string, input: Input): TableColumn {
  return columns[findName(namesOf(columns), name, input, file)];
}

export const namesOf = (columns: readonly TableColumn[]): string[] =>
  columns.map(({ name }) => name);

/** The columns of an option: a name, names with commas between them, or a list. */
export function findColumns(table: Table, input: Input): TableColumn[] {
  return (input.isList ? input.items() : [input]).flatMap((item) => {
    const text = item.text();
    const names = hasName(namesOf(table.columns), text) ? [text] : text.split(',');
    return names.map((name) => findColumn(table, name.trim(), item));
  });
}

/** An error about a cell. `problem` follows the cell's text and the column's name. */
export function cellError(
  table: Table,
  column: TableColumn,
  row: number,
  problem: string,
): EpifracError {
  const value = column.values[row];
  const subject = value === null ? 'the cell' : typeof value === 'string' ? quote(value) : value;
  const place = { file: table.file, line: table.lines[row] };
  return rowError(
    'invalid-data',
    `${subject} in the column ${quote(column.name)} ${problem}`,
    place,
  );
}

/** Whether a cell names two years in a row, as `2019/20` does. */
function isSeason(cell: unknown): boolean {
  const [, year, next] = /^(\d{4}) ?[-/–_] ?(?:\d\d)?(\d\d)$/.exec(String(cell)) ?? [];
  return (Number(year) + 1) % 100 === Number(next);
}

/** The error for a column of seasons, if it is one. */
export function seasonError(table: Table, column: TableColumn): EpifracError | undefined {
  if (column.kind !== 'text' || !column.values.every((it) => it === null || isSeason(it)))
    return undefined;
  const problem =
    'is a season, which spans two years and so gives no date. Add a column of calendar years, and name it in "time" (--time), as in year,week.';
  return cellError(table, column, column.firstBad, problem);
}

/** Whether a column is of dates but for some bad cells. */
export function hasDates({ kind, values }: TableColumn): boolean {
  if (kind !== 'text') return kind === 'date';
  const sample = values.filter((cell) => cell !== null).slice(0, 100);
  return (
    2 * sample.filter((cell) => isDate(String(cell))).length >= sample.length && sample.length > 0
  );
}

const lacksYear = (cell: string): boolean =>
  !/\d{4}/.test(cell) &&
  !isNumber(cell) &&
  !isDate(cell) &&
  (monthIn(cell) !== undefined ||
    [' ', '/', '-', ''].some((mark) => /\D/.test(cell) && isDate(`${cell}${mark}2020`)));

/** The error for a column of text, where numbers (or, for `times`, also dates) are needed. */
export function textError(
  table: Table,
  column: TableColumn & { kind: 'text' },
  times: boolean,
): EpifracError {
  const cell = column.values[column.firstBad] ?? '';
  const week = times && weekIn(cell.replace(/^(\d{4})[-/]?(5\d)$/, '$1W$2'));
  if (week && week[1] > 52) return cellError(table, column, column.firstBad, noSuchWeek(week));
  const season = times && seasonError(table, column);
  if (season) return season;
  if (times && lacksYear(cell)) {
    const problem =
      'has no year. Write the dates with their years, or add a column of years and name both in "time" (--time), as in year,month.';
    return cellError(table, column, column.firstBad, problem);
  }
  if (times && hasDates(column) && !isNumber(cell) && !isDate(cell)) {
    const problem = `is not a number or a date. Correct it, or leave out such rows with "where" (--where '${column.name}!=${cell.slice(0, 40)}').`;
    return cellError(table, column, column.firstBad, problem);
  }
  const remedy = times
    ? 'Correct it, or name the column of times in "time" (--time), or several, as in year,month.'
    : 'Correct it, or leave it empty if the value is missing.';
  const problem =
    isNumber(cell) || (times && isDate(cell))
      ? 'is not written like the rest of the column. Write them all alike.'
      : `is not a number${times ? ' or a date' : ''}. ${remedy}`;
  return cellError(table, column, column.firstBad, problem);
}
