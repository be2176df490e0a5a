import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { defineModel, formatModel, models, parseModel, simulate } from '../../src/index.ts';
import { expectError } from '../support/checks.js';
import { range, speedModel } from '../support/strata.js';

const STRATA = {
  age: ['0-4', '5-9', '10+'],
  sex: ['f', 'm'],
  town: 3,
  ward: 2,
  year: [2020, 2021],
};

/** The table that a file gives. Its lines may be separated by ` / `. */
function read(by, content, strata = STRATA) {
  const spec = {
    strata,
    compartments: { X: { by: [], value: 1 } },
    parameters: { p: { by: by.split(' '), file: 't.csv' } },
    equations: { X: 0 },
  };
  const files = { 't.csv': content.replaceAll?.(' / ', '\n') ?? content };
  const { values, entries } = parseModel(JSON.stringify(spec), { files }).parameters.p;
  return values ?? { entries };
}

const COLUMN = [7, 8.5, 9];
const SQUARE = [
  [1.5, 2, 3],
  [4, 5, 6],
  [7, 8, 9],
];
const WIDE = [
  [1.5, 2],
  [3, 4],
  [5, 6],
];

describe('a table in a file', () => {
  it.each([
    ['age', '7 / 8.5 / 9', COLUMN],
    ['age', 'people / 7 / 8.5 / 9', COLUMN],
    ['age', '7,8.5,9', COLUMN],
    ['age', '7;8,5;9', COLUMN],
    ['age', '10+,0-4,5-9 / 9,7,8.5', COLUMN],
    ['age', 'age,10+,0-4,5-9 / people,9,7,8.5', COLUMN],
    ['age', '10+,9 / 0-4,7 / 5-9,8.5', COLUMN],
    ['age', 'age,2020 / 10+,9 / 0-4,7 / 5-9,8.5', COLUMN],
    ['age', 'people,Age / 9,10+ / 7,0–4 / 8.5,5 - 9', COLUMN],
    ['age', '"","x" / "1",7 / "2",8.5 / "3",9', COLUMN],
    ['age', '"","group","n" / "4","10+",9 / "2","0-4",7 / "3","5-9",8.5', COLUMN],
    ['age', ',0 / 0,7 / 1,8.5 / 2,9', COLUMN],
    ['age', 'People in 2020 /  / age;n / 0-4;7 / 5-9;8,5 / 10+;9 / Source: a census', COLUMN],
    ['age', 'country,age,n / Mu,0-4,7 / Mu,5-9,8.5 / Mu,10+,9', COLUMN],
    ['town', '2,9 / 0,7 / 1,8.5', COLUMN],
    ['town', '2,0,1 / 9,7,8.5', COLUMN],
    ['town', '"","x" / "1",7 / "2",8.5 / "3",9', COLUMN],
    ['town', '0 / 1 / 2', [0, 1, 2]],
    ['age age', '1.5,2,3 / 4,5,6 / 7,8,9', SQUARE],
    ['age age', '1.5e+00 2 3 / 4 5 6 / 7 8 9', SQUARE],
    ['age age', '1,5;2;3 / 4;5;6 / 7;8;9', SQUARE],
    ['age age', 'age,5-9,10+,0-4 / 10+,8,9,7 / 0-4,2,3,1.5 / 5-9,5,6,4', SQUARE],
    ['age age', '5-9,10+,0-4 / 10+,8,9,7 / 0-4,2,3,1.5 / 5-9,5,6,4', SQUARE],
    ['age age', '0-4,5-9,10+,age / 4,5,6,5-9 / 1.5,2,3,0-4 / 7,8,9,10+', SQUARE],
    [
      'age age',
      '0-4;5-9;0,25 / 10+;0-4;1,5',
      {
        entries: [
          ['0-4', '5-9', 0.25],
          ['10+', '0-4', 1.5],
        ],
      },
    ],
    ['age age', '0-4,5-9,10+ / 1.5,2,3 / 4,5,6 / 7,8,9', SQUARE],
    ['age age', '# 0-4,5-9,10+ / 1.5,2,3 / 4,5,6 / 7,8,9', SQUARE],
    ['age age', '0-4,1.5,2,3 / 5-9,4,5,6 / 10+,7,8,9', SQUARE],
    ['age age', '"","V1","V2","V3" / "1",1.5,2,3 / "2",4,5,6 / "3",7,8,9', SQUARE],
    ['age age', '"V1","V2","V3" / 1.5,2,3 / 4,5,6 / 7,8,9', SQUARE],
    [
      'age age',
      '"","age","X0.4","X5.9","X10." / 1,0-4,1.5,2,3 / 2,5-9,4,5,6 / 3,10+,7,8,9',
      SQUARE,
    ],
    ['age age', ',0,1,2 / 0,1.5,2,3 / 1,4,5,6 / 2,7,8,9', SQUARE],
    ['town town', '"","V1","V2","V3" / "1",1.5,2,3 / "2",4,5,6 / "3",7,8,9', SQUARE],
    ['town town', ',1,0,2 / 2,8,7,9 / 0,2,1.5,3 / 1,5,4,6', SQUARE],
    ['town town', '1,0,2 / 2,8,7,9 / 0,2,1.5,3 / 1,5,4,6', SQUARE],
    ['town town', '0,1,2 / 1.5,2,3 / 4,5,6 / 7,8,9', SQUARE],
    ['town town', '1.5,2,3 / 4,5,6 / 7,8,9', SQUARE],
    [
      'ward ward',
      '0,1 / 1,0',
      [
        [0, 1],
        [1, 0],
      ],
    ],
    ['age sex', '1.5,2 / 3,4 / 5,6', WIDE],
    ['age sex', 'age,M,F / 5-9,4,3 / 0-4,2,1.5 / 10+,6,5', WIDE],
    ['age sex', ',0-4,5-9,10+ / m,2,4,6 / f,1.5,3,5', WIDE],
    ['age year', 'age,2021,2020 / 5-9,4,3 / 0-4,2,1.5 / 10+,6,5', WIDE],
    ['town ward', 'ward,0,1,2 / 0,1.5,3,5 / 1,2,4,6', WIDE],
    ['town ward', 'ward,town,n / 0,0,1.5 / 0,1,3 / 0,2,5 / 1,0,2 / 1,1,4 / 1,2,6', WIDE],
    ['age sex', 'f,0-4,1.5 / f,5-9,3 / f,10+,5 / m,0-4,2 / m,5-9,4 / m,10+,6', WIDE],
    [
      'sex sex',
      'from,to,n / m,f,3 / f,m,2 / f,f,1 / m,m,4',
      [
        [1, 2],
        [3, 4],
      ],
    ],
    ['age age', 'age,contact,n / 5-9,0-4,2', { entries: [['5-9', '0-4', 2]] }],
    [
      'town town',
      'from,to,n / 0,1,1 / 1,2,1 / 2,0,1',
      {
        entries: [
          [0, 1, 1],
          [1, 2, 1],
          [2, 0, 1],
        ],
      },
    ],
    [
      'ward sex sex',
      'sex,ward,m,f / f,0,2,1 / m,0,4,3 / f,1,6,5 / m,1,8,7',
      [
        [
          [1, 2],
          [3, 4],
        ],
        [
          [5, 6],
          [7, 8],
        ],
      ],
    ],
  ])('by %s is read from %s', (by, text, expected) => expect(read(by, text)).toEqual(expected));

  it.each([
    ['age', '', /row 1: there are no values/],
    ['age', '7 / 8', /row 1: .*2 × 1 .*age has 3 groups/],
    ['age', '7 / x / 9', /row 2: "x" in column 1 is not a number/],
    ['age', '0-4,NA / 5-9,1 / 10+,2', /row 1: "NA" in column 2 is not a number/],
    ['age', 'age,n / 0-4,1 / 5-9, / 10+,2', /row 3: the cell in column 2 is empty/],
    ['age', 'age,n / 0-4,1 / 05-Sep,1 / 10+,2', /row 3: "05-Sep" is no label.*spreadsheet/],
    ['age', 'age,n / 0-4,1 / 5-9,1 / 10+,2 / Total,4', /row 5: "Total" is no label of age/],
    ['age', 'age,n / 0-4,1 / 5-9,1 / 0-4,2', /row 4: its labels repeat those of row 2/],
    ['age', 'age,n / 0-4,1 / 10+,2', /row 3: .*without a value for \[5-9\]/],
    ['age', 'age,f,m / 0-4,1,2 / 5-9,1,2 / 10+,1,2', /row 1: several columns .*"f", "m"/],
    ['age', 'age\tn / 0-4\t1.234 / 5-9\t2 / 10+\t3', /row 2: "1.234" .* may be 1.234 or 1234/],
    ['age', 'age;n / 0-4;0,5 / 5-9;0,5 / 10+;0.5', /row 4: .*another decimal mark/],
    ['town', 'town,n / 1,7 / 2,8 / 3,9', /row 4: "3" is no label of town.*0 to 2/],
    ['town town', ',1,2,3 / 1,1,2,3 / 2,4,5,6 / 3,7,8,9', /row 1: "3" is no label.*0 to 2/],
    ['town town', '0,1,2 / 1,2,3 / 4,5,6', /may be values, or the labels/],
    ['town town', 'a,b,c / 0,1,1 / 1,0,1 / 2,1,0', /row 1: "a" is no label of town/],
    ['age age', '1,2,3 / 4,5 / 7,8,9', /row 2: there are 2 cells, but the table has 3/],
    ['age age', '1,x,3 / 4,5,6 / 7,8,9', /row 1: "x" in column 2/],
    ['age age', '9,2,3,4 / 4,5,6,7 / 7,8,9,1 / 1,1,1,1', /4 × 4 .*age has 3 groups/],
    ['age age', ',0-4,5-9 / 0-4,1,2 / 5-9,1,2 / 10+,1,2', /row 1: the header lacks "10\+"/],
    ['age age', ',0-4,5-9,5-9 / 0-4,1,2,3 / 5-9,1,2,3 / 10+,1,2,3', /"5-9" heads two columns/],
    ['age age', ',0-4,9-May,10+ / 0-4,1,2,3 / 9-May,1,2,3 / 10+,1,2,3', /row 1: .*spreadsheet/],
    ['age age', ',0-4,5-9,10+ / 0-4,1,2,3 / 10+,1,2,3', /without a value for \[5-9\]\[0-4\]/],
    ['age age', '5-9,1,2,3 / 0-4,1,2,3 / 10+,1,2,3', /Label both sides/],
    ['age age', 'to,from,n / 0-4,5-9,1', /"from" comes after "to"/],
    ['age age', 'contact,age,n / 0-4,5-9,1', /"age" comes after "contact"/],
    ['age age', '0-4,5-9,x / 5-9,0-4,1', /row 1: "x" in column 3/],
    ['age age', '0-5,5-9,1 / 5-9,0-4,1', /row 1: "0-5" is no label/],
    ['age sex', '1,3,5 / 2,4,6', /2 × 3 .*the rows are the first stratum/],
    ['town ward', ',0,1,2 / 0,1,3,5 / 1,2,4,6', /"2" is no label of ward/],
  ])('by %s is refused for %s', (by, text, message) => {
    expect(() => read(by, text)).toThrow(message);
    expect(() => read(by, text)).toThrow(/^Line 1, column \d+: t\.csv, row \d+: /);
  });

  it('is read from UTF-16 and past a byte-order mark', () => {
    const text = '\uFEFFage\tn\r\n0-4\t7\r\n5-9\t8.5\r\n10+\t9\r\n';
    for (const encoding of ['utf8', 'utf16le'])
      expect(read('age', Buffer.from(text, encoding))).toEqual(COLUMN);
  });

  it('is the same in any order of its rows and columns, wide or long', () => {
    const order = fc.shuffledSubarray(range(4), { minLength: 4 });
    const labels = fc.constantFrom(range(4), [5, 1, 0, 2], [0, 1, 2, '3+'], [...'abcd']);
    const numbers = fc.array(fc.nat(4), { minLength: 16, maxLength: 16 });
    const check = (g, cells, rows, columns, corner, delimiter) => {
      const expected = range(4).map((i) => cells.slice(4 * i, 4 * i + 4));
      const wide = [
        [...corner, ...columns.map((j) => g[j])],
        ...rows.map((i) => [g[i], ...columns.map((j) => expected[i][j])]),
      ];
      const long = columns.flatMap((j) => rows.map((i) => [g[i], g[j], expected[i][j]]));
      for (const table of [wide, [['a', 'b', 'n'].map((it) => it + it), ...long]]) {
        const text = table.map((row) => row.join(delimiter)).join('\n');
        expect(read('g g', text, { g }), text).toEqual(expected);
      }
    };
    const corners = fc.constantFrom([], [''], ['g'], ['who']);
    const delimiters = fc.constantFrom(...',;\t');
    fc.assert(fc.property(labels, numbers, order, order, corners, delimiters, check), {
      numRuns: 150,
    });
  });

  it.each([[['0-4', '5-9', '10+']], [range(3)], [[1, 2, 3]]])(
    'is refused, or else unchanged, after any one slip in a table by %j',
    (g) => {
      const wide = [['g', ...g], ...SQUARE.map((row, i) => [g[i], ...row])];
      const column = [['g', 'n'], ...COLUMN.map((value, i) => [g[i], value])];
      for (const [by, rows, expected] of [
        ['g g', wide, SQUARE],
        ['g', column, COLUMN],
      ]) {
        const withCell = (i, j, cell) => rows.with(i, rows[i].toSpliced(j, 1, ...cell));
        const slips = rows.flatMap((row, i) => [
          rows.toSpliced(i, 1),
          rows.toSpliced(i, 0, row),
          ...(i > 0 ? [rows.map((it) => it.toSpliced(i, 1))] : []),
          ...row.flatMap((_, j) =>
            [[], [''], ['x'], ['NA'], ['a b']].map((it) => withCell(i, j, it)),
          ),
        ]);
        for (const text of slips.map((it) => it.join('\n'))) {
          let values = expected;
          try {
            values = read(by, text, { g });
          } catch (error) {
            expect(error.code, error.stack).toMatch(/-data$/);
          }
          expect.soft(values, text).toEqual(expected);
        }
      }
    },
  );

  it('gives the run of the same matrix written in the model', () => {
    const spec = speedModel(40);
    const { by, values } = spec.parameters.contacts;
    const parameters = { ...spec.parameters, contacts: { by, file: 'c.csv' } };
    const compartments = { ...spec.compartments, S: { by: 'age', file: './s.csv' } };
    const files = { 'c.csv': values.join('\n'), 's.csv': '25000\n'.repeat(40) };
    const model = parseModel(JSON.stringify({ ...spec, parameters, compartments }), { files });
    const [run, expected] = [model, defineModel(spec)].map((it) => simulate(it, { points: 3 }));
    expect(run.series).toEqual(expected.series);
  });
});

