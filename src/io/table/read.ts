import { EpifracError } from '../../errors.js';
import { checkLimit } from '../../limits.js';
import { Input } from '../../model/input.js';
import { describe } from '../../model/wording.js';
import { decodeText, isFileContent, sizeOf, type FileContent } from '../decode.js';
import { readColumns } from './columns.js';
import { DATE_ORDERS, type DateOrder } from './dates.js';
import { findLayout, isMissing } from './layout.js';
import { TABLE_LIMITS, TRIM_THE_TABLE } from './limits.js';
import { DECIMAL_MARKS, type DecimalMark } from './numbers.js';
import { checkLines, DELIMITERS, findDelimiter, splitRows, type Delimiter } from './rows.js';
import type { Table } from './table.js';

export interface TableOptions {
  /** What separates the cells. By default, whichever gives the most numbers and dates. */
  readonly delimiter?: Delimiter;
  /** The decimal mark, which settles a cell such as 1.234. */
  readonly decimal?: DecimalMark;
  /** The order of day, month and year, which settles a date such as 01/02/2020. */
  readonly dateOrder?: DateOrder;
  /** The file's name, to start error messages with. */
  readonly file?: string;
}

function checkIsText(text: string, file = 'The table'): void {
  const isWorkbook = text.startsWith('PK\x03\x04') || text.startsWith('ÐÏ\x11à');
  if (!isWorkbook && !/\0[^\0]/.test(text.slice(0, 4096))) return;
  const kind = isWorkbook ? 'is a workbook or an archive' : 'holds NUL characters';
  throw new EpifracError(
    'invalid-data',
    `${file} ${kind}, so it is not text. Save the data as CSV.`,
  );
}

/** The text of a file, if it can be a table. */
export function tableText(source: FileContent, file?: string): string {
  checkLimit(sizeOf(source), TABLE_LIMITS.bytes, 'bytes in a table', TRIM_THE_TABLE);
  const text = decodeText(source);
  checkIsText(text, file);
  checkLines(text);
  if (!/^[^\n]*\.(?:csv|tsv|txt|dat)$/i.test(text)) return text;
  const message = 'The table is only the name of a file. Pass its contents, as text or bytes.';
  throw new EpifracError('invalid-data', message);
}

/**
 * Reads delimited data as people and spreadsheets save it, from text or from the bytes of a file.
 * A column with a cell that is no number or date is kept as text, and `fit` names that cell.
 * @throws EpifracError for a broken row, and for cells that can be read in two ways.
 */
export function readTable(source: FileContent, options?: TableOptions): Table {
  const input = Input.options(options, ['delimiter', 'decimal', 'dateOrder', 'file']);
  const file = input.get('file').optional((it) => it.text());
  const given = input.get('delimiter').optional((it) => it.choice(DELIMITERS));
  const decimal = input.get('decimal').optional((it) => it.choice(DECIMAL_MARKS));
  const dateOrder = input.get('dateOrder').optional((it) => it.choice(DATE_ORDERS));
  if (!isFileContent(source)) {
    const message = `readTable takes the text or the bytes of a file, but got ${describe(source)}.`;
    throw new EpifracError('invalid-data', message);
  }
  const text = tableText(source, file);
  const delimiter = given ?? findDelimiter(text);
  const { names, body, warnings } = findLayout(splitRows(text, delimiter, file), file);
  checkLimit(names.length * body.length, TABLE_LIMITS.cells, 'cells', TRIM_THE_TABLE);
  const raw = names.flatMap((name, i) => {
    const cells = body.map(({ cells }) => (isMissing(cells[i] ?? '') ? null : cells[i]));
    if (name === '' && cells.every((cell) => cell === null)) return [];
    return [{ name: name || `column${i + 1}`, position: i + 1, cells }];
  });
  const lines = body.map(({ line }) => line);
  const columns = readColumns(raw, { lines, warnings, file, delimiter, decimal, dateOrder });
  return { columns, lines, warnings, ...(file !== undefined && { file }) };
}
