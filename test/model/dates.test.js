import { defineModel, models, parseModel, simulate } from 'epifrac';
import { expect, it } from 'vitest';
import { expectError } from '../support/checks.js';
import { epifrac } from '../support/command.js';

const BASE = { compartments: { x: 1 }, equations: { x: 0 } };
const PLACES = {
  parameter: (date) => ({ parameters: { a: date } }),
  'long parameter': (date) => ({ parameters: { a: { value: date } } }),
  range: (date) => ({ parameters: { a: { value: 1, max: date } } }),
  schedule: (date) => ({ parameters: { a: { times: [0, date], values: [1, 2] } } }),
  'initial value': (date) => ({ compartments: { x: date } }),
  at: (date) => ({ events: [{ at: date }] }),
  'list of times': (date) => ({ events: [{ at: [1, date] }] }),
  set: (date) => ({ events: [{ at: 1, set: { x: date } }] }),
  until: (date) => ({ until: date }),
};
const DATES = [
  ...['2020-03-23', '2020/03/23', '2020-3-23', '2020-11-23', '1665-10-19', '2020–11–23'],
  ...['23/03/2020', '23/11/2020', '11/23/2020', '23-11-2020', '23.11.2020', '23/03/20', '2020-03'],
  ...['2020-03-23T10:00:00Z', '2020-11-23 10:00', '2020-02-30', '2020 - 03 - 23'],
  ...['23 March 2020', '23-Mar-2020', 'March 23, 2020'],
];
const refuses = (action) =>
  expect(action).toThrow(/is a date.*Write the time since t = 0.*"start"/);

it.each(Object.keys(PLACES))('a date is refused as %s', (place) => {
  for (const date of [...DATES, new Date('2020-03-23'), new Date(NaN)])
    refuses(() => defineModel({ ...BASE, ...PLACES[place](date) }));
});

it.each(DATES)('%s is refused inside an expression', (date) => {
  for (const when of [`t > ${date}`, `t-${date}>0`, `t > ${date}+14`, `max(${date}, t)`])
    refuses(() => defineModel({ ...BASE, events: [{ when }] }));
});

it.each([
  ['1000-10-5', 985],
  ['1000-10-15', 975],
  ['2000-50-10', 1940],
  ['2000-10', 1990],
  ['2000 - 10 - 5', 1985],
  ['2000-10-5.5', 1984.5],
  ['2000-10-1e2', 1890],
  ['12000-10-5', 11985],
  ['1/10/2', 0.05],
  ['1/70/365', 1 / 70 / 365],
  ['1/2/1000', 0.0005],
  ['1.05-1', 1.05 - 1],
  ['2020.03', 2020.03],
  ['1e-03/10/2', 1e-3 / 10 / 2],
])('%s is arithmetic', (x, value) => {
  expect(simulate({ ...BASE, compartments: { x } }, { until: 1 }).series.x[0]).toBe(value);
});

it('shows the place in a file, and how to write arithmetic that looks like a date', () => {
  const text = 'compartments: { x: 1 }\nequations:\n  x: t > 2000-10-5';
  expectError(() => parseModel(text), 'syntax', /^Line 3, column 10: "2000-10-5".*put spaces/);
  refuses(() => parseModel(`%YAML 1.1\n---\n${text.replace('t > ', '')}`));
});

it('refuses a date in options and flags', () => {
  refuses(() => simulate(models.sir, { until: new Date() }));
  refuses(() => simulate(models.sir, { parameters: { beta: '2020-03-23' } }));
  for (const flag of ['--until ', '--set beta=', '--series t>'])
    expect(epifrac(`simulate sir ${flag}2020-03-23`)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('is a date'),
    });
});

it.each(['23/11/20', '11/23/20', '23 / 11 / 2020'])('%s is a date where a time stands', (text) => {
  const model = (event) => () =>
    defineModel({ compartments: { x: 1 }, equations: { x: 0 }, events: [event] });
  expectError(model({ at: [1, text] }), 'syntax', /is a date/);
  expectError(model({ when: `t >= ${text}` }), 'syntax', /is a date/);
});

it.each([
  ['1/12/30', 1 / 360],
  ['4*1/2/2000', 0.001],
  ['2000-10-5*2', 1980],
  ['3/4/2000^2', 3 / 16e6],
])('%s is a rate', (x, value) => {
  const { series } = simulate({ compartments: { x }, equations: { x: 0 } }, { times: [1] });
  expect(series.x[0] / value).toBeCloseTo(1, 14);
});
