// Reads each column as numbers, dates or text.
import { quote } from '../../model/wording.js';
import {
  customaryOrders,
  DAY,
  formatDate,
  isDate,
  monthWord,
  readDate,
  withoutZone,
} from './dates.js';
import type { DateOrder, MonthsByWord } from './dates.js';
import { monthsNamed } from './months.js';
import { unitOf } from './names.js';
import { isNumber, readNumber, weighMarks, type DecimalMark } from './numbers.js';
import { periodOf, readPeriods, type PeriodContext } from './periods.js';
import type { Delimiter } from './rows.js';
import { rowError, type Period, type TableColumn } from './table.js';

/** A column before it is read. A missing value is null. */
export interface RawColumn {
  readonly name: string;
  /** Its place in the file, from 1. */
  readonly position: number;
  readonly cells: (string | null)[];
}

export interface Context extends PeriodContext {
  readonly lines: readonly number[];
  readonly file?: string;
  readonly delimiter?: Delimiter;
  readonly decimal?: DecimalMark;
  readonly dateOrder?: DateOrder;
  readonly count?: Period;
}

/** How many cells decide what a column is meant to hold. */
const SAMPLE = 100;

type Reading = (number | null | undefined)[];

const readAll = ({ cells }: RawColumn, read: (cell: string) => number | undefined): Reading =>
  cells.map((cell) => (cell === null ? null : read(cell)));

/** A long table repeats each date for every region, so each is worked out once. */
export function memoized<T, R>(compute: (key: T) => R): (key: T) => R {
  const known = new Map<T, R>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as R;
  };
}

const asText = ({ name, cells }: RawColumn, firstBad: number): TableColumn => ({
  name,
  kind: 'text',
  values: cells,
  firstBad,
});

const isWithheld = (cell: string | null): boolean => cell === 'X' || cell === 'x';

function intendedKind({ cells }: RawColumn): TableColumn['kind'] {
  const sample = cells
    .filter((cell): cell is string => cell !== null && !isWithheld(cell))
    .slice(0, SAMPLE);
  const [numbers, dates] = [sample.filter(isNumber).length, sample.filter(isDate).length];
  // 20200301 is both, and counts as a date if every cell does.
  if (dates > numbers || (dates > 1 && dates === sample.length)) return 'date';
  return numbers > 0 || sample.length === 0 ? 'number' : 'text';
}

function refuse(column: RawColumn, row: number, context: Context, doubt: string): never {
  const place = { file: context.file, line: context.lines[row], column: column.position };
  const subject = `${quote(column.cells[row] as string)} in the column ${quote(column.name)}`;
  throw rowError('ambiguous-data', `${subject} ${doubt}`, place);
}

/** The mark for a cell such as 1.234 that no other settles, as far as the delimiter implies one. */
function assumeMark(column: RawColumn, row: number, context: Context): DecimalMark {
  const cell = column.cells[row] as string;
  const { delimiter = ',' } = context;
  if (delimiter === ',' && !cell.includes(',')) return '.';
  const option = 'Set "decimal" (--decimal) to "." or ",", whichever is the decimal mark.';
  const allHaveCommas = column.cells.every((other) => other?.includes(',') ?? true);
  if (delimiter === ',' || (delimiter === ';' && allHaveCommas)) {
    const mark = delimiter === ',' ? '.' : ',';
    const reading = `${quote(cell)} in row ${context.lines[row]} is read as ${readNumber(cell, mark)}`;
    context.warnings.push(`${reading}, and the rest of ${quote(column.name)} alike. ${option}`);
    return mark;
  }
  const readings = `${readNumber(cell, '.')} or ${readNumber(cell, ',')}`;
  return refuse(
    column,
    row,
    context,
    `may be ${readings}, and no other cell settles it. ${option}`,
  );
}

