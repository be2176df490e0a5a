import { EpifracError } from '../../errors.js';
import { checkLimit } from '../../limits.js';
import { describe } from '../../model/wording.js';
import { decodeText, isFileContent, sizeOf, type FileContent } from '../decode.js';
import { readColumns } from './columns.js';
import { containerOf, NOT_A_TABLE } from './containers.js';
import { isDate } from './dates.js';
import { selectRows } from './filter.js';
import { findLayout, isMissing } from './layout.js';
import { FILTER_THE_TABLE, TABLE_LIMITS, TRIM_THE_TABLE } from './limits.js';
import { readSettings, type Settings, type TableOptions } from './options.js';
import { checkLines, clean, findDelimiter, rowsOfText } from './rows.js';
import type { Delimiter, RowSource } from './rows.js';
import { shape } from './shape.js';
import type { Table } from './table.js';
import { turn } from './turn.js';

export type { TableOptions };

function checkIsText(source: FileContent, text: string, file = 'The table'): void {
  const container = containerOf(source);
  if (container) throw new EpifracError('invalid-data', `${file} ${NOT_A_TABLE[container]}`);
  if (!/\0[^\0]/.test(text.slice(0, 4096))) return;
  const message = `${file} holds NUL characters, so it is not text. Save the data as CSV.`;
  throw new EpifracError('invalid-data', message);
}

/** The text of a file, if it can be a table. */
export function tableText(source: FileContent, file?: string): string {
  checkLimit(sizeOf(source), TABLE_LIMITS.bytes, 'bytes in a table', TRIM_THE_TABLE);
  const text = decodeText(source);
  checkIsText(source, text, file);
  checkLines(text);
  if (!/^[^\n]*\.(?:csv|tsv|txt|dat)$/i.test(text)) return text;
  const message = 'The table is only the name of a file. Pass its contents, as text or bytes.';
  throw new EpifracError('invalid-data', message);
}

/** Whether most lines are a date and no more, which a delimiter would cut up: `Mar 1, 2020`. */
function listsDates(text: string): boolean {
  const lines = text.slice(0, 4096).split('\n').map(clean).filter(Boolean);
  return 2 * lines.filter(isDate).length >= lines.length && !/[,;\t|]/.test(lines[0] ?? '');
}

/** The table in the rows of a text or a sheet. */
export function tableOf(source: RowSource, settings: Settings, delimiter: Delimiter): Table {
  const { file, input, count, sum } = settings;
  const { rows, header, isChosen, warnings } = selectRows(source, input, file);
  const isList = count !== undefined;
  const { names, body, ...layout } = findLayout(rows, header, { file, isList, isChosen });
  warnings.push(...layout.warnings);
  checkLimit(names.length * body.length, TABLE_LIMITS.cells, 'cells', FILTER_THE_TABLE);
  const raw = names.flatMap((name, i) => {
    const cells = body.map(({ cells }) => (isMissing(cells[i] ?? '') ? null : cells[i]));
    if (name === '' && cells.every((cell) => cell === null)) return [];
    return [{ name: name || `column${i + 1}`, position: i + 1, cells }];
  });
  const context = { ...settings, delimiter, warnings, lines: body.map(({ line }) => line) };
  const { columns, lines } = header.across
    ? turn(raw, header.across, rows[header.at].line, context, !sum)
    : { columns: readColumns(raw, context), lines: context.lines };
  const table = { columns, lines, warnings, ...(file !== undefined && { file }) };
  return shape(table, settings, header.across !== undefined);
}

/**
 * Reads delimited data as people and spreadsheets save it, from text or from the bytes of a file,
 * and chooses and shapes its rows. A column with a cell that is no number or date is kept as text,
 * and `fit` names that cell.
 * @throws EpifracError for a broken row, and for cells that can be read in two ways.
 */
export function readTable(source: FileContent, options?: TableOptions): Table {
  const settings = readSettings(options);
  const { file, input, count } = settings;
  if (!isFileContent(source)) {
    const message = `readTable takes the text or the bytes of a file, but got ${describe(source)}.`;
    throw new EpifracError('invalid-data', message);
  }
  const text = tableText(source, file);
  input
    .get('sheet')
    .optional((it) =>
      it.fail(
        `"sheet" (--sheet) is for a workbook, but ${file ?? 'the table'} is text. Leave it out.`,
      ),
    );
  const delimiter = settings.delimiter ?? (count && listsDates(text) ? '\t' : findDelimiter(text));
  return tableOf(rowsOfText(text, delimiter, file), settings, delimiter);
}
