// Times in several columns: a year and a week, or a year, a month and perhaps a day.
import type { EpifracError } from '../../errors.js';
import { list, quote } from '../../model/wording.js';
import { formatDate, midnight } from './dates.js';
import { cellError, namesOf, seasonError } from './lookup.js';
import { monthIn } from './months.js';
import { unitOf, type TimeUnit } from './names.js';
import type { Settings } from './options.js';
import {
  rowError,
  type DateColumn,
  type NumberColumn,
  type Table,
  type TableColumn,
} from './table.js';
import { inferSystem, noSuchWeek, weekStart, type Week } from './weeks.js';
import { fillYears, NUMBERED, YEAR } from './years.js';

type Part = (number | null)[];

/** Beside a year and a month, a column `date` of numbers is the day. */
const partOf = ({ name }: TableColumn): TimeUnit | undefined =>
  unitOf(name) === 'date' ? 'day' : unitOf(name);

function onlyColumn({ columns }: Table, unit: TimeUnit): TableColumn | undefined {
  const found = columns.filter((it) => it.kind !== 'date' && partOf(it) === unit);
  return found.length === 1 ? found[0] : undefined;
}

/** The columns whose names say that they make up a time. */
export function findParts(table: Table): TableColumn[] | undefined {
  const [year, month, day, week] = (['year', 'month', 'day', 'week'] as const).map((unit) =>
    onlyColumn(table, unit),
  );
  if (!year) return undefined;
  if (month && day?.kind === 'number') return [year, month, day];
  const part = week ?? month;
  return part && [year, part];
}

/** The first row at which a column of weeks or months has begun a new year; −1 if there is none. */
export function restartsAt(table: Table, column: NumberColumn): number {
  const unit = unitOf(column.name);
  const { values } = column;
  const most = unit === 'month' ? 12 : 53;
  if (unit !== 'week' && unit !== 'month') return -1;
  if (values.some((it) => it !== null && (!Number.isInteger(it) || it < 0 || it > most))) return -1;
  const years = onlyColumn(table, 'year')?.values;
  if (years?.some((year) => year !== null && year !== years[0])) {
    // Weeks that count on through the new year are a time as they stand.
    const latest = new Map<unknown, number>();
    years.forEach((year, row) =>
      latest.set(year, Math.max(latest.get(year) ?? 0, values[row] ?? 0)),
    );
    return values.findIndex(
      (value, row) => value !== null && value <= (latest.get(Number(years[row]) - 1) ?? -1),
    );
  }
  // Without years, a restart shows as one leap in rows that otherwise go step by step. A table that
  // begins with week 1 may as well go on to another region.
  const steps = values.map((value, row) => (value ?? NaN) - (values[row - 1] ?? NaN));
  const [up, down] = [1, -1].map((step) => steps.filter((it) => it === step).length);
  if (2 * Math.max(up, down) < values.length - 1) return -1;
  const [sign, first] = [up >= down ? 1 : -1, values[0] ?? NaN];
  return steps.findIndex(
    (step, row) => sign * step <= 3 - most && sign * ((values[row] as number) - first) < 0,
  );
}

export function restartError(table: Table, column: TableColumn, row: number): EpifracError {
  const year = onlyColumn(table, 'year');
  const remedy = year
    ? `Set "time" (--time) to ${quote(`${year.name},${column.name}`)}.`
    : `Add a column of years, and name both in "time" (--time), as in ${quote(`year,${column.name}`)}.`;
  const problem = `the column ${quote(column.name)} starts again at ${column.values[row]}, so alone it does not order the rows.`;
  const place = { file: table.file, line: table.lines[row] };
  return rowError('ambiguous-data', `${problem} ${remedy}`, place);
}

