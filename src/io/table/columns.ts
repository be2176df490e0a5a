// Reads each column as numbers, dates or text.
import { quote } from '../../model/wording.js';
import { customaryOrders, formatDate, isDate, readDate, type DateOrder } from './dates.js';
import { isNumber, readNumber, weighMarks, type DecimalMark } from './numbers.js';
import type { Delimiter } from './rows.js';
import { rowError, type TableColumn } from './table.js';

/** A column before it is read. A missing value is null. */
export interface RawColumn {
  readonly name: string;
  /** Its place in the file, from 1. */
  readonly position: number;
  readonly cells: (string | null)[];
}

export interface Context {
  readonly lines: readonly number[];
  readonly warnings: string[];
  readonly file?: string;
  readonly delimiter?: Delimiter;
  readonly decimal?: DecimalMark;
  readonly dateOrder?: DateOrder;
}

/** How many cells decide what a column is meant to hold. */
const SAMPLE = 100;

type Reading = (number | null | undefined)[];

const readAll = ({ cells }: RawColumn, read: (cell: string) => number | undefined): Reading =>
  cells.map((cell) => (cell === null ? null : read(cell)));

const asText = ({ name, cells }: RawColumn, firstBad: number): TableColumn => ({
  name,
  kind: 'text',
  values: cells,
  firstBad,
});

function intendedKind({ cells }: RawColumn): TableColumn['kind'] {
  const sample = cells.filter((cell) => cell !== null).slice(0, SAMPLE);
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
  if (values.includes(undefined)) return asText(column, values.indexOf(undefined));
  return { name: column.name, kind: 'number', values: values as (number | null)[] };
}

function readDates(column: RawColumn, context: Context): TableColumn {
  const { name, cells } = column;
  const looks = cells.flatMap((cell) => (cell === null ? [] : customaryOrders(cell)));
  const orders = context.dateOrder ? [context.dateOrder] : [...new Set(looks)];
  const readings = orders.map((order) => readAll(column, (cell) => readDate(cell, order)));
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
  const values = times.map((time) => (time === null ? null : formatDate(time as number)));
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
  return { name, kind: 'date', values };
}

/** A column's own cells settle its decimal mark, or else those of the others, if they agree. */
export function readColumns(columns: readonly RawColumn[], context: Context): TableColumn[] {
  const kinds = columns.map(intendedKind);
  const evidence = columns.map(({ cells }, i) => weighMarks(kinds[i] === 'number' ? cells : []));
  const marks = new Set(evidence.flatMap(({ mark }) => mark ?? []));
  const [shared] = marks.size === 1 ? marks : [];
  return columns.map((column, i) => {
    if (kinds[i] === 'date') return readDates(column, context);
    const { mark, doubtful } = evidence[i];
    const known = context.decimal ?? mark ?? shared;
    const isNumeric = column.cells.every((cell) => cell === null || isNumber(cell));
    const inDoubt = known === undefined && doubtful >= 0 && isNumeric;
    return readNumbers(column, inDoubt ? assumeMark(column, doubtful, context) : (known ?? '.'));
  });
}