function readNumbers(column: RawColumn, mark: DecimalMark): TableColumn {
  const values = readAll(column, (cell) => readNumber(cell, mark));
  // Among numbers, X marks one that is withheld. Elsewhere it may be a label.
  const hasNumbers = values.some((value) => typeof value === 'number');
  const bad = values.findIndex(
    (value, row) => value === undefined && !(hasNumbers && isWithheld(column.cells[row])),
  );
  if (bad >= 0) return asText(column, bad);
  return { name: column.name, kind: 'number', values: values.map((value) => value ?? null) };
}

function settleMonths(column: RawColumn, distinct: string[], context: Context): MonthsByWord {
  const named = distinct.filter((cell) => /[^\d\s:./TZ+-]/.test(cell) && isDate(cell));
  const words = [...new Set(named.flatMap((cell) => monthWord(cell) ?? []))];
  const months = new Map<string, number>();
  for (const word of words) {
    const [month, rival] = monthsNamed(word, words);
    if (month !== undefined) months.set(word, month);
    if (rival === undefined) continue;
    const row = column.cells.findIndex((cell) => cell !== null && monthWord(cell) === word);
    const doubt = `is in month ${month} or ${rival}, by the language. Write the month as a number.`;
    refuse(column, row, context, doubt);
  }
  return months;
}

/** The span of some dates, their usual distance, and whether three in four distances are that. */
function spacingOf(reading: Reading): { span: number; usual: number; isEven: boolean } {
  const days = reading.flatMap((time) => (typeof time === 'number' ? Math.floor(time / DAY) : []));
  const sorted = Float64Array.from(new Set(days)).sort();
  const steps = sorted
    .slice(1)
    .map((day, k) => day - sorted[k])
    .sort();
  const usual = steps[(steps.length - 1) >> 1];
  const even = steps.filter((step) => Math.abs(step - usual) <= 0.15 * usual).length;
  return {
    span: sorted[sorted.length - 1] - sorted[0],
    usual,
    isEven: even >= 0.75 * steps.length,
  };
}

/** Few write 21/03/01 with its year first, but read otherwise, their days turn into years. */
function checkYearFirst(column: RawColumn, times: Reading, context: Context): void {
  const isShort = (cell: string | null): boolean =>
    cell === null || /^\d\d[-/.] ?\d\d?[-/.] ?\d\d?\b/.test(cell);
  if (!column.cells.every(isShort)) return;
  const rival = readAll(
    column,
    memoized((cell) => readDate(cell, 'ymd')),
  );
  if (rival.includes(undefined)) return;
  const [taken, other] = [times, rival].map(spacingOf);
  const isSeries = ({ isEven, usual }: typeof taken): boolean => isEven && usual < 360;
  const isCloser = other.span < taken.span / (isSeries(other) ? 1 : 10);
  if (isSeries(taken) || !isCloser) return;
  const row = rival.findIndex((time, i) => time !== times[i]);
  const [first, second] = [times, rival].map((it) => formatDate(it[row] as number));
  const option =
    'Set "dateOrder" (--date-order) to ymd if the year is first, and else to dmy or mdy.';
  if (isSeries(other) && !taken.isEven)
    refuse(
      column,
      row,
      context,
      `may be ${first}, or ${second}, which spaces the dates evenly. ${option}`,
    );
  context.warnings.push(
    `${quote(column.cells[row] as string)} in the column ${quote(column.name)} is read as ${first}, and the rest alike, years apart. It may be ${second}. ${option}`,
  );
}

