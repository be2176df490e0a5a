import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { analyze, bifurcation, distribution, ensemble, models, persistence } from 'epifrac';
import { simulate, sweep, threshold } from 'epifrac';
import { plot } from 'epifrac/plot';
import { expect, it } from 'vitest';
import { epifrac, ROOT, scratchFolder } from '../support/command.js';

const folder = scratchFolder();
const { sir, sis, mseicr } = models;
const MEASURES = ['r0', 'peak(max(S,I))'];

it.each([
  ['models sir', () => plot(sir)],
  [
    'simulate sir --plot panels --show S,I --log-y --width 400',
    () => plot(simulate(sir), { kind: 'panels', show: ['S', 'I'], logY: true, width: 400 }),
  ],
  ['simulate sir --order 0.5,1', () => plot([0.5, 1].map((order) => simulate(sir, { order })))],
  ['analyze mseicr', () => plot(analyze(mseicr))],
  ['analyze sis --threshold beta', () => plot(threshold(sis, { parameter: 'beta' }))],
  ['analyze sis --bifurcation beta', () => plot(bifurcation(sis, { parameter: 'beta' }))],
  ['ensemble sis --runs 50 --seed 1', async () => plot(await ensemble(sis, { runs: 50, seed: 1 }))],
  ['distribution sis', () => plot(distribution(sis))],
  ['persistence sis', () => plot(persistence(sis))],
  [
    `sweep sir --vary beta=0.2,0.4 --measure ${MEASURES} --show ${MEASURES}`,
    async () => plot(await sweep(sir, { vary: { beta: [0.2, 0.4] }, measure: MEASURES })),
  ],
])("%s writes the library's figure", async (line, draw) => {
  const out = join(folder, 'figure.SVG');
  expect(epifrac([...line.split(' '), '--out', out]).status).toBe(0);
  expect(readFileSync(out, 'utf8')).toBe(await draw());
});

it('draws a fit over its data', () => {
  const flags = '--init S=762 --observe in_bed=I --estimate beta,gamma --format svg';
  const { stdout } = epifrac(`fit sir examples/boarding-school.csv ${flags}`, { cwd: ROOT });
  expect(stdout).toMatch(/^<svg .*in_bed/s);
});

it.each([
  ['--log-x --format csv', /--log-x is for a figure/],
  ['--plot phse --format svg', /Did you mean "phase"/],
  ['--width 5 --format svg', /pixels/],
])('refuses %s before any work', (flags, message) => {
  const { status, stderr } = epifrac(`simulate no-such-model ${flags}`);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});
