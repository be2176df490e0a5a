import { parseModel, readTable } from 'epifrac';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectError } from '../support/checks.js';

const valuesOf = (...args) =>
  Object.fromEntries(readTable(...args).columns.map(({ name, values }) => [name, values]));

/** The values of a second column that holds these cells. */
const column = (cells, delimiter = ';', options = undefined) =>
  valuesOf(['n', ...cells].map((cell, i) => `${i || 'row'}${delimiter}${cell}`).join('\n'), options)
    .n;

describe('the shape of a file', () => {
  const PLAIN = 'día,cases\n1,3\n2,1250.5\n3,\n';
  const utf16 = Buffer.from(`\uFEFF${PLAIN}`, 'utf16le');

  it.each(
    Object.entries({
      plain: PLAIN,
      'semicolons and decimal commas': 'día;cases\n1;3\n2;1.250,5\n3;NA',
      tabs: 'día\tcases\n1\t3\n2\t1 250,5\n3\t-\n',
      bars: PLAIN.replaceAll(',', '|'),
      'aligned columns': '  día   cases\n  1   3\n  2   1250.5\n  3   NaN\n',
      'quoted thousands': '"día","cases"\n"1","3"\n2,"1,250.5"\n3,""\n',
      'stray spaces': ' día , "cases" \n 1,\t3\n2,\u00a01250.5\n3, n/a\n',
      'a byte-order mark and CRLF': Buffer.from(`\uFEFF${PLAIN.replaceAll('\n', '\r\n')}`),
      CR: PLAIN.replaceAll('\n', '\r'),
      'UTF-16 LE': utf16,
      'UTF-16 BE without a mark': Buffer.from(utf16.subarray(2)).swap16(),
      'Windows-1252': Buffer.from(PLAIN, 'latin1'),
      'an ArrayBuffer': new TextEncoder().encode(PLAIN).buffer,
      titles: `Influenza, by day, in 1978\nPopulation,763\nUpdated: 4 March\n\n${PLAIN}`,
      'a line for Excel': 'sep=;\nTitle;\ndía;cases\n1;3\n2;1250,5\n3;#N/A\n',
      'blank rows and columns': ',,,\n,día,cases,\n\n,1,3,\n,,,\n,2,1250.5,\n,3,,\n\n',
      units: PLAIN.replace('\n', '\ndays,(persons)\n'),
      'dashes under the header': PLAIN.replace('\n', '\n---,---\n'),
      'full-width digits': PLAIN.replace('1250.5', '１２５０．５'),
    }),
  )('reads %s', (_, source) => {
    expect(valuesOf(source)).toEqual({ día: [1, 2, 3], cases: [3, 1250.5, null] });
    expect(readTable(source).warnings).toEqual([]);
  });

  it('keeps UTF-8 that has a stray byte', () => {
    const bytes = Buffer.concat([Buffer.from('día,é\n1,2\n2,'), Buffer.of(0xff)]);
    expect(Object.keys(valuesOf(bytes))).toEqual(['día', 'é']);
  });

  it('counts rows as an editor does, past titles, blanks and cells of several lines', () => {
    const { lines } = readTable('Title\n\nday,n,note\n1,2,"a\nb"\n\n2,3,c\n');
    expect(lines).toEqual([4, 7]);
  });

  it('reports each row that it leaves out or fills', () => {
    const table = readTable('day,n\n1,2\n# a gap\n2\n3,4\nTotal,6\nSource: a registry\n');
    expect(table.lines).toEqual([2, 4, 5]);
    expect(table.warnings).toEqual([
      expect.stringMatching(/Rows 3, 6, 7 .* left out/),
      expect.stringMatching(/Row 4 .* shorter/),
    ]);
  });

  it.each(['#DIV/0!,3', '###,3', 'one,3'])('keeps the bad row %s, as text', (row) => {
    for (const text of [
      `day,n\n${row}\n2,4\n3,5`,
      `day,n\n2,4\n${row}\n3,5`,
      `day,n\n2,4\n3,5\n${row}`,
    ]) {
      const [day] = readTable(text).columns;
      expect(day.values).toHaveLength(3);
      expect(day.values[day.firstBad]).toBe(row.split(',')[0]);
    }
  });

  it('takes years as names, and names the columns of a table without a header', () => {
    expect(readTable('week,2019,2020\n1,5,6\n2,7,8').columns[2]).toMatchObject({ name: '2020' });
    expect(valuesOf('1,5\n2,7')).toEqual({ column1: [1, 2], column2: [5, 7] });
    expect(readTable('1,5\n2,7').warnings[0]).toMatch(/no header/);
  });

  it('names the row that is broken', () => {
    const long = expectError(
      () => readTable('day,n\n1,2\n2,3,5\n', { file: 'a.csv' }),
      'invalid-data',
      /^a\.csv, row 3: there are 3 cells/,
    );
    expect(long.place.line).toBe(3);
    expectError(() => readTable('day,n\n1,2\n2,"3\n3,4\n'), 'invalid-data', /^Row 3: a quotation/);
  });

  it('refuses what is no table', () => {
    for (const text of ['', 'day,n\n'])
      expectError(() => readTable(text), 'invalid-data', /no rows/);
    expectError(() => readTable(Buffer.from('PK\x03\x04 and so on')), 'invalid-data', /workbook/);
    expectError(() => readTable({}), 'invalid-data', /text or the bytes/);
    expectError(() => readTable(PLAIN, { decimals: ',' }), 'unknown-option', /"decimal"/);
  });

  it('refuses a table past a limit', () => {
    expectError(() => readTable(new Uint8Array(250_000_001)), 'limit-exceeded', /bytes/);
    expectError(() => readTable('\n'.repeat(20_000_001)), 'limit-exceeded', /lines/);
    expectError(() => readTable(','.repeat(1_000_001)), 'limit-exceeded', /in a line/);
    expectError(() => readTable('1,'.repeat(20_001)), 'limit-exceeded', /columns/);
    expectError(
      () => readTable('a,'.repeat(1999) + '\n1,2'.repeat(5001)),
      'limit-exceeded',
      /cells.*--where/,
    );
  });
});

