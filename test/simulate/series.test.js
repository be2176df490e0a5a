import { ensemble, mittagLeffler, models, simulate } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectError, expectWithin } from '../support/checks.js';
import { sir } from '../support/epidemics.js';

const falls = (values) => Array.from(values, (value, k) => (k === 0 ? 0 : values[k - 1] - value));

it('a run holds exactly the series that were asked for', () => {
  const model = sir({ definitions: { N: 'S + I + R' } });
  const { series } = simulate(model, { until: 100, series: ['N', 'I / N', 't'] });
  const plain = simulate(model, { until: 100 });
  expect(Object.keys(series)).toEqual(['N', 'I / N', 't']);
  expectWithin(series.N, Array(plain.t.length).fill(1e6), 1e-6);
  expectWithin(
    series['I / N'],
    plain.series.I.map((I) => I / 1e6),
    1e-14,
  );
  expect(series.t).toEqual(plain.t);
});

it.each([
  {},
  { method: 'stiff' },
  { order: 0.7 },
  { order: 0.7, method: 'pece', step: 0.1 },
  { method: 'rk4', step: 0.1 },
  { method: 'gillespie', seed: 1 },
  { method: 'tau-leap', seed: 1 },
  { method: 'sde', step: 0.1, seed: 1 },
])('an incidence is what S lost since the last output, under %j', (options) => {
  const series = { S: 'S', named: 'incidence(infection)', arrow: 'incidence(S -> I)' };
  const run = simulate(sir(), { ...options, times: [0, 1, 10, 50, 51, 90], series });
  expectWithin(run.series.named, falls(run.series.S), 1e-6);
  expectWithin(run.series.arrow, run.series.named, 1e-6);
  expect(run.series.named[0]).toBe(0);
});

it('an incidence takes a rate, and leaves out what events move', () => {
  const model = {
    compartments: { X: 1, Y: 0 },
    flows: [{ name: 'leak', from: 'X', to: 'Y', rate: 'X' }],
    events: [{ at: 1, move: { from: 'X', to: 'Y', share: 1 } }],
  };
  const { series } = simulate(model, {
    times: [2],
    series: ['incidence(leak)', 'incidence(2 * X)'],
  });
  expectWithin(
    Object.values(series).map(([value]) => value),
    [1 - 1 / Math.E, 2 - 2 / Math.E],
    1e-8,
  );
});

it('a late incidence keeps its digits beside a large total', () => {
  const model = { compartments: { X: 1e6 }, flows: [{ name: 'exit', from: 'X', rate: 'X' }] };
  const { series } = simulate(model, { times: [15, 16], series: ['incidence(exit)'] });
  expectWithin(series['incidence(exit)'][1] / (1e6 * (Math.exp(-15) - Math.exp(-16))), 1, 1e-5);
});

it('a fractional incidence follows the exact solution', () => {
  const model = { compartments: { X: 1 }, flows: [{ name: 'exit', from: 'X', rate: 'X' }] };
  const times = [0, 1, 4];
  const { series } = simulate(model, { order: 0.6, times, series: { x: 'incidence(exit)' } });
  expectWithin(series.x, falls(times.map((t) => mittagLeffler(0.6, 1, -(t ** 0.6)))), 1e-8);
});

describe('Rt', () => {
  it.each([{}, { order: 0.8 }, { method: 'gillespie', seed: 1 }])(
    'of SIR and SEIR is R0 · S / N under %j',
    (options) => {
      for (const model of [models.sir, models.seir]) {
        const series = { Rt: 'Rt', exact: 'beta / gamma * S / N' };
        const run = simulate(model, { ...options, series });
        expectWithin(run.series.Rt, run.series.exact, 1e-12);
      }
    },
  );

  it.each([
    '(1000 - I) * I / 1000',
    'I * (1 - I / 1000)',
    'exp(-I / 300) * I',
    'I / (1 + I / 300)',
  ])('is the new cases for each recovery under the incidence %s', (contacts) => {
    const flows = [
      { to: 'I', rate: `0.3 * ${contacts}` },
      { from: 'I', rate: '0.1 * I' },
    ];
    const series = { Rt: 'Rt', exact: `3 * ${contacts} / I` };
    const run = simulate(
      { compartments: { I: 10 }, flows, infected: ['I'] },
      { until: 40, series },
    );
    expectWithin(run.series.Rt, run.series.exact, 1e-12);
  });

  it('follows events and schedules', () => {
    const model = sir({
      contact: 'beta * season',
      parameters: { beta: 0.3, season: { times: [0, 2], values: [1, 2] } },
      events: [{ at: 1, set: { beta: 0.05 } }],
    });
    const { series } = simulate(model, { times: [0, 1, 3], series: { r: 'Rt * 1e6 / S' } });
    expectWithin(series.r, [3, 0.5, 1], 1e-12);
  });

  it('of a host and a vector is the root of their product', () => {
    const model = {
      compartments: { S: 900, I: 100, X: 500, Y: 10 },
      flows: [
        { from: 'S', to: 'I', rate: '0.002 * S * Y' },
        { from: 'X', to: 'Y', rate: '0.001 * X * I' },
        { from: 'I', rate: '0.1 * I' },
        { from: 'Y', rate: '0.5 * Y' },
      ],
      infected: ['I', 'Y'],
    };
    const series = { Rt: 'Rt', exact: 'sqrt(0.002 * S / 0.5 * 0.001 * X / 0.1)' };
    const run = simulate(model, { until: 5, series });
    expectWithin(run.series.Rt, run.series.exact, 1e-11);
  });

  it("counts a flow as an infection by the run's own change", () => {
    const model = {
      compartments: { S: 100, I: 1 },
      parameters: { k: 0 },
      flows: [
        { change: { S: -1, I: 'k' }, rate: '0.01 * S * I' },
        { from: 'I', rate: '0.5 * I' },
      ],
      infected: ['I'],
    };
    const first = (k) =>
      simulate(model, { until: 1, parameters: { k }, series: ['Rt'] }).series.Rt[0];
    expectWithin([0, 0.25, 2].map(first), [0, 0.5, 4], 1e-14);
  });

  it("is the model's own, if it has that name", () => {
    const model = sir({ definitions: { Rt: '7' } });
    expect([...simulate(model, { times: [1], series: ['Rt'] }).series.Rt]).toEqual([7]);
  });
});

it('an ensemble summarises its series', async () => {
  const model = { compartments: { X: 0 }, flows: [{ name: 'arrival', to: 'X', rate: 50 }] };
  const series = { cases: 'incidence(arrival)', half: 'X / 2' };
  const { mean, sd } = await ensemble(model, { times: [0, 1, 3], series, runs: 4000, seed: 1 });
  expect(Object.keys(mean)).toEqual(['cases', 'half']);
  expectWithin(mean.cases, [0, 50, 100], 0.65);
  expectWithin(sd.cases, [0, Math.sqrt(50), 10], 0.45);
  expectWithin(mean.half, [0, 25, 75], 0.4);
});

it.each([
  [['infection'], 'unknown-name', /is a flow. Write incidence\(infection\)/],
  [['incidence(infektion)'], 'unknown-name', /Did you mean "infection"/],
  [['S', 'S'], 'duplicate-name', /twice/],
  [[], 'invalid-option', /is empty/],
  ['S', 'invalid-option', /a list of expressions/],
  [['I / R'], 'not-finite', /"I \/ R" is Infinity at t = 0/],
])('the series %j are refused', (series, code, message) => {
  expectError(() => simulate(sir(), { until: 5, series }), code, message);
});
