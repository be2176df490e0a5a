// Splits a text into rows of cells.
import Papa from 'papaparse';
import { checkLimit } from '../../limits.js';
import { isDate } from './dates.js';
import { FILTER_THE_TABLE, TABLE_LIMITS, TRIM_THE_TABLE } from './limits.js';
import { isNumber } from './numbers.js';
import { rowError, type Row } from './table.js';
import { weekIn } from './weeks.js';

/** In order of preference. A space stands for any run of blanks. */
export const DELIMITERS = ['\t', ';', ',', '|', ' '] as const;
export type Delimiter = (typeof DELIMITERS)[number];

/** How much of a text decides its delimiter. */
const SAMPLE = { characters: 200_000, rows: 200, cells: 50 } as const;

/** A date, or what may be a week: `2020-37`. */
export const isTimeLabel = (cell: string): boolean =>
  isDate(cell) || weekIn(cell) !== undefined || /^(?:19|20)\d\d[-/][1-5]\d$/.test(cell);

export const isValue = (cell: string): boolean =>
  /\d/.test(cell) && (isNumber(cell) || isTimeLabel(cell));

function countLineEnds(text: string, start: number, end: number): number {
  let count = 0;
  for (let i = start; i < end && (i = text.indexOf('\n', i) + 1) > 0 && i <= end;) count++;
  return count;
}

const INVISIBLE = /[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]|\p{Cc}(?<!\s)/gu;
const FULL_WIDTH = /[\uff01-\uff5e]/g;

/** A cell as it looks, without the quotes that the parser keeps after a space or in `="1"`. */
export function clean(cell: string): string {
  if (/^[\w.,-]*$/.test(cell)) return cell;
  return cell
    .replace(INVISIBLE, '')
    .replace(FULL_WIDTH, (character) => character.normalize('NFKC'))
    .replace(/\s+/g, ' ')
    .trim()
    .replace(/^=?"([^"]*)"$|^'(?=\d)/, '$1')
    .trim();
}

/** The row of these cells, unless it is blank. */
function toRow(line: number, raw: readonly string[]): Row | undefined {
  const cells = raw.map(clean);
  while (cells.at(-1) === '' && cells.length > TABLE_LIMITS.columns) cells.pop();
  return cells.some((cell) => cell !== '') ? { line, cells } : undefined;
}

function scan(
  source: string,
  delimiter: Delimiter,
  visit: (line: number, cells: string[], wellQuoted: boolean) => boolean,
): void {
  const text = delimiter === ' ' ? source.replace(/[ \t]+/g, ' ').replace(/^ | $/gm, '') : source;
  let [line, cursor] = [1, 0];
  Papa.parse<string[]>(text, {
    delimiter,
    newline: '\n',
    // The fast mode splits the whole text before the first step.
    fastMode: false,
    step({ data, errors, meta }, parser) {
      if (!visit(line, data, errors.length === 0)) parser.abort();
      line += countLineEnds(text, cursor, meta.cursor);
      cursor = meta.cursor;
    },
  });
}

/** How well a delimiter cuts a text into numbers and dates; −∞ if it cuts out none. */
function score(sample: string, delimiter: Delimiter, isWhole: typeof isValue): number {
  let [values, scraps, rows] = [0, 0, 0];
  scan(sample, delimiter, (line, raw) => {
    const cells = toRow(line, raw)?.cells;
    if (!cells) return true;
    for (const cell of cells.length > 1 ? cells.slice(0, SAMPLE.cells) : []) {
      if (isWhole(cell)) values++;
      else if (/\d/.test(cell)) scraps++;
    }
    return ++rows < SAMPLE.rows;
  });
  return values > 0 ? values * (values / (values + scraps)) : -Infinity;
}

/**
 * The parser's own guess wants the same count of cells in each of the first rows, so that title
 * rows and decimal commas mislead it.
 * @param isWhole Whether a cell is one that the table should have.
 */
export function findDelimiter(text: string, isWhole = isValue): Delimiter {
  const sample = text.slice(0, SAMPLE.characters);
  const marks = DELIMITERS.filter((delimiter) => delimiter !== ' ');
  const scores = marks.map((delimiter) => score(sample, delimiter, isWhole));
  const best = Math.max(...scores);
  if (best > -Infinity) return marks[scores.indexOf(best)];
  if (score(sample, ' ', isWhole) > 0) return ' ';
  return marks.find((delimiter) => sample.includes(delimiter)) ?? ',';
}

/** Refuses too many lines, or too long a one, before the parser spends memory on them. */
export function checkLines(text: string): void {
  let [lines, longest] = [0, 0];
  for (let start = 0, end = 0; start < text.length; start = end + 1, lines++) {
    end = text.indexOf('\n', start);
    if (end < 0) end = text.length;
    longest = Math.max(longest, end - start);
  }
  checkLimit(lines, TABLE_LIMITS.lines, 'lines in a table', TRIM_THE_TABLE);
  checkLimit(longest, TABLE_LIMITS.lineLength, 'characters in a line', TRIM_THE_TABLE);
}

/** Calls `visit` with the cells of each row of a table, blank or not, before they are cleaned. */
export type RowSource = (visit: (line: number, cells: readonly string[]) => void) => void;

export const rowsOfText =
  (text: string, delimiter: Delimiter, file?: string): RowSource =>
  (visit) =>
    scan(text, delimiter, (line, cells, wellQuoted) => {
      if (!wellQuoted) {
        const problem = 'a quotation mark opens a cell, but none closes it before the next cell.';
        const remedy = 'Close it, and double each quotation mark inside.';
        throw rowError('invalid-data', `${problem} ${remedy}`, { file, line });
      }
      visit(line, cells);
      return true;
    });

/** Rows as they are gathered, within the limits. */
export class RowList {
  readonly rows: Row[] = [];
  cells = 0;

  constructor(private readonly remedy = FILTER_THE_TABLE) {}

  add(line: number, raw: readonly string[]): void {
    const row = toRow(line, raw);
    if (!row) return;
    checkLimit(row.cells.length, TABLE_LIMITS.columns, 'columns in a table', TRIM_THE_TABLE);
    checkLimit((this.cells += row.cells.length), TABLE_LIMITS.cells, 'cells', this.remedy);
    checkLimit(this.rows.push(row), TABLE_LIMITS.rows, 'rows', this.remedy);
  }
}

export function splitRows(text: string, delimiter: Delimiter, file?: string): Row[] {
  const list = new RowList(TRIM_THE_TABLE);
  rowsOfText(text, delimiter, file)((line, cells) => list.add(line, cells));
  return list.rows;
}
