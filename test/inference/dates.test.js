import { defineModel, fit, simulate } from 'epifrac';
import { expect, it } from 'vitest';
import { timeColumns } from '../../src/csv/layouts.ts';
import { expectWithin } from '../support/checks.js';
import { expectRejection } from './support.js';

const dateOf = (days) => new Date(Date.UTC(2020, 0, 1 + days)).toISOString().slice(0, 10);
const DAYS = Array.from({ length: 30 }, (_, k) => 60 + k);

const SIR = {
  timeUnit: 'day',
  compartments: { S: 1e5, I: 1, R: 0 },
  parameters: { beta: 0.3, gamma: 0.1 },
  flows: [
    { name: 'infection', from: 'S', to: 'I', rate: 'beta * S * I / 1e5' },
    { from: 'I', to: 'R', rate: 'gamma * I' },
  ],
};
const SEEDED = defineModel({
  ...SIR,
  start: '2020-01-01',
  compartments: { ...SIR.compartments, I: 0 },
  parameters: {
    beta: 0.2,
    gamma: 0.1,
    first: { value: '2020-02-15', min: '2020-01-01', max: '2020-02-28' },
  },
  events: [{ at: 'first', set: { I: 1 } }],
});

/** The daily cases of an outbreak that began on 26 January, from 1 March on. */
const { S } = simulate(SIR, { from: 25, times: [59, ...DAYS] }).series;
const DATA = { date: DAYS.map(dateOf), cases: DAYS.map((_, k) => S[k] - S[k + 1]) };
const OPTIONS = { observe: { cases: 'incidence(infection)' }, estimate: ['beta', 'first'] };

it('estimates the date on which an outbreak began, long before its data', async () => {
  const result = await fit(SEEDED, DATA, { ...OPTIONS, until: '2020-04-10' });
  expectWithin(result.estimates.first.value, 25, 1e-4);
  expect(result.dates).toEqual({ first: expect.objectContaining({ value: '2020-01-26' }) });
  expect(result).toMatchObject({ start: '2020-01-01', warnings: [], stats: { points: 30 } });
  expect(result.trajectory.t.at(-1)).toBe(100);
});

it('takes dates as bounds, and no other start than that of the model', async () => {
  const bounds = { first: { min: '2020-02-01' } };
  const { estimates } = await fit(SEEDED, DATA, { ...OPTIONS, bounds, start: '1 Jan 2020' });
  expect(estimates.first.value).toBe(31);
  const other = fit(SEEDED, DATA, { ...OPTIONS, start: '2020-01-02' });
  await expectRejection(other, 'invalid-option', /own "start", 2020-01-01.*--from/);
  const early = fit(SEEDED, DATA, { ...OPTIONS, until: '2020-03-02' });
  await expectRejection(early, 'invalid-option', /2020-03-30\) or later/);
});

it.each([
  ['month', ['2020-01-01', '2020-02-15', '2020-03-01', '2021-05-02']],
  ['year', ['2020-01-01', '2020-02-01', '2020-03-01', '2021-01-01']],
  ['year', ['2020-01-01', '2020-12-31', '2021-01-01', '2023-06-05']],
])("gives back the data's dates, in %ss", async (timeUnit, date) => {
  const line = { timeUnit, compartments: { x: 0 }, parameters: { v: 1 }, equations: { x: 'v' } };
  for (const start of [undefined, '2019-11-20']) {
    const options = { observe: { y: 'x' }, estimate: ['v'], starts: 1 };
    const result = await fit(defineModel({ ...line, start }), { date, y: [0, 1, 2, 3] }, options);
    expect(timeColumns(result, result.observations.y.t)[1]).toEqual(['date', date]);
  }
});