describe('numbers', () => {
  it('reads signs, exponents, percentages and groups', () => {
    expect(column(['−1,5', '+2E3', '12,5 %', "1'234", '1.234.567', '12 34 567', ',5'])).toEqual([
      -1.5, 2000, 0.125, 1234, 1234567, 1234567, 0.5,
    ]);
  });

  it('settles 1.234 by its column, by the other columns, or by the option', () => {
    expect(column(['1.234', '0.5'])).toEqual([1.234, 0.5]);
    expect(column(['1.234', '0,5'])).toEqual([1234, 0.5]);
    expect(valuesOf('t;n\n0,5;1.234\n1;987').n).toEqual([1234, 987]);
    expect(column(['1.234', '987'], ';', { decimal: ',' })).toEqual([1234, 987]);
    expect(column(['1.234', '987'], ',')).toEqual([1.234, 987]);
  });

  it('asks when nothing settles it, and tells when it goes by the delimiter', () => {
    expectError(
      () => column(['987', '1.234']),
      'ambiguous-data',
      /Row 3.*1\.234 or 1234.*--decimal/,
    );
    expectError(() => column(['987', '1,234'], '\t'), 'ambiguous-data');
    expect(readTable('t,n\n1,"1,234"').warnings[0]).toMatch(/read as 1234,/);
    expect(readTable('t;n\n1;1,234').warnings[0]).toMatch(/read as 1\.234,/);
  });

  it.each(['0x10', '1e999', 'Infinity', '1,2,3', '12abc', '10²', '<5'])(
    'takes %s for no number',
    (cell) => {
      expect(readTable(`t;n\n1;2\n2;${cell}`).columns[1]).toMatchObject({
        kind: 'text',
        firstBad: 1,
      });
    },
  );

  it('reads back any number that JavaScript prints', () => {
    const numbers = fc.array(fc.double({ noNaN: true, noDefaultInfinity: true }), { minLength: 1 });
    fc.assert(
      fc.property(numbers, (xs) => void expect(column(xs, ',')).toEqual(xs.map((x) => x + 0))),
    );
  });
});