describe('a stratified model file', () => {
  const text = (...lines) =>
    ['strata: { age: [a, b] }', 'compartments: { S: 1, I: 1 }', ...lines].join('\n');
  const FLOW = 'flows: [{ from: S, rate: S }]';

  it.each([
    [['flows:', '  - { from: S[a], rate: 1 }'], 4, /"S\[a\]" starts a list. Put quotes/],
    [['flows:', '  - { from: S, rate: mix(C, I) }'], 4, /put quotes/],
    [['flows:', '  - { from: S, rate: mix(C, I[a]) }'], 4, /Put quotes/],
    [[FLOW, 'events:', '  - { at: 1, set: { S[a]: 0 } }'], 5, /Put quotes/],
    [[FLOW, 'parameters:', '  p: { by: age, values: [min(1, 2), 3] }'], 5, /Put quotes/],
    [[FLOW, 'parameters:', '  p:', '    by: age', '    file: p.csv'], 7, /"p.csv" .*"files"/],
    [[FLOW, 'parameters:', '  p: { file: p.csv }'], 5, /under "by"/],
    [[FLOW, 'parameters:', '  p: { by: age, file: p.csv, values: [1, 2] }'], 5, /just one of/],
    [[FLOW, 'parameters:', '  p:', '    file: p.csv', '    by: ages'], 7, /Did you mean "age"/],
    [
      [
        FLOW,
        'parameters:',
        '  p:',
        '    by: [age, age]',
        '    values:',
        '      - [1, 2]',
        '      - [3]',
      ],
      9,
      /1 items/,
    ],
    [
      [FLOW, 'parameters:', '  p:', '    by: age', '    values:', '      a: 1', '      c: 2'],
      9,
      /Unknown label/,
    ],
    [
      [
        FLOW,
        'parameters:',
        '  p:',
        '    by: age',
        '    entries:',
        '      - [a, 1]',
        '      - [b, q]',
      ],
      9,
      /"q"/,
    ],
    [['flows:', '  - from: S', '    to: I[c]', '    rate: S'], 5, /Unknown label/],
    [['flows:', '  - from: S', '    to: I', '    rate: S[c]'], 6, /Unknown label/],
    [['flows:', '  - from: S', '    to: S', '    rate: S', '    along: ag'], 7, /Unknown stratum/],
    [[FLOW, 'definitions:', '  x: 1', '  y: mix(S, I)'], 6, /takes a matrix/],
    [[FLOW, 'events:', '  - when: I > 1', '    set:', '      S[c]: 0'], 7, /Unknown label/],
  ])('points to the line of a fault in %j', (lines, line, message) => {
    expect(() => parseModel(text(...lines))).toThrow(message);
    expect(() => parseModel(text(...lines))).toThrow(`Line ${line},`);
  });

  it.each(['01', '1e3', 'true'])('asks for quotes around the label %s', (label) => {
    expectError(() => parseModel(text(FLOW).replace('b]', `${label}]`)), 'syntax', /Put quotes/);
  });

  it('is written with a row to a line, and read back whatever its labels', () => {
    const g = ['0-4', '75+', 'no', '1e3', '01', 'a, b', 'x: y', 'null', '#1', '1_000', 7];
    const model = defineModel({
      strata: { g, sex: ['y', 'n'] },
      compartments: { S: { by: ['sex', 'g'], values: { y: range(11), n: range(11) } } },
      parameters: {
        byLabel: { by: 'g', values: Object.fromEntries(g.map((label, i) => [label, i])) },
        sparse: { by: ['g', 'g'], entries: g.map((label) => [label, 'no', 1e-7]) },
      },
      flows: g.map((label) => ({ from: `S[${label}]`, rate: `sum(S[${label}], sex)` })),
    });
    for (const each of [model, models['seiv-age']]) {
      const written = formatModel(each);
      expect(parseModel(written)).toEqual({ version: 1, ...each });
      expect(parse(written, { version: '1.1' })).toEqual(parse(written));
    }
    expect(formatModel(models['seiv-age'])).toContain('\n      - [ 1.2, 0.8, 1, 0.4 ]\n');
  });

  it('may have its counts and values in quotes', () => {
    const { strata, parameters } = defineModel({
      strata: { age: '2', g: ['01'] },
      compartments: { S: 1 },
      parameters: {
        a: { by: ['g', 'age'], values: [['1', '2']] },
        b: { by: 'g', entries: [['01', '3']] },
      },
      equations: { S: 0 },
    });
    expect([strata.age, parameters.a.values, parameters.b.entries]).toEqual([
      2,
      [[1, 2]],
      [['01', 3]],
    ]);
  });
});
