import { defineModel, fit, formatModel, models, parseModel, simulate } from 'epifrac';
import { plot } from 'epifrac/plot';
import { expect, it } from 'vitest';
import { fittedModel } from '../../src/inference/fit/fitted-model.ts';
import { relativeDistance } from '../support/checks.js';
import { decay, every, FLU, FLU_FIT, synthetic } from './support.js';

/** The fitted model, read back from its file, after checking that it runs to the fitted curve. */
async function saved(model, data, options) {
  const result = await fit(model, data, { ...options, starts: 1 });
  const read = parseModel(formatModel(fittedModel(model, result)));
  expect(relativeDistance(simulate(read), result.trajectory)).toBeLessThan(1e-9);
  return read;
}

it('has the estimates, the overrides and the horizon', async () => {
  const beta = { times: [0, 6], values: [1.5, 1.5], interpolate: 'linear' };
  const model = await saved(models.sir, FLU, { ...FLU_FIT, parameters: { beta }, until: 20 });
  expect(model).toMatchObject({ compartments: { S: 762 }, until: 20 });
  expect(model.parameters.beta).toMatchObject({ times: [0, 6], interpolate: 'linear', max: 2 });
});

it('has the order, and keeps the formulas of what follows the estimates', async () => {
  const data = { t: [1, 2, 3], y: [8, 4.1, 2] };
  const model = await saved(decay, data, {
    observe: { y: 'A' },
    estimate: ['halfLife', 'dose'],
    order: 0.9,
  });
  expect(model.order).toBe(0.9);
  expect([model.parameters.k.value, model.compartments.A]).toEqual(['log(2) / halfLife', 'dose']);
});

it('has the date at which t is 0', async () => {
  const date = FLU.day.map((day) => `1978-02-${String(day + 1).padStart(2, '0')}`);
  const options = { ...FLU_FIT, start: '1978-02-01' };
  expect((await saved(models.sir, { date, in_bed: FLU.in_bed }, options)).start).toBe('1978-02-01');
});

it('writes cells into their tables, beside the formulas of the others', async () => {
  const model = defineModel({
    strata: { age: ['0-4', 'old'], place: 9 },
    compartments: { A: 'size', B: { by: [], value: 1 } },
    parameters: {
      base: 0.1,
      size: { by: 'age', values: [10, 20] },
      k: 'base * size / 10',
      full: { by: ['place', 'place'], values: every(1, 9).map((i) => every(i / 100, 9)) },
      links: { by: ['age', 'age'], entries: [['0-4', 'old', 'base']] },
    },
    equations: { A: '-k * A + mix(full, A) / 100 + mix(links, A)', B: '-base * B' },
  });
  const data = synthetic(model, { times: every(1, 5) }, 'A', 0.1);
  const read = await saved(model, data, {
    observe: { y: 'A' },
    estimate: ['k[old]'],
    parameters: { 'full[2][3]': 0.5, 'links[0-4][old]': 0.2 },
    initial: { 'A[old][1]': 25, B: 2 },
  });
  expect(read.parameters.k.values).toEqual(['base * size[0-4] / 10', expect.any(Number)]);
  expect(read.parameters.links.entries).toEqual([['0-4', 'old', 0.2]]);
});

it.each([
  ['month', ['2023-02-01', '2023-02-08', '2023-02-22'], undefined],
  ['year', ['2023-01-01', '2023-02-01', '2023-03-01'], undefined],
  ['month', ['2023-01-01', '2023-02-01', '2023-03-01'], '2023-01-01'],
  ['year', ['2021-01-01', '2022-01-01', '2023-01-01'], '2021-01-01'],
])('in %ss, has a start only if that keeps the dates %j', async (timeUnit, date, start) => {
  const options = { observe: { y: 'A' }, estimate: ['halfLife'] };
  const model = defineModel({ ...decay, timeUnit });
  expect((await saved(model, { date, y: [50, 41, 30] }, options)).start).toBe(start);
});

it("keeps dates as dates, in the file and in the figure's caption", async () => {
  const model = defineModel({
    start: '2020-03-01',
    compartments: { A: 0 },
    parameters: { onset: '2020-03-03', r: { times: ['2020-03-01', '2020-03-09'], values: [1, 1] } },
    equations: { A: 'if(t > onset, r, 0)' },
  });
  const data = { t: [5, 6, 7, 8], y: [1.76, 2.74, 3.74, 4.76] };
  const options = { observe: { y: 'A' }, estimate: ['onset'] };
  const r = { times: [0, 9], values: [1, 2] };
  const result = await fit(model, data, { ...options, parameters: { r } });
  const { parameters } = parseModel(formatModel(fittedModel(model, result)));
  expect(Math.abs(Date.parse(parameters.onset.value) - Date.UTC(2020, 2, 4, 6))).toBeLessThan(1000);
  expect(parameters.r.times).toEqual(['2020-03-01', '2020-03-10']);
  expect(plot(result)).toContain('2020-03-04 (2020-03-04');
});
