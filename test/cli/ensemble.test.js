import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { ensemble, models } from 'epifrac';
import { expect, it } from 'vitest';
import { BIN, epifrac, parseCsv, scratchFolder } from '../support/command.js';

const cwd = scratchFolder();
const idle = scratchFolder();

it("writes the library's numbers as CSV", async () => {
  const { stdout, stderr } = epifrac(
    'ensemble sis --runs 50 --seed 1 --points 3 --quantiles 0.5 --set beta=2 --workers 2',
  );
  const result = await ensemble(models.sis, {
    runs: 50,
    seed: 1,
    points: 3,
    parameters: { beta: 2 },
  });
  const { header, rows } = parseCsv(stdout);
  expect(header.join()).toBe(
    't,S_mean,S_sd,S_se,S_q0.5,I_mean,I_sd,I_se,I_q0.5,extinct,extinct_se',
  );
  const { mean, sd, standardError, quantiles, extinct, extinctError } = result;
  const columns = [mean.I, sd.I, standardError.I, quantiles[0.5].I, extinct, extinctError];
  expect([rows[2].slice(5), stderr]).toEqual([columns.map((column) => column[2]), '']);
});

it('reports the seed that it drew, and writes JSON without the tally', () => {
  const { stdout, stderr } = epifrac('ensemble hbv --method sde --step 0.1 --runs 5 --format json');
  const { seed, stats, tally } = JSON.parse(stdout);
  expect([stderr, stats, tally]).toEqual([
    `seed: ${seed}\n`,
    { method: 'sde', steps: 2500, step: 0.1 },
    undefined,
  ]);
});

it('merges ranges into the whole', () => {
  const line = 'ensemble sir --seed flu --points 5';
  for (const first of [0, 30])
    epifrac(`${line} --runs 30 --first-run ${first} --out ${first}.json`, { cwd });
  const merged = epifrac('merge 30.json 0.json --format text', { cwd }).stdout;
  expect(merged).toMatch(/^60 runs of gillespie.*\nExtinct by then: .*\n\n +mean +se +sd +q0.025/);
  expect(merged).toBe(epifrac(`${line} --runs 60 --format text`).stdout);
  expect(epifrac('merge 0.json 0.json', { cwd }).stderr).toMatch(
    /Cannot merge 0.json. Two .* hold run 0/,
  );
});

it.each([
  ['ensemble mseicr', 2, /needs order 1/],
  ['ensemble sis --method dtmc --step 0.5 --workers 2', 1, /Use a step of/],
  ['merge plain.json', 2, /plain.json. It has no "tally".*--first-run/],
  ['merge table.csv', 2, /table.csv is not JSON/],
])('%s fails with the status %i', (line, status, message) => {
  writeFileSync(join(cwd, 'plain.json'), '{}');
  writeFileSync(join(cwd, 'table.csv'), 't,S\n');
  expect(epifrac(line, { cwd })).toMatchObject({
    status,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});

it.each([1, 2])('Ctrl-C stops a long job on %i workers, and leaves no file', async (workers) => {
  const args = `ensemble sir --runs 1e9 --workers ${workers} --out bands.csv`.split(' ');
  const child = spawn(process.execPath, [BIN, ...args], { cwd: idle });
  await setTimeout(1000);
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
  expect(readdirSync(idle)).toEqual([]);
});