/** Which column is which, by their names, and else by the order year, month, day. */
function assignUnits(columns: readonly TableColumn[], settings: Settings): TimeUnit[] {
  const input = settings.input.get('time');
  const named = columns.map(partOf);
  const isYears = ({ values }: TableColumn): boolean =>
    values.every((it) => it === null || /^\d{4}$/.test(String(it)));
  if (!named.includes('year')) named[columns.findIndex(isYears)] = 'year';
  const other = columns[1 - named.indexOf('year')];
  let rest: TimeUnit[] = ['month', 'day'];
  if (columns.length === 2 && other && named.includes(undefined)) {
    const { timeFormat, weeks } = settings;
    const isBeyond = other.values.some((it) => Number(it) > 12);
    if (timeFormat === 'week' || timeFormat === 'month') rest = [timeFormat];
    else if (weeks || isBeyond) rest = ['week'];
    else if (other.kind === 'number') {
      const problem = `The column ${quote(other.name)} may hold weeks or months.`;
      input.fail(`${problem} Set "timeFormat" (--time-format) to week or month.`, 'ambiguous-data');
    }
  }
  rest = rest.filter((unit) => !named.includes(unit));
  const units = Array.from(columns, (_, i) => named[i] ?? rest.shift());
  if (/^(?:week|month|day,month),year$/.test([...units].sort().join())) return units as TimeUnit[];
  const wanted = 'one column, or a year and a week, or a year, a month and perhaps a day';
  const given = list(namesOf([...columns]).map(quote)) || 'none';
  return input.fail(`"time" (--time) must name ${wanted}, but it names ${given}.`);
}

function readPart(table: Table, column: TableColumn, unit: TimeUnit): Part {
  const distinct = [...new Set(column.values.map(String))];
  const others = distinct.slice(0, 50);
  const numbers = new Map<string, number | undefined>();
  const read = (cell: string): number | undefined => {
    const digits = (unit === 'year' ? YEAR : NUMBERED).exec(cell);
    return digits ? Number(digits[1]) : unit === 'month' ? monthIn(cell, others) : undefined;
  };
  return column.values.map((value, row) => {
    if (value === null) return null;
    const cell = String(value);
    if (!numbers.has(cell)) numbers.set(cell, read(cell));
    const number = numbers.get(cell);
    if (number !== undefined) return number;
    const what = unit === 'year' ? 'year of four digits' : unit;
    throw cellError(
      table,
      column,
      row,
      `is no ${what}. Correct it, or name other columns in "time" (--time).`,
    );
  });
}

export function joinParts(
  table: Table,
  columns: readonly TableColumn[],
  settings: Settings,
): DateColumn {
  const [season] = columns.flatMap((column) => seasonError(table, column) ?? []);
  if (season) throw season;
  const units = assignUnits(columns, settings);
  const period = units.includes('week') ? 'week' : 'month';
  const [years, numbers, days] = (['year', period, 'day'] as const).map((unit) =>
    units.includes(unit) ? readPart(table, columns[units.indexOf(unit)], unit) : undefined,
  ) as [Part, Part, Part?];
  // With `where` they are filled in already, from the rows that stood above them in the file.
  if (!settings.input.get('where').given) fillYears(years, numbers);
  const yearless = years.findIndex((year, row) => year === null && numbers[row] !== null);
  if (yearless >= 0) {
    const problem = `is empty, so the row has no date. A year holds for the rows below it only while their ${period}s rise: write it wherever they start again.`;
    const column = columns[units.indexOf('year')];
    table.warnings.push(cellError(table, column, yearless, problem).message);
  }
  const pairs = years.map((year, row) =>
    year === null || numbers[row] === null ? null : ([year, numbers[row]] as Week),
  );
  const blamed = columns[units.indexOf(days ? 'day' : period)];
  const known = pairs.filter((pair) => pair !== null);
  const system =
    period === 'week'
      ? (settings.weeks ?? inferSystem(known, blamed.name, table.warnings))
      : undefined;
  const values = pairs.map((pair, row) => {
    const day = days ? days[row] : 1;
    if (pair === null || day === null) return null;
    const time = system ? weekStart(pair, system) : midnight(String(pair[0]), pair[1], day);
    if (time !== undefined) return formatDate(time);
    const problem = days ? `is no day of month ${pair[1]} in ${pair[0]}.` : 'is no month.';
    throw cellError(table, blamed, row, system ? noSuchWeek(pair) : `${problem} Correct it.`);
  });
  return { name: '', kind: 'date', ...(!days && { period }), values };
}
