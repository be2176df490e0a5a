import { EpifracError, readTable } from 'epifrac';
import { readWorkbook } from 'epifrac/xlsx';
import { strToU8, zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { expectError } from '../support/checks.js';
import { dateCell, monthCell, timeOf, valuesOf, workbook } from '../support/tables.js';

const ROWS = [
  ['date', 'n'],
  ...[43831, 43832, 43833.75].map((day, k) => [dateCell(day), 1.234 + k]),
];

const expectRefusal = (bytes, code, message, options) =>
  expect(readWorkbook(bytes, options)).rejects.toMatchObject({
    code,
    message: expect.stringMatching(message),
  });

it('reads dates and numbers, whatever the decimal mark of its text', async () => {
  for (const options of [{}, { decimal: ',' }]) {
    const table = await readWorkbook(workbook([{ rows: ROWS }]), options);
    expect(valuesOf(table)).toEqual({
      date: ['2020-01-01', '2020-01-02', '2020-01-03T18:00:00.000Z'],
      n: [1.234, 2.234, 3.234],
    });
    expect(table.warnings).toEqual([]);
  }
});

it.each(['1', 'true'])('counts days from 1904 when date1904 is %s', async (date1904) => {
  const table = await readWorkbook(workbook([{ rows: ROWS }], { date1904 }));
  expect(valuesOf(table).date[0]).toBe('2024-01-02');
});

it('takes a date that is shown without its day for a month', async () => {
  const rows = [
    ['when', 'n'],
    [monthCell(43831), 1],
    [monthCell(43862), 2],
  ];
  expect(timeOf(await readWorkbook(workbook([{ rows }])))).toMatchObject({
    period: 'month',
    values: ['2020-01-01', '2020-02-01'],
  });
});

it('passes over a cover and hidden sheets, and takes the one that is named', async () => {
  const other = [
    ['day', 'n'],
    [1, 5],
    [2, 6],
    [3, 7],
  ];
  const bytes = workbook([
    { name: 'About', rows: [['Population', 763]] },
    { name: 'Old', state: 'hidden', rows: other },
    { name: 'Cases &amp; deaths', rows: ROWS },
  ]);
  expect((await readWorkbook(bytes)).warnings).toEqual([
    expect.stringMatching(/"Cases & deaths" is read.*--sheet/),
  ]);
  for (const sheet of ['old', 2, '2'])
    expect(valuesOf(await readWorkbook(bytes, { sheet })).n).toEqual([5, 6, 7]);
  await expectRefusal(bytes, 'unknown-name', /Did you mean "About"/, { sheet: 'Abuot' });
});

it('reads below a merged title, and gives a merged label to each of its rows', async () => {
  const rows = [
    ['Report'],
    [],
    ['region', 'year', 'week', 'n'],
    ['North', 2021, 1, 5],
    [null, null, 2, 6],
    ['South', 2021, 1, 7],
  ];
  const bytes = workbook([{ rows, merged: ['A1:D1', 'A4:A5', 'B4:B5'] }]);
  const table = await readWorkbook(bytes, { where: 'region=North', time: 'year,week' });
  expect(valuesOf(table)).toMatchObject({ date: ['2021-01-04', '2021-01-11'], n: [5, 6] });
  expect(table.lines).toEqual([4, 5]);
});

it('takes the saved values of formulas, and tells of those that have none or an error', async () => {
  const rows = [
    ['day', 'n', 'share'],
    [1, { xml: '<f>2+3</f><v>5</v>' }, 0.5],
    [2, { xml: '<f>B2+1</f><v></v>' }, { t: 'e', xml: '<f>1/0</f><v>#DIV/0!</v>' }],
  ];
  const table = await readWorkbook(workbook([{ rows }]));
  expect(valuesOf(table)).toMatchObject({ n: [5, null], share: ['0.5', '#DIV/0!'] });
  expect(table.warnings).toEqual([expect.stringMatching(/no saved value.*1 in all/)]);
});

it('refuses a file that is cut short, or has one digit changed', async () => {
  const bytes = workbook([{ rows: ROWS }], { level: 0 });
  await expectRefusal(bytes.subarray(0, 500), 'invalid-data', /damaged/);
  bytes.write('9', bytes.indexOf('1.234'));
  await expectRefusal(bytes, 'invalid-data', /damaged/);
  await expect(readWorkbook(bytes)).rejects.toBeInstanceOf(EpifracError);
});

it('refuses what would fill the memory, whatever size it declares', async () => {
  const bytes = Buffer.from(zipSync({ 'xl/workbook.xml': new Uint8Array(1e6) }));
  const size = bytes.indexOf('PK\x01\x02') + 24;
  bytes.writeUInt32LE(4e9, size);
  await expectRefusal(bytes, 'limit-exceeded', /unpacked/);
  bytes.writeUInt32LE(100, size);
  await expectRefusal(bytes, 'invalid-data', /damaged/);
  const far = workbook([{ rows: [...ROWS, [{ r: 'XFD1048576', xml: '<v>1</v>' }]] }]);
  await expectRefusal(far, 'limit-exceeded', /far from the table/);
});

it('names other formats, and what to do with them', async () => {
  const mimetype = strToU8('application/vnd.oasis.opendocument.spreadsheet');
  const others = [
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /\.xls\).*Save it as/],
    [zipSync({ mimetype }, { level: 0 }), /\.ods\).*Save it as/],
    [Buffer.from('1f8b0800', 'hex'), /gzip/],
    [Buffer.from('<!DOCTYPE html>\n<html>'), /web page/],
  ];
  for (const [bytes, message] of others) {
    await expectRefusal(bytes, 'invalid-data', message);
    expectError(() => readTable(bytes), 'invalid-data', message);
  }
  await expectRefusal(zipSync({ 'a.csv': strToU8('1,2') }), 'invalid-data', /Unpack/);
  expectError(() => readTable(workbook([{ rows: ROWS }])), 'invalid-data', /epifrac\/xlsx/);
  expectError(() => readTable('t,n\n1,2', { sheet: 1 }), 'invalid-option', /is text/);
});

it('warns of date cells among dates as text, whose day and month may be swapped', async () => {
  const rows = [
    ['date', 'n'],
    [dateCell(44168), 1],
    ['03/13/2020', 2],
  ];
  expect((await readWorkbook(workbook([{ rows }]))).warnings).toEqual([
    expect.stringMatching(/2020-12-03.*"03\/13\/2020" in row 3.*swapped/),
  ]);
});
