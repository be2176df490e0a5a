import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { epifrac, scratchFolder } from '../support/command.js';

const cwd = scratchFolder();
writeFileSync(join(cwd, 'data.csv'), 'day,I\n1,1\n2,2\n4,2\n6,3\n8,5\n10,8\n');
const FIT = 'fit sir data.csv --observe I=I --starts 1 --format csv';
const SWEEP = 'sweep sir --vary beta=0.3,0.4 --measure final(I) --until 10';

it.each([
  ['analyze sir --format json', '--order', 'S=0.9', 'I=0.7'],
  [`${FIT} --estimate beta`, '--order', 'S=0.9', 'I=0.7'],
  [SWEEP, '--order', 'S=0.9', 'I=0.7'],
  [`${FIT} --estimate beta,I`, '--profile', 'beta', 'I'],
])('%s adds up a repeated %s', (line, flag, first, second) => {
  const [repeated, joined, last] = [`${first} ${flag} ${second}`, `${first},${second}`, second].map(
    (values) => epifrac(`${line} ${flag} ${values}`, { cwd }),
  );
  expect(repeated).toMatchObject({ status: 0, stdout: joined.stdout, stderr: joined.stderr });
  expect(repeated.stdout).not.toBe(last.stdout);
});

it.each([
  ['analyze sir --order 0.5 --order 0.9', /takes one order/],
  ['ensemble sir --order 0.5,1', /takes one order/],
  ['persistence sis --order S=1 --order 1', /Mixed orders/],
])('refuses %s', (line, message) => {
  expect(epifrac(line)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

it.each([
  ['simulate sir --until 5 --until 9', '--until is given twice, so 9 replaces 5'],
  ['simulate sir --set beta=1 --set beta=2', 'beta is given twice, so 2 replaces 1'],
  ['analyze sir --threshold beta --threshold gamma', 'gamma replaces beta'],
  ['models sir --out a.yaml --out b.json', 'b.json replaces a.yaml'],
])('%s warns that the last counts', (line, warning) => {
  expect(epifrac(line, { cwd })).toMatchObject({
    status: 0,
    stderr: expect.stringContaining(warning),
  });
});
