import { EpifracError } from '../../errors.js';
import { checkLimit } from '../../limits.js';
import type { Input } from '../../model/input.js';
import { describe, list, quote, suggest } from '../../model/wording.js';
import { bytesOf, isFileContent } from '../decode.js';
import { containerOf, NOT_A_TABLE } from '../table/containers.js';
import { formatDate, isDate } from '../table/dates.js';
import { TABLE_LIMITS, TRIM_THE_TABLE } from '../table/limits.js';
import { loose } from '../table/names.js';
import type { DecimalMark } from '../table/numbers.js';
import { readSettings, type TableOptions } from '../table/options.js';
import { tableOf } from '../table/read.js';
import { isValue, type RowSource } from '../table/rows.js';
import type { Table } from '../table/table.js';
import { unpackXml } from './archive.js';
import { sheetsOf, WORKBOOK, type Cell, type Sheet } from './sheets.js';

type Contents = Awaited<ReturnType<Sheet['read']>>;

/** A cell as CSV would have it. Zeros after 1.234 show that its mark is the decimal one. */
function textOf(cell: Cell, decimal: DecimalMark = '.'): string {
  if (cell instanceof Date) {
    const time = 1000 * Math.round(cell.getTime() / 1000);
    return Math.abs(time) < 1e14 ? formatDate(time) : '#NUM!';
  }
  if (typeof cell !== 'number') return String(cell ?? '');
  return String(cell)
    .replace(/^-?\d{1,3}\.\d{3}$/, '$&00')
    .replace('.', decimal);
}

/** A spreadsheet that expects the day first makes 11 March of 03/11/2020, and leaves 03/13/2020 as text. */
function mixedDateWarnings(rows: readonly Cell[][]): string[] {
  const swappable = new Map<number, Date>();
  const texts = new Map<number, string>();
  rows.forEach((row, i) =>
    row.forEach((cell, column) => {
      if (cell instanceof Date) {
        const day = cell.getUTCDate();
        if (day <= 12 && day !== cell.getUTCMonth() + 1 && !swappable.has(column))
          swappable.set(column, cell);
      } else if (
        typeof cell === 'string' &&
        !texts.has(column) &&
        /^\s*\d\d?([-/.])\d\d?\1\d\d/.test(cell) &&
        isDate(cell.trim())
      )
        texts.set(column, `${quote(cell)} in row ${i + 1}`);
    }),
  );
  return [...texts].flatMap(([column, text]) =>
    swappable.has(column)
      ? `Column ${column + 1} mixes date cells, such as ${textOf(swappable.get(column) as Date)}, with dates as text, such as ${text}. The spreadsheet may have swapped day and month in the date cells: check them, or read the file that it was made from.`
      : [],
  );
}

function namedSheet(sheets: readonly Sheet[], input: Input): Sheet {
  const text = typeof input.value === 'number' ? String(input.value) : input.text();
  const named = sheets.find(({ name }) => loose(name) === loose(text));
  const numbered = /^\d+$/.test(text) ? sheets[Number(text) - 1] : undefined;
  const sheet = typeof input.value === 'number' ? (numbered ?? named) : (named ?? numbered);
  if (sheet) return sheet;
  const hint = suggest(
    text,
    sheets.map(({ name }) => name),
    'The choices of "sheet" (--sheet)',
  );
  return input.fail(`The workbook has no sheet ${quote(text)}. ${hint}`, 'unknown-name');
}

/** The first visible sheet that has values in three rows, unlike a cover, or else the first. */
async function firstTable(sheets: readonly Sheet[]): Promise<Contents> {
  const visible = sheets.filter(({ isHidden }) => !isHidden);
  let best: [Sheet, Contents, number] | undefined;
  for (const sheet of visible) {
    const contents = await sheet.read();
    const filled = contents.rows
      .slice(0, 1000)
      .filter((row) => row.some((it) => isValue(textOf(it))));
    if (!best || filled.length > best[2]) best = [sheet, contents, filled.length];
    if (filled.length >= 3) break;
  }
  if (!best) throw new Error('There is no sheet');
  const [sheet, contents] = best;
  const others = visible.filter((other) => other !== sheet).map(({ name }) => quote(name));
  if (others.length > 0) {
    contents.warnings.unshift(
      `The sheet ${quote(sheet.name)} is read. For another, set "sheet" (--sheet) to ${list(others)}.`,
    );
  }
  return contents;
}

async function readSheet(bytes: Uint8Array, input: Input, file: string): Promise<Contents> {
  try {
    const files = unpackXml(bytes);
    if (!files.has(WORKBOOK)) {
      const message = `${file} is a zip archive, but no .xlsx workbook. Unpack it, or save it as .xlsx or CSV.`;
      throw new EpifracError('invalid-data', message);
    }
    const sheets = sheetsOf(files);
    return await (input.given ? namedSheet(sheets, input).read() : firstTable(sheets));
  } catch (error) {
    if (error instanceof EpifracError) throw error;
    const message = `${file} is a damaged workbook. Download it again, or open it in a spreadsheet and save it as .xlsx or CSV.`;
    throw Object.assign(new EpifracError('invalid-data', message), { cause: error });
  }
}

/**
 * Reads a sheet of an `.xlsx` workbook, with the options and the result of `readTable`.
 * @throws EpifracError for a damaged file, and as `readTable` does.
 */
export async function readWorkbook(
  source: Uint8Array | ArrayBuffer,
  options?: TableOptions,
): Promise<Table> {
  const settings = readSettings(options);
  const { file = 'The file', input, decimal } = settings;
  if (!isFileContent(source) || typeof source === 'string') {
    const message = `readWorkbook takes the bytes of a file, but got ${describe(source)}.`;
    throw new EpifracError('invalid-data', message);
  }
  checkLimit(source.byteLength, TABLE_LIMITS.bytes, 'bytes in a workbook', TRIM_THE_TABLE);
  const container = containerOf(source);
  if (container !== 'zip') {
    const problem = container
      ? NOT_A_TABLE[container]
      : 'is no .xlsx workbook. Read text with readTable.';
    throw new EpifracError('invalid-data', `${file} ${problem}`);
  }
  const { rows, warnings } = await readSheet(bytesOf(source), input.get('sheet'), file);
  const cells: RowSource = (visit) =>
    rows.forEach((row, i) =>
      visit(
        i + 1,
        row.map((cell) => textOf(cell, decimal)),
      ),
    );
  // As between tabs, no custom says what the text 1.234 is.
  const table = tableOf(cells, settings, '\t');
  return { ...table, warnings: [...warnings, ...mixedDateWarnings(rows), ...table.warnings] };
}
