import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readTable } from 'epifrac';
import { expect, it } from 'vitest';
import { epifrac, scratchFolder } from '../support/command.js';
import { dateCell, timeOf, workbook } from '../support/tables.js';

const folder = scratchFolder();

const REGIONS =
  'region,date,n\nA,2021-01-02,3\nB,2021-01-02,30\nC,2021-01-02,7\nA,2021-01-01,1\nB,2021-01-01,10';

it('prints the time first and in order, and names the column that repeats it', () => {
  const { stdout, stderr } = epifrac('data - --where region=A --where region=B', {
    input: REGIONS,
  });
  expect(stdout).toBe(
    'date,region,n\n2021-01-01,A,1\n2021-01-01,B,10\n2021-01-02,A,3\n2021-01-02,B,30\n',
  );
  expect(stderr).toMatch(/"region".*--where.*--sum/);
});

it.each([
  ['YEAR,WEEK,n\n2021,52,1\n2022,1,2', { time: 'YEAR,WEEK', weeks: 'mmwr' }],
  ['Periode;n\nJanuari 2021;1\nFebruari 2021;2', {}],
  ['id,onset\nA,2021-01-01\nB,2021-01-03', { count: 'day' }],
  ['date,n\n43831,1\n43832,2', { timeFormat: 'number' }],
])('prints %j so that it reads back alike', (input, options) => {
  const flags = Object.entries(options).flatMap(([key, it]) => [`--${key.replace('F', '-f')}`, it]);
  const again = readTable(epifrac(['data', '-', ...flags], { input }).stdout);
  const table = readTable(input, options);
  expect({ ...timeOf(again), name: '' }).toEqual({ ...timeOf(table), name: '' });
  expect(again.columns.at(-1)).toEqual(table.columns.at(-1));
});

it('fits the running totals of one region in a workbook', () => {
  const rows = [0, 1, 2, 3].flatMap((k) =>
    [3, 8].map((rate) => [`R${rate}`, dateCell(44197 + k), 50 + rate * k]),
  );
  writeFileSync(join(folder, 'a.xlsx'), workbook([{ rows: [['region', 'date', 'n'], ...rows] }]));
  const input =
    'compartments: { C: 0 }\nparameters: { r: 1 }\nflows: [{ name: f, to: C, rate: r }]';
  const flags =
    '--where region=R8 --cumulative n --observe n=incidence(f) --estimate r --format json';
  const { stdout, stderr } = epifrac(`fit - a.xlsx ${flags}`, { input, cwd: folder });
  expect(stdout, stderr).not.toBe('');
  expect(JSON.parse(stdout).estimates.r.value).toBeCloseTo(8, 5);
});
