import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { distribution, models, persistence } from 'epifrac';
import { expect, it } from 'vitest';
import { epifrac, parseCsv, scratchFolder } from '../support/command.js';

const folder = scratchFolder();

it('writes the summaries of a distribution as CSV', () => {
  const { header, rows } = parseCsv(
    epifrac('distribution sis --method dtmc --step 0.01 --set beta=1.1').stdout,
  );
  const { mean, extinct } = distribution(models.sis, { step: 0.01, parameters: { beta: 1.1 } });
  expect(header).toEqual(['t', 'S_mean', 'S_sd', 'I_mean', 'I_sd', 'extinct', 'lost']);
  expect([rows.length, rows[500][3], rows[500][5]]).toEqual([501, mean.I[500], extinct[500]]);
});

it('writes a row for each state and time with --probabilities', () => {
  const { header, rows } = parseCsv(
    epifrac('distribution sis --times 1,25 --probabilities').stdout,
  );
  const { probabilities } = distribution(models.sis, { times: [1, 25] });
  expect(header).toEqual(['t', 'S', 'I', 'probability']);
  expect([rows.length, rows[101]]).toEqual([202, [25, 100, 0, probabilities[1][0]]]);
});

it("writes JSON in the library's shape", () => {
  const file = join(folder, 'grid.json');
  epifrac([
    'distribution',
    'sis',
    '--method',
    'fokker-planck',
    '--cell-width',
    '0.5',
    '--points',
    '3',
    '--out',
    file,
  ]);
  const { probabilities, stats } = JSON.parse(readFileSync(file, 'utf8'));
  expect([probabilities.length, probabilities[2].length, stats.cellWidth]).toEqual([3, 205, 0.5]);
  expect(
    JSON.parse(epifrac('distribution sis --format json --no-probabilities').stdout).probabilities,
  ).toEqual([]);
});

it('prints persistence, also of a time too large for a number', () => {
  expect(epifrac('persistence sis').stdout).toMatch(
    /initial state +188668405\.1 .*I +48\.93045167/s,
  );
  const { stdout, stderr } = epifrac('persistence sis --init S=9998');
  expect(stdout).toMatch(/initial state +5\.0566\d+e\+837/);
  expect(stderr).toMatch(/^warning: /);
});

it('writes the quasi-stationary distribution as CSV', () => {
  const { header, rows } = parseCsv(epifrac('persistence sis --format csv').stdout);
  expect(header).toEqual(['S', 'I', 'probability']);
  expect(rows.map((row) => row[2])).toEqual([
    ...persistence(models.sis).quasiStationary.probabilities,
  ]);
});

it.each([
  ['distribution sis --max-counts I=40', 0, /warning: .*"maxCounts"/],
  ['distribution sis --step 0.1', 1, /step-too-large.*0\.0177/],
  ['distribution sis --init I=0.5', 2, /whole counts/],
  ['distribution mseicr', 2, /order 1/],
  ['persistence sis --until 5', 2, /unknown option/],
])('%s ends with the status %d', (line, status, message) => {
  const result = epifrac(line);
  expect([result.status, result.stderr]).toEqual([status, expect.stringMatching(message)]);
});
