import { defineModel, distribution, ensemble, formatModel, mergeEnsembles } from 'epifrac';
import { parseModel, simulate, sweep } from 'epifrac';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { runsCsv } from '../../src/csv/layouts.ts';
import { expectError, expectWithin } from '../support/checks.js';

const DAY = 86_400_000;
const START = '2020-02-24';
const STILL = { start: START, compartments: { x: 0 }, equations: { x: 0 } };
/** What an expression comes to. */
const valueOf = (x, model) =>
  simulate({ ...STILL, ...model, compartments: { x } }, { until: 1 }).series.x[0];

/** A model with a time in every place that takes one, each written by `at(days)`. */
const everywhere = (at, text = at) => ({
  compartments: { x: 0, y: 0 },
  parameters: {
    a: at(3),
    b: { value: at(5), min: at(1), max: at(9) },
    c: { times: [0, at(2), at(7)], values: [1, 2, 4] },
  },
  equations: { x: `c + (t < a) + (${text(4)}<t<=${text(6)}+1)`, y: `max(0, t-${text(8)})` },
  events: [
    { at: [at(6), 'b'], set: { x: 'x + 100' } },
    { when: `t > ${text(9)}`, set: { y: 0 } },
  ],
  until: at(10),
});
const iso = (days) => new Date(Date.parse(START) + days * DAY).toISOString().slice(0, 10);
const NUMBERED = defineModel(everywhere((days) => days));

it.each([
  ['text', iso],
  ['a Date', (days) => new Date(iso(days))],
])('takes %s wherever a time stands', (_, at) => {
  const model = defineModel({ ...everywhere(at, iso), start: at(0) });
  expect(simulate(model)).toEqual({ ...simulate(NUMBERED), start: START });
  const options = (time, text) => ({
    parameters: { a: time(4), c: { times: [time(1), time(6)], values: [3, 1] } },
    from: time(-2),
    times: [time(0), 2.5, time(12)],
    until: time(12),
    series: { x: 'x', late: `t > ${text(2)}` },
  });
  const { series } = simulate(NUMBERED, options(Number, Number));
  expect(simulate(model, options(at, iso)).series).toEqual(series);

  expect(model.parameters.b).toEqual({ value: '2020-02-29', min: iso(1), max: iso(9) });
  const written = formatModel(model);
  expect(parseModel(written)).toEqual({ version: 1, ...model });
  expect(parse(written, { version: '1.1' })).toEqual(parse(written));
});

it('reads dates without quotes in YAML of either version, and in tables', () => {
  const text = `start: ${START}
strata: { town: [a, b] }
parameters: { close: { by: town, values: [2020-03-01, 2020-03-02 12:00:00] } }
compartments: { x: 0 }
equations: { x: t < close }
until: 2020-03-10`;
  for (const header of ['', '%YAML 1.1\n---\n']) {
    const model = parseModel(header + text);
    expectWithin(simulate(model).series.x.at(-1), 6 + 7.5, 1e-9);
    const { series } = simulate(model, { parameters: { close: ['2020-02-25', 2] } });
    expectWithin(series.x.at(-1), 3, 1e-9);
  }
});

it.each([
  [undefined, START, '2020-03-23', 28],
  ['Weeks', START, '2020-02-10', -2],
  ['h', '2020-02-24T06:00', '2020-02-25T07:30:00Z', 25.5],
  ['month', '2020-01-01', '2021-03-01', 14],
  ['month', '2020-01-01', '2020-02-15T12:00', 1.5],
  ['month', '2020-01-31', '2020-02-29', 1],
  ['month', '2020-01-30', '2020-03-30', 2],
  ['quarter', '2020-01-01', '2019-07-01', -2],
  ['year', '2020-01-01', '2120-01-01', 100],
  ['year', '2020-01-01', '2020-07-02', 0.5],
])('counts in the unit %s from %s to %s', (timeUnit, start, date, t) => {
  expect(valueOf(date, { timeUnit, start })).toBe(t);
});

it('writes each date back as it was read', () => {
  const day = fc.integer({ min: -40_000, max: 40_000 }).map(iso);
  const unit = fc.constantFrom('day', 'week', 'month', 'quarter', 'year');
  const days = fc.uniqueArray(day, { minLength: 2 }).map((all) => all.sort());
  const model = (start, timeUnit) => ({ ...STILL, start, timeUnit });
  fc.assert(
    fc.property(day, unit, days, (start, timeUnit, times) => {
      const run = simulate(model(start, timeUnit), { from: times[0], times });
      const [header, ...rows] = [...runsCsv([run])].join('').trim().split('\n');
      expect(header).toBe('t,date,x');
      expect(rows.map((row) => row.split(',')[1])).toEqual(times);
    }),
    { numRuns: 60 },
  );
});

it('refuses other forms of a date, and days that do not exist', () => {
  const others = ['23/03/2020', '2020-3-23', '23 March 2020', '2020-03', '2020-03-23T25:00'];
  for (const date of [...others, '2021-02-29', '2020-13-45', new Date(NaN)]) {
    const remedy = /valid date such as 2020-03-23/;
    expect(() => valueOf(date)).toThrow(remedy);
    expect(() => simulate(STILL, { until: date })).toThrow(remedy);
    expect(() => defineModel({ ...STILL, start: date })).toThrow(remedy);
  }
  expectError(() => defineModel({ ...STILL, start: 2020 }), 'invalid-model', /"start"/);
  expectError(() => valueOf(0, { timeUnit: 'generation' }), 'invalid-model', /"timeUnit".*"start"/);
  const events = [{ at: 1, after: '2020-03-23' }];
  expectError(() => defineModel({ ...STILL, events }), 'invalid-model', /a length of time/);
  expectError(() => simulate(STILL, { until: 1, step: START }), 'invalid-option', /number/);
});

const ARRIVALS = {
  start: START,
  compartments: { X: 0 },
  flows: [{ to: 'X', rate: 't < 2020-02-27' }],
  until: '2020-03-01',
};

it('gives random runs and distributions their start', async () => {
  const exact = distribution(ARRIVALS, { times: ['2020-03-01'] });
  expectWithin(exact.mean.X[0], 3, 1e-6);
  const part = (firstRun, start = START) =>
    ensemble({ ...ARRIVALS, start }, { runs: 5, firstRun, seed: 1, until: 6, workers: 1 });
  expect([exact.start, mergeEnsembles([await part(0), await part(5)]).start]).toEqual([
    START,
    START,
  ]);
  const parts = [await part(0), await part(5, '2020-02-25')];
  expectError(() => mergeEnsembles(parts), 'invalid-option', /differs/);
});

it('sweeps over dates', async () => {
  const model = { ...ARRIVALS, parameters: { end: 1 }, flows: [{ to: 'X', rate: 't < end' }] };
  const vary = { end: { min: '2020-02-25', max: new Date('2020-02-29'), points: 3 } };
  const result = await sweep(model, { vary, measure: ['final(X)'], workers: 1 });
  expect(result).toMatchObject({ start: START, dated: ['end'] });
  result.outputs['final(X)'].forEach((value, k) => expectWithin(value, 1 + 2 * k, 1e-8));
});
