// The cells of a workbook's sheets. read-excel-file reads them; this adds what it passes over.
import { strFromU8, strToU8, zipSync } from 'fflate';
import readXlsx from 'read-excel-file/universal';
import { checkLimit } from '../../limits.js';
import { TABLE_LIMITS } from '../table/limits.js';

export type Cell = string | number | boolean | Date | null;

export interface Sheet {
  readonly name: string;
  readonly isHidden: boolean;
  read(): Promise<{ rows: Cell[][]; warnings: string[] }>;
}

export const WORKBOOK = 'xl/workbook.xml';
const RELATIONS = 'xl/_rels/workbook.xml.rels';
const LAST_ROW = 2 ** 20;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

const tags = (xml: string, name: string): string[] =>
  xml.match(new RegExp(`<(?:\\w+:)?${name}\\s[^<]*`, 'g')) ?? [];

const attribute = (tag: string, name: string): string =>
  (new RegExp(`[\\s:]${name}=(["'])(.*?)\\1`).exec(tag)?.[2] ?? '').replace(
    /&(?:#(x?[\da-f]+)|(\w+));/gi,
    (all, code, entity) =>
      code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[entity] ?? all),
  );

/** The number of the column `AB`, from 1. */
const columnOf = (letters: string): number =>
  [...letters].reduce((column, letter) => 26 * column + letter.charCodeAt(0) - 64, 0);

/** The library fills the whole rectangle up to the farthest value. */
function checkExtent(xml: string): void {
  let [height, width] = [0, 0];
  for (const [, letters, row, end] of xml.matchAll(/\sr=["']([A-Z]*)(\d+)["'][^<>]*?(\/?)>/g)) {
    if (Number(row) > LAST_ROW) throw new Error(`There is no row ${row}`);
    if (end || !letters) continue;
    [height, width] = [Math.max(height, Number(row)), Math.max(width, columnOf(letters))];
  }
  const remedy = 'Delete the cells that lie far from the table, or save the sheet as CSV.';
  checkLimit(height * width, TABLE_LIMITS.cells, 'cells in a sheet', remedy);
}

/** A label that is merged over several rows holds in each. A number would be counted twice. */
function fillMerged(rows: Cell[][], xml: string): void {
  let budget: number = TABLE_LIMITS.cells;
  for (const tag of tags(xml, 'mergeCell')) {
    const [, letters, top, bottom] = /([A-Z]+)(\d+):\1(\d+)/.exec(attribute(tag, 'ref')) ?? [];
    if (!letters) continue;
    const column = columnOf(letters) - 1;
    const cell = rows[Number(top) - 1]?.[column] ?? null;
    if (cell === null || typeof cell === 'number') continue;
    for (const row of rows.slice(Number(top), Number(bottom))) {
      if (budget-- === 0) throw new Error('Merged cells overlap');
      row[column] = cell;
    }
  }
}

/** The styles that show a date without its day, as in Jan-21. Format 17 is the built-in one. */
function monthStyles(styles: string): Set<string> {
  const formats = tags(styles, 'numFmt').filter((tag) => {
    const code = attribute(tag, 'formatCode').replace(/"[^"]*"|\[[^\]]*\]|\\./g, '');
    return /m/i.test(code) && /y/i.test(code) && !/[dhs]/i.test(code);
  });
  const ids = ['17', ...formats.map((tag) => attribute(tag, 'numFmtId'))];
  const all = tags(styles.split(/<\/?(?:\w+:)?cellXfs/)[1] ?? '', 'xf');
  return new Set(all.flatMap((tag, i) => (ids.includes(attribute(tag, 'numFmtId')) ? `${i}` : [])));
}

/** A spreadsheet keeps a month as its first day, and only the style tells the two apart. */
function markMonths(rows: Cell[][], xml: string, styles: ReadonlySet<string>): void {
  if (styles.size === 0) return;
  const cells = /\sr="([A-Z]+)(\d+)"[^<>]*?\ss="(\d+)"/g;
  for (const [, letters, number, style] of xml.matchAll(cells)) {
    const [row, column] = [rows[Number(number) - 1], columnOf(letters) - 1];
    const cell = row?.[column];
    if (styles.has(style) && cell instanceof Date && cell.getUTCDate() === 1)
      row[column] = `${cell.getUTCFullYear()}M${cell.getUTCMonth() + 1}`;
  }
}

/** A program that writes formulas without working them out leaves them no value, or 0. */
function formulaWarnings(xml: string): string[] {
  const formula = /<(?:\w+:)?f(?:\s[^<>]*)?(?:\/>|>[^<]*<\/[^<>]*>)\s*(?:<(?:\w+:)?v>([^<]*))?/g;
  const cells = xml.replace(/t="str"[^<>]*>\s*<f/g, '');
  const values = Array.from(cells.matchAll(formula), ([, value]) => value);
  const lacking = values.every((it) => it === '0') ? values : values.filter((it) => !it);
  if (lacking.length === 0) return [];
  const outcome = lacking[0]
    ? 'that are all saved as 0'
    : 'with no saved value, which count as missing';
  return [
    `The sheet has formulas ${outcome} (${lacking.length} in all). To work them out, open the workbook in a spreadsheet and save it.`,
  ];
}

export function sheetsOf(files: ReadonlyMap<string, Uint8Array>): Sheet[] {
  const text = (path: string): string => strFromU8(files.get(path) ?? new Uint8Array());
  // The library knows only Excel's spelling of the 1904 system, and not LibreOffice's.
  const workbook = text(WORKBOOK).replace(/date1904=["']true["']/, 'date1904="1"');
  const paths = new Map(
    tags(text(RELATIONS), 'Relationship').map((tag) => [
      attribute(tag, 'Id'),
      attribute(tag, 'Target').replace(/^(?:\/xl\/)?/, 'xl/'),
    ]),
  );
  return tags(workbook, 'sheet').flatMap((tag, i) => {
    const path = paths.get(attribute(tag, 'id')) ?? '';
    if (path.includes('chartsheets/')) return [];
    const read: Sheet['read'] = async () => {
      // As text, an error such as #DIV/0! is named as in CSV, and an ISO date is in no time zone.
      const xml = text(path).replace(/(<(?:\w+:)?c\s[^<>]*?\bt=)"[ed]"/g, '$1"str"');
      checkExtent(xml);
      const shared = [...files].filter(([name]) => /^xl\/(?:_rels\/)?[^/]*$/.test(name));
      const parts = {
        ...Object.fromEntries(shared),
        [WORKBOOK]: strToU8(workbook),
        [path]: strToU8(xml),
      };
      // Files that are stored, and not deflated, need none of the library's worker threads.
      const zip = zipSync(parts, { level: 0 });
      const options = { sheets: [i + 1] } as Parameters<typeof readXlsx>[1];
      const [{ data }] = await readXlsx(zip.buffer as ArrayBuffer, options);
      const rows = data as unknown as Cell[][];
      markMonths(rows, xml, monthStyles(text('xl/styles.xml')));
      fillMerged(rows, xml);
      return { rows, warnings: formulaWarnings(xml) };
    };
    return {
      name: attribute(tag, 'name'),
      isHidden: /hidden/i.test(attribute(tag, 'state')),
      read,
    };
  });
}
