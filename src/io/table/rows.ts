// Splits a text into rows of cells.
import Papa from 'papaparse';
import { checkLimit } from '../../limits.js';
import { isDate } from './dates.js';
import { TABLE_LIMITS, TRIM_THE_TABLE } from './limits.js';
import { isNumber } from './numbers.js';
import { rowError, type Row } from './table.js';

/** In order of preference. A space stands for any run of blanks. */
export const DELIMITERS = ['\t', ';', ',', '|', ' '] as const;
export type Delimiter = (typeof DELIMITERS)[number];

/** How much of a text decides its delimiter. */
const SAMPLE = { characters: 200_000, rows: 200, cells: 50 } as const;

export const isValue = (cell: string): boolean =>
  /\d/.test(cell) && (isNumber(cell) || isDate(cell));

function countLineEnds(text: string, start: number, end: number): number {
  let count = 0;
  for (let i = start; i < end; i++) if (text.charCodeAt(i) === 10) count++;
  return count;
}

const INVISIBLE = /[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]|\p{Cc}(?<!\s)/gu;
const FULL_WIDTH = /[\uff01-\uff5e]/g;

/** A cell as it looks, without the quotes that the parser keeps after a space or in `="1"`. */
function clean(cell: string): string {
  if (/^[\w.,-]*$/.test(cell)) return cell;
  return cell
    .replace(INVISIBLE, '')
    .replace(FULL_WIDTH, (character) => character.normalize('NFKC'))
    .replace(/\s+/g, ' ')
    .trim()
    .replace(/^=?"([^"]*)"$|^'(?=\d)/, '$1')
    .trim();
}

/** Calls `visit` with each row that is not blank, until it returns false. */
function scan(
  source: string,
  delimiter: Delimiter,
  visit: (row: Row, wellQuoted: boolean) => boolean,
): void {
  const text = delimiter === ' ' ? source.replace(/[ \t]+/g, ' ').replace(/^ | $/gm, '') : source;
  let [line, cursor] = [1, 0];
  Papa.parse<string[]>(text, {
    delimiter,
    newline: '\n',
    // The fast mode splits the whole text before the first step.
    fastMode: false,
    step({ data, errors, meta }, parser) {
      const row = { line, cells: data.map(clean) };
      line += countLineEnds(text, cursor, meta.cursor);
      cursor = meta.cursor;
      while (row.cells.at(-1) === '' && row.cells.length > TABLE_LIMITS.columns) row.cells.pop();
      const blank = errors.length === 0 && row.cells.every((cell) => cell === '');
      if (!blank && !visit(row, errors.length === 0)) parser.abort();
    },
  });
}

/** How well a delimiter cuts a text into numbers and dates; −∞ if it cuts out none. */
function score(sample: string, delimiter: Delimiter, isWhole: typeof isValue): number {
  let [values, scraps, rows] = [0, 0, 0];
  scan(sample, delimiter, ({ cells }) => {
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

export function splitRows(text: string, delimiter: Delimiter, file?: string): Row[] {
  const rows: Row[] = [];
  let cells = 0;
  scan(text, delimiter, (row, wellQuoted) => {
    if (!wellQuoted) {
      const problem = 'a quotation mark opens a cell, but none closes it before the next cell.';
      const remedy = 'Close it, and double each quotation mark inside.';
      throw rowError('invalid-data', `${problem} ${remedy}`, { file, line: row.line });
    }
    checkLimit(row.cells.length, TABLE_LIMITS.columns, 'columns in a table', TRIM_THE_TABLE);
    checkLimit((cells += row.cells.length), TABLE_LIMITS.cells, 'cells', TRIM_THE_TABLE);
    rows.push(row);
    return true;
  });
  return rows;
}
