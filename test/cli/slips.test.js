import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { epifrac, parseCsv, scratchFolder } from '../support/command.js';

const cwd = scratchFolder();
const DATA = 'day,I\n1,3\n2,5\n3,8\n';
writeFileSync(join(cwd, 'data.csv'), DATA);
writeFileSync(
  join(cwd, 'own.yaml'),
  'compartments: { x: 1 }\nparameters: { order: 1 }\nequations: { x: -x^order }\nuntil: 1',
);

it.each([
  ['fit sis data.csv --observe I=I --estimate beta --out ./data.csv', /would replace the input/],
  ['fit sir data.csv --observe I=infection --estimate beta', /Write incidence\(infection\)/],
  ['sweep own.yaml --vary order=0.5,1 --measure final(x)', /may be the fractional order/],
  ['simulate sir --set order=0.8', /--order/],
  ['simulate sir --set I=3', /--init/],
  ['simulate sir --order 0.8 --order S=0.9', /Mixed orders make one run/],
])('refuses %s', (line, message) => {
  const { status, stderr } = epifrac(line, { cwd });
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(readFileSync(join(cwd, 'data.csv'), 'utf8')).toBe(DATA);
});

it('adds up repeated orders', () => {
  const { rows } = parseCsv(epifrac('simulate sir --order 0.7 --order 0.9 --times 1').stdout);
  expect(rows.map(([order]) => order)).toEqual([0.7, 0.9]);
});