function readDates(column: RawColumn, context: Context): TableColumn {
  const { name, cells } = column;
  const distinct = [...new Set(cells)].filter((cell) => cell !== null);
  const months = settleMonths(column, distinct, context);
  const looks = distinct.flatMap(customaryOrders);
  const orders = context.dateOrder ? [context.dateOrder] : [...new Set(looks)];
  const readings = orders.map((order) =>
    readAll(
      column,
      // A case counts on the day that is written, whatever its zone.
      memoized((cell) => readDate(context.count ? withoutZone(cell) : cell, order, months)),
    ),
  );
  const [times, ...rivals] = readings.filter((reading) => !reading.includes(undefined));
  if (!times) return asText(column, Math.max(...readings.map((it) => it.indexOf(undefined))));
  for (const rival of rivals) {
    const row = rival.findIndex((time, i) => time !== times[i]);
    if (row < 0) continue;
    const dates = [times, rival].map((it) => formatDate(it[row] as number)).join(' or ');
    const choices = [times, rival].map((it) => orders[readings.indexOf(it)]).join(' or ');
    const option = `Set "dateOrder" (--date-order) to ${choices}.`;
    refuse(column, row, context, `may be ${dates}, and no other date settles it. ${option}`);
  }
  if (!context.dateOrder) checkYearFirst(column, times, context);
  const format = memoized(formatDate);
  const values = times.map((time) => (time === null ? null : format(time as number)));
  const [early, late] = [/^19[67]/, /^206/].map((years) =>
    values.findIndex((date) => years.test(date ?? '')),
  );
  if (early >= 0 && late >= 0 && !/\d{4}/.test(cells[late] as string)) {
    refuse(
      column,
      late,
      context,
      `is read as ${values[late]}, far from ${values[early]}. Write the years in full.`,
    );
  }
  const order = orders[readings.indexOf(times)];
  const isMoved = memoized((cell: string) => {
    const written = withoutZone(cell);
    const day = (text: string): number => Math.floor((readDate(text, order, months) ?? 0) / DAY);
    return written !== cell && day(written) !== day(cell);
  });
  const moved = context.count ? -1 : cells.findIndex((cell) => cell !== null && isMoved(cell));
  if (moved >= 0) {
    context.warnings.push(
      `${quote(cells[moved] as string)} in the column ${quote(name)} is on another day in UTC, ${values[moved]?.slice(0, 10)}, by which "first" (--first), "last" (--last) and a fit's dates go. To keep the written days, remove the zones.`,
    );
  }
  const period = periodOf(name, distinct, values);
  return { name, kind: 'date', ...(period && { period }), values };
}

/** As a number, week 2020.10 is 2020.1, and comes before 2020.9. */
function checkDecimalLabels({ name, cells }: RawColumn, { timeFormat, warnings }: Context): void {
  const isLabel = (cell: string | null): boolean =>
    cell === null || /^(?:19|20)\d\d[.,](?:0?[1-9]|[1-4]\d|5[0-3])$/.test(cell);
  const example = cells.find(Boolean);
  if (timeFormat === 'number' || !example || !cells.every(isLabel)) return;
  const has = (end: RegExp): boolean => cells.some((cell) => end.test(cell ?? ''));
  const unit = unitOf(name);
  if (unit !== 'week' && unit !== 'month' && !(has(/[.,]\d$/) && has(/0$/))) return;
  warnings.push(
    `${quote(example)} in the column ${quote(name)} is read as a decimal number, and the rest alike. If they are weeks or months, write them as 2020-W08 or 2020-08. If not, set "timeFormat" (--time-format) to number.`,
  );
}

/** A column's own cells settle its decimal mark, or else those of the others, if they agree. */
export function readColumns(columns: readonly RawColumn[], context: Context): TableColumn[] {
  const kinds = columns.map(intendedKind);
  const evidence = columns.map(({ cells }, i) => weighMarks(kinds[i] === 'number' ? cells : []));
  const marks = new Set(evidence.flatMap(({ mark }) => mark ?? []));
  const [shared] = marks.size === 1 ? marks : [];
  return columns.map((column, i) => {
    const periods = readPeriods(column.name, column.cells, context);
    if (periods) return periods;
    if (kinds[i] === 'date') return readDates(column, context);
    checkDecimalLabels(column, context);
    const { mark, doubtful } = evidence[i];
    const known = context.decimal ?? mark ?? shared;
    const isNumeric = (): boolean =>
      column.cells.every((cell) => cell === null || isWithheld(cell) || isNumber(cell));
    const inDoubt = known === undefined && doubtful >= 0 && isNumeric();
    return readNumbers(column, inDoubt ? assumeMark(column, doubtful, context) : (known ?? '.'));
  });
}