describe('dates', () => {
  it.each([
    '1978-01-22',
    '1978/1/22',
    '22.01.1978',
    '22/01/78',
    '1/22/1978',
    '22-Jan-78',
    'Sunday, 22nd January 1978',
    'Jan 22, 1978',
    '1978-01-22 00:00:00',
    '1978-01-22T01:00+01:00',
    '1/22/1978 12:00 AM',
    '19780122',
  ])('reads %s', (cell) => {
    expect(column([cell, cell])[0]).toBe('1978-01-22');
  });

  it('reads months, ISO weeks and times of day', () => {
    expect(column(['2020-03', 'March 2020', '2020-W01', '2020-W53', '2020-03-01 2:30 pm'])).toEqual(
      ['2020-03-01', '2020-03-01', '2019-12-30', '2020-12-28', '2020-03-01T14:30:00.000Z'],
    );
  });

  it('settles 01/02/2020 by another date or by the option, and otherwise asks', () => {
    expect(column(['01/02/2020', '13/02/2020'])[0]).toBe('2020-02-01');
    expect(column(['01/02/2020', '01/13/2020'])[0]).toBe('2020-01-02');
    expect(column(['01/02/2020'], ';', { dateOrder: 'mdy' })).toEqual(['2020-01-02']);
    expectError(
      () => column(['01/02/2020', '02/02/2020']),
      'ambiguous-data',
      /2020-02-01 or 2020-01-02.*--date-order/,
    );
    expectError(() => column(['20-03-13']), 'ambiguous-data', /dmy or ymd/);
  });

  it.each([
    ['2021-02-28', '2021-02-29'],
    ['13/02/2020', '02/14/2020'],
  ])('takes %s and %s for text', (a, b) => {
    expect(readTable(`d,n\n${a},1\n${b},2`).columns[0]).toMatchObject({
      kind: 'text',
      firstBad: 1,
    });
  });
});

it('gives a whole table or an EpifracError for any input', () => {
  const pieces = [
    ...',;\t|"\' \n\n\r#.-/:%e0123\0\uFEFF',
    '1,2\n',
    'day',
    'NA',
    'Total',
    '(x)',
    '1.234',
    '01/02/2020',
    '0000-W99',
    '9999-12-31 24:00',
    'Jan',
    '__proto__',
  ];
  const text = fc
    .array(fc.constantFrom(...pieces), { maxLength: 60, size: 'max' })
    .map((parts) => parts.join(''));
  const source = fc.oneof(
    text,
    text.map((it) => `t,n\n${it}`),
    fc.uint8Array(),
    fc.string({ unit: 'binary' }),
  );
  let tables = 0;
  const check = (input) => {
    let table;
    try {
      table = readTable(input);
    } catch (error) {
      return void expect(error.name, error.stack).toBe('EpifracError');
    }
    tables++;
    for (const { kind, values } of table.columns) {
      expect(values).toHaveLength(table.lines.length);
      const read = { number: (x) => x, date: Date.parse, text: (x) => x.length }[kind];
      expect(values.every((x) => x === null || Number.isFinite(read(x)))).toBe(true);
    }
  };
  fc.assert(fc.property(source, check), { numRuns: 5000 });
  expect(tables).toBeGreaterThan(300);
});

it('reads a model that was copied from a page', () => {
  const yaml = 'compartments: { x: 1 }\nequations:\n  x: -x\n';
  const model = parseModel(yaml);
  expect(parseModel(`\`\`\`yaml\n${yaml}\`\`\`\n`)).toEqual(model);
  expect(parseModel(yaml.replaceAll(' ', '\u00a0'))).toEqual(model);
  expect(parseModel(`// Decay\n${JSON.stringify(model, null, 2)}`)).toEqual(model);
  expectError(() => parseModel(`\`\`\`\n${yaml}  y: 0\n\`\`\``), 'unknown-name', /^Line 5/);
});
