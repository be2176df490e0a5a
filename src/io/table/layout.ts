// Tells the header and the data from the titles above them and the notes below.
import { EpifracError } from '../../errors.js';
import { list, quote } from '../../model/wording.js';
import { isValue } from './rows.js';
import { rowError, type Row } from './table.js';
import { findTimeHeader, type TimeSpan } from './time-header.js';

export interface Header {
  /** Its place among the rows; −1 if the table has none. */
  readonly at: number;
  readonly titles?: readonly string[];
  /** The columns that times head, if time runs across the table. */
  readonly across?: TimeSpan;
}

export interface Layout {
  /** A column without a name has an empty one. */
  readonly names: readonly string[];
  readonly body: readonly Row[];
  readonly warnings: string[];
}

const MISSING = /^(?:|na|n\/a|n\.a\.?|#n\/a|#na|<na>|nan|null|none|missing|-+|[–—?.]|\.\.\.?)$/i;
const SPREADSHEET_ERROR = /^#+[A-Z\d/]*[!?]?$/;
const UNIT = /^(?:[([].*[)\]]|%|hours|days|weeks|months|years|people|persons)$/i;
const TOTAL = /^(?:(?:grand )?totals?|sum)\b/i;

export const isMissing = (cell: string): boolean => MISSING.test(cell);

const filled = ({ cells }: Row): string[] => cells.filter((cell) => cell !== '');
const hasValue = ({ cells }: Row): boolean => cells.some(isValue);
const startsWithValue = (row?: Row): boolean => row !== undefined && isValue(filled(row)[0]);
const isText = (row: Row): boolean => filled(row).length > 1 && !hasValue(row);
const isComment = (row: Row): boolean =>
  filled(row)[0].startsWith('#') && !(SPREADSHEET_ERROR.test(filled(row)[0]) && hasValue(row));
const isUnits = (row: Row): boolean =>
  row.cells.every((cell) => isMissing(cell) || UNIT.test(cell));

/** The rows that pass a test, or all of them if none does. */
const preferring = (rows: readonly Row[], test: (row: Row) => boolean): readonly Row[] =>
  rows.some(test) ? rows.filter(test) : rows;

/** Whether a row is data, unlike `Population,763`, or `day,2019,2020` above a row of numbers. */
function isData(row: Row, next?: Row): boolean {
  if (filled(row).length < 2 || isComment(row)) return false;
  return startsWithValue(row) || (row.cells.filter(isValue).length > 1 && !startsWithValue(next));
}

/** The last of the rows above the data that names enough columns; −1 if there is none. */
function findNames(rows: readonly Row[]): number {
  let first = rows.findIndex((row, i) => isData(row, rows[i + 1]));
  if (first < 0) first = rows.findIndex((row, i) => i > 0 && hasValue(row));
  if (first < 0) return rows.findIndex(isText);
  // A title such as `1978,Influenza` looks like data, but the header follows it.
  if (first === 0 && rows.length > 2 && !rows[0].cells.every(isValue) && isText(rows[1])) return 1;
  const named = rows
    .slice(0, first)
    .filter((row) => !startsWithValue(row) && (filled(row).length > 1 || row.cells[0] === ''));
  const plain = preferring(named, (row) => !isComment(row) && !isUnits(row));
  // A row of bad cells, such as `1*,3*`, is text too, but it is data.
  const worded = preferring(plain, (row) => !/^[<>~]?\d/.test(filled(row)[0]));
  const candidates = preferring(worded, isText);
  const widest = candidates.reduce((most, row) => Math.max(most, filled(row).length), 0);
  const enough = Math.min(widest, filled(rows[first]).length);
  const header = candidates.findLast((row) => filled(row).length >= enough);
  return header ? rows.indexOf(header) : -1;
}

/** A header without the `#` that NumPy puts before it. Alone above a column, `#` is that one's name. */
function uncommented([first, ...rest]: readonly string[], next?: Row): string[] {
  if (first !== '#') return [first.replace(/^# +/, ''), ...rest];
  return rest.length === next?.cells.length ? rest : [first, ...rest];
}

/** Whether a table is a list of dates and nothing else. */
export const isOneColumn = (rows: readonly Row[]): boolean =>
  rows.every((row) => filled(row).length === 1) && rows.some(hasValue);

/** The header among a table's first rows. */
export function findHeader(rows: readonly Row[]): Header {
  const wide = findTimeHeader(rows);
  if (wide) return { ...wide, titles: rows[wide.at].cells };
  const at = isOneColumn(rows) ? rows.findIndex(hasValue) - 1 : findNames(rows);
  return { at, titles: at < 0 ? undefined : uncommented(rows[at].cells, rows[at + 1]) };
}

function isFootnote(row: Row): boolean {
  const [first] = filled(row);
  if (TOTAL.test(first) || isComment(row)) return true;
  return !startsWithValue(row) && (!hasValue(row) || /^\D*:/.test(first));
}

function rowsWarning(rows: readonly Row[], one: string, several: string): string[] {
  if (rows.length === 0) return [];
  if (rows.length === 1) return [`Row ${rows[0].line} (${quote(filled(rows[0])[0])}) ${one}`];
  return [`Rows ${list(rows.map(({ line }) => String(line)))} ${several}`];
}

export interface LayoutOptions {
  readonly file?: string;
  /** Whether each row is a case, so that one column is enough. */
  readonly isList: boolean;
  /** Whether the rows were asked for by a value, so that none is a note, not even a `Total`. */
  readonly isChosen: boolean;
}

export function findLayout(
  rows: readonly Row[],
  { at, titles }: Header,
  { file, isList, isChosen }: LayoutOptions,
): Layout {
  const header = at < 0 ? undefined : rows[at];
  const isSingle = isOneColumn(rows) && (titles?.filter(Boolean).length ?? 1) === 1;
  let [start, end] = [at + 1, rows.length];
  while (!header && !isSingle && start < end && filled(rows[start]).length < 2) start++;
  if (start < end && isUnits(rows[start])) start++;
  while (!isChosen && end > start + 1 && isFootnote(rows[end - 1])) end--;
  const body = rows.slice(start, end).filter((row) => !isComment(row));
  if (body.length === 0 || (isSingle && !isList)) {
    const problem = `${file ?? 'The table'} has no rows of data in two or more columns.`;
    const remedy = isSingle
      ? 'If each row is a case, set "count" (--count) to day, week or month. Otherwise set "delimiter" (--delimiter).'
      : 'It needs a row of names, and below it times and observations. If it has them, set "delimiter" (--delimiter).';
    throw new EpifracError('invalid-data', `${problem} ${remedy}`);
  }

  const width = (titles ?? body[0].cells).length;
  const long = body.find(({ cells }) => cells.findLastIndex((cell) => cell !== '') >= width);
  if (long) {
    const problem = `there are ${long.cells.length} cells, but the table has ${width} columns.`;
    const remedy =
      'Name every column, and put quotes around a cell that holds the delimiter. If that was mistaken, set "delimiter" (--delimiter).';
    throw rowError('invalid-data', `${problem} ${remedy}`, { file, line: long.line });
  }
  const names = titles ?? body[0].cells.map(() => '');
  const named = names.findLastIndex((name) => name !== '') + 1;
  const leftOut = [
    ...rows.slice(0, start).filter((row) => row !== header && startsWithValue(row)),
    ...rows.slice(start, end).filter(isComment),
    ...rows.slice(end),
  ];
  const warnings = [
    ...(header ? [] : ['The table has no header, so its columns are named column1, column2, ….']),
    ...rowsWarning(
      leftOut,
      'is taken for a note, and left out.',
      'are taken for notes, and left out.',
    ),
    ...rowsWarning(
      body.filter(({ cells }) => cells.length < named),
      'is shorter than the header. Its last cells count as missing.',
      'are shorter than the header. Their last cells count as missing.',
    ),
  ];
  return { names, body, warnings };
}
