import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fit, models, parseModel } from 'epifrac';
import { expect, it } from 'vitest';
import { FLU, FLU_FIT, IN_BED } from '../inference/support.js';
import { readFigure } from '../plot/read-svg.js';
import { expectWithin } from '../support/checks.js';
import { epifrac, ROOT, scratchFolder } from '../support/command.js';

const folder = scratchFolder();
const FLAGS = '--init S=762 --observe in_bed=I --estimate beta,gamma';
const fitFile = (flags) =>
  epifrac(`fit sir examples/boarding-school.csv ${FLAGS} ${flags}`.trim(), { cwd: ROOT });
const fitText = (input, flags = '') => epifrac(`fit sir - ${FLAGS} ${flags}`.trim(), { input });

it('prints the estimates, and a profile on request', () => {
  const { status, stdout, stderr } = fitFile('--profile gamma');
  expect([status, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(
    /beta +1\.669226 +1\.6132\d +1\.7252\d\n[^]*4121\.941[^]*Profile of gamma/,
  );
});

it("writes the library's result as JSON, and the estimates as CSV", async () => {
  const out = join(folder, 'fit.json');
  expect(fitFile(`--out ${out}`).status).toBe(0);
  expect(JSON.parse(readFileSync(out)).estimates).toEqual(
    (await fit(models.sir, FLU, FLU_FIT)).estimates,
  );
  const { stdout, stderr } = fitFile('--format csv --bounds beta=:1.5');
  expect(stdout).toMatch(/^name,value,lower,upper\nbeta,1\.5,1\.46\d+,\ngamma,/);
  expect(stderr).toMatch(/^warning: beta is estimated at its upper bound/);
});

it('reads a spreadsheet of dates in UTF-16, and asks for what it cannot know', () => {
  const rows = IN_BED.map((count, i) => `${count},0;${i + 2}/02/1978`).reverse();
  const file = (lines) =>
    Buffer.from(['\uFEFFGrippe', '', 'In Bed;Date', ...lines].join('\r\n'), 'utf16le');
  const flags = '--time date --start 1978-02-01';
  expect(fitText(file(rows), flags).stdout).toMatch(/1\.669226[^]*days since 1978-02-01/);
  const unsure = fitText(file(rows.slice(3)), flags);
  expect(unsure.status).toBe(2);
  expect(unsure.stderr).toMatch(/\[ambiguous-data\]: stdin, row 4: .*--date-order/);
  expect(fitText(file(rows.slice(3)), `${flags} --date-order dmy`).status).toBe(0);
});

it('takes expressions with commas and comparisons, for several columns', () => {
  const input = 'day,in_bed,a,b\n1,3,3,1\n2,8,8,\n3,26,26,1\n';
  const { stdout } = fitText(input, '--observe a=max(I,0),b=I>=1');
  expect(stdout).toMatch(/a = max\(I,0\): 3 values[^]*b = I>=1: 2 values, 1 missing/);
});

it.each([
  ['day,in_bed\n1,3\n2,eight\n', '', /stdin, row 3: "eight" in the column "in_bed"/],
  ['day,beds\n1,3\n', '', /no column "in_bed" in stdin/],
  ['day,in_bed\n1,3\n', '--bounds beta=5', /not min:max/],
  ['day,in_bed\n1,3\n', '--observe in_bed=R', /given twice/],
  ['day,in_bed\n1,3\n', '--forecast band.svg', /--out forecast.svg/],
])('exits with 2 for %j %s', (input, flags, message) => {
  const { status, stdout, stderr } = fitText(input, flags);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
});

it('reports measures, a forecast and its scores, and writes the forecast as CSV', async () => {
  const path = join(folder, 'forecast.csv');
  const { stdout } = fitFile(`--measure r0,1/gamma --hold-out 3 --until 16 --forecast ${path}`);
  expect(stdout).toMatch(/r0 +3\.[^]*1\/gamma +2\.[^]*Forecast of in_bed[^]*3 held-out[^]*naive/);
  const options = { ...FLU_FIT, holdOut: 3, until: 16 };
  const { median, lower, upper } = (await fit(models.sir, FLU, options)).forecast.in_bed;
  const row = (i) => `in_bed,${i + 1},${median[i]},${lower[i]},${upper[i]},${IN_BED[i] ?? ''}`;
  const lines = ['column,t,median,lower,upper,observed', ...Array.from(median, (_, i) => row(i))];
  expect(readFileSync(path, 'utf8')).toBe(`${lines.join('\n')}\n`);
  expect(fitFile('--forecast -').stdout).toMatch(/^column,t,/);
});

it('draws the forecast, with the held-out values apart', () => {
  const { legend, panels } = readFigure(fitFile('--hold-out 3 --until 16 --format svg').stdout);
  expect(legend.join()).toMatch(/observed,held out,end of the fit,median,95% band/);
  expectWithin(panels[0].dots('held-out in_bed').flat(), [12, 29, 13, 14, 14, 4], 0.5);
  expect(panels[0].bands()).toHaveLength(2);
});

it('writes the fitted model, and says what its file cannot hold', () => {
  const out = join(folder, 'fitted.yaml');
  expect(fitFile(`--out ${out}`).stderr).toBe('');
  const { parameters, compartments } = parseModel(readFileSync(out));
  expectWithin([parameters.beta.value, compartments.S], [1.669226, 762], 1e-6);
  const { stdout, stderr } = fitFile('--format yaml --from -1 --method rk4 --step 0.1');
  expect(stdout).toMatch(/^# To repeat .* --method rk4 --step 0\.1 --from -1\n/);
  expect(stderr).toMatch(/^warning: To repeat/m);
});

it('says why a model in months is written without the start of its weekly data', () => {
  const model = join(folder, 'monthly.yaml');
  writeFileSync(
    model,
    'timeUnit: month\ncompartments: {X: 100}\nparameters: {b: 1}\nequations: {X: b*X}',
  );
  const input = 'date,x\n2023-02-01,100\n2023-02-08,125\n2023-02-15,146\n';
  const { stdout, stderr } = epifrac(`fit ${model} - --observe x=X --estimate b --format yaml`, {
    input,
  });
  expect(stdout).toMatch(/^# The fitted model has no "start": t is 0 on 2023-02-01/);
  expect(parseModel(stdout).start).toBeUndefined();
  expect(stderr).toMatch(/^warning: The fitted model has no "start"/m);
});
