import { strToU8, zipSync } from 'fflate';

export const valuesOf = ({ columns }) =>
  Object.fromEntries(columns.map(({ name, values }) => [name, values]));

export const timeOf = ({ columns, time }) =>
  columns.find(({ name }) => name === time) ?? columns[0];

/** A cell's XML. An object has its attributes and its contents: `{ s: 1, xml: '<v>43831</v>' }`. */
function cellXml(cell, place) {
  if (cell === null) return '';
  if (typeof cell === 'number') return `<c r="${place}"><v>${cell}</v></c>`;
  const { xml, ...rest } =
    typeof cell === 'string' ? { t: 'inlineStr', xml: `<is><t>${cell}</t></is>` } : cell;
  const attributes = Object.entries({ r: place, ...rest }).map(([key, it]) => ` ${key}="${it}"`);
  return `<c${attributes.join('')}>${xml}</c>`;
}

function sheetXml({ rows, merged = [] }) {
  const cells = (row, r) => row.map((cell, c) => cellXml(cell, 'ABCDEFGH'[c] + r)).join('');
  const data = rows.map((row, i) => `<row r="${i + 1}">${cells(row, i + 1)}</row>`).join('');
  const merges = merged.map((ref) => `<mergeCell ref="${ref}"/>`).join('');
  return `<worksheet><sheetData>${data}</sheetData><mergeCells>${merges}</mergeCells></worksheet>`;
}

/** A day number in the style of a date, and in that of a month. */
export const dateCell = (day) => ({ s: 1, xml: `<v>${day}</v>` });
export const monthCell = (day) => ({ s: 2, xml: `<v>${day}</v>` });

/** The bytes of a workbook, written from the standard and by none of the code that reads them. */
export function workbook(sheets, { date1904 = 'false', level = 6 } = {}) {
  const each = (write) => sheets.map((sheet, i) => write(sheet, i + 1)).join('');
  const type = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const entry = ({ name = 'Sheet1', state = 'visible' }, i) =>
    `<sheet name="${name}" sheetId="${i}" state="${state}" r:id="rId${i}"/>`;
  const relation = (_, i) =>
    `<Relationship Id="rId${i}" Type="${type}/worksheet" Target="worksheets/sheet${i}.xml"/>`;
  const files = {
    'xl/workbook.xml': `<workbook xmlns:r="${type}"><workbookPr date1904="${date1904}"/><sheets>${each(entry)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each(relation)}</Relationships>`,
    'xl/styles.xml': `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-421]mmmm\\ yyyy"/></numFmts>
      <cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></styleSheet>`,
    ...Object.fromEntries(sheets.map((it, i) => [`xl/worksheets/sheet${i + 1}.xml`, sheetXml(it)])),
  };
  const bytes = Object.entries(files).map(([path, xml]) => [path, strToU8(xml)]);
  return Buffer.from(zipSync(Object.fromEntries(bytes), { level }));
}
