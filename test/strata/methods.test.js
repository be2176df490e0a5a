import { expect, it } from 'vitest';
import { defineModel, mittagLeffler, simulate } from '../../src/index.ts';
import { expectError, expectWithin } from '../support/checks.js';
import { range, speedModel } from '../support/strata.js';

const square = (n, entry) => range(n).map((i) => range(n).map((j) => entry(i, j)));

/** Everyone moves to the next town, and dies. A Fourier mode of that ring has a closed form. */
it.each([
  [
    'a full matrix',
    (n) => ({ values: square(n, (i, j) => Number((i + 1) % n === j || (j + 1) % n === i)) }),
  ],
  [
    'entries',
    (n) => ({
      entries: range(n).flatMap((i) => [
        [i, (i + 1) % n, 1],
        [(i + 1) % n, i, 1],
      ]),
    }),
  ],
])('diffusion round a ring by %s decays like a Mittag-Leffler function', (_, matrix) => {
  const n = 37;
  const wave = (i) => Math.cos((2 * Math.PI * 3 * i) / n);
  const model = defineModel({
    strata: { town: n },
    compartments: { X: { by: 'town', values: range(n).map((i) => 1 + wave(i)) } },
    parameters: { roads: { by: ['town', 'town'], ...matrix(n) }, m: 0.5, travel: 'm * roads' },
    flows: [{ from: 'X', to: 'X', along: 'town', via: 'travel', rate: 'X' }],
  });
  for (const order of [1, 0.6]) {
    const { series } = simulate(model, { order, times: [9] });
    const left = mittagLeffler(order, 1, -(1 - wave(1)) * 9 ** order);
    expectWithin(
      range(n).map((i) => series[`X[${i}]`][0]),
      range(n).map((i) => 1 + left * wave(i)),
      1e-7,
    );
  }
});

it.each([9, 16, 17, 35, 257, 300])(
  'multiplies by a matrix of %d groups as a plain loop does',
  (n) => {
    const values = square(n, (i, j) => (i * 7 + j * j) % 11);
    const model = {
      strata: { g: n },
      compartments: { x: { by: 'g', values: range(n) }, y: 0, z: 'mix(M, 1)' },
      parameters: { M: { by: ['g', 'g'], values } },
      equations: { x: 0, y: 'mix(M, x)', z: 0 },
      events: [{ at: 1, set: { [`x[${n - 1}]`]: 0 } }],
    };
    const { series } = simulate(model, { method: 'euler', step: 1, times: [1, 2] });
    values.forEach((row, i) => {
      const first = row.reduce((sum, entry, j) => sum + entry * j, 0);
      expect([...series[`y[${i}]`]]).toEqual([first, 2 * first - row[n - 1] * (n - 1)]);
      expect(series[`z[${i}]`][0]).toBe(row.reduce((a, b) => a + b));
    });
  },
);

/** Its rates are linear, so its mean solves the ODE. */
const branching = defineModel({
  strata: { age: 20 },
  compartments: { I: { by: 'age', values: range(20).map((i) => 20 + i) }, R: 0 },
  parameters: {
    C: { by: ['age', 'age'], values: square(20, (i, j) => (1 + i) / (200 + 40 * j)) },
    roads: { by: ['age', 'age'], values: square(20, (i, j) => (j > i ? 0.02 : 0)) },
  },
  flows: [
    { to: 'I', rate: '(1 + 0.5 * sin(3 * t)) * mix(C, I)' },
    { from: 'I', to: 'R', rate: '0.5 * I' },
    { from: 'I', to: 'I', along: 'age', via: 'roads', rate: 'I' },
  ],
  events: [{ at: 1, move: { from: 'I', to: 'R', share: 0.3 } }],
});

it.each([
  { method: 'gillespie' },
  { method: 'tau-leap' },
  { method: 'dtmc', step: 4e-4 },
  { method: 'sde', step: 0.005 },
  { method: 'sde-log', step: 0.005 },
])('the mean of $method under a full matrix solves the ODE', (options) => {
  const [series, runs] = [['I', 'I[0]', 'I[19]', 'R[10]'], 150];
  const expected = simulate(branching, { series, times: [2] }).series;
  const all = range(runs).map(
    (seed) => simulate(branching, { ...options, seed, series, times: [2] }).series,
  );
  for (const name of series) {
    const values = all.map((run) => run[name][0]);
    const mean = values.reduce((a, b) => a + b) / runs;
    const variance = values.reduce((sum, x) => sum + (x - mean) ** 2, 0) / (runs - 1);
    expectWithin(mean, expected[name][0], 3.5 * Math.sqrt(variance / runs));
  }
});

it('an epidemic under a full matrix dies out with rates of exactly 0', () => {
  const options = {
    method: 'gillespie',
    parameters: { omega: 0 },
    initial: { S: 50 },
    seed: 3,
    until: 1e12,
  };
  const { series, stats } = simulate(speedModel(40), { ...options, points: 2 });
  expect(series.E[1] + series.I[1]).toBe(0);
  expect(stats.steps).toBe(3 * (2000 - series.S[1]) + 10);
});

it.each([
  [{ method: 'rk4', step: 0.25 }, 1e-6],
  [{ method: 'stiff' }, 1e-7],
  [{ method: 'pece', step: 0.02 }, 1e-4],
  [{ method: 'gl-implicit', step: 0.01 }, 1e-2],
])('%j agrees with rk45 under a full matrix', (options, tolerance) => {
  const model = defineModel(speedModel(24));
  const [run, expected] = [options, { method: 'rk45', rtol: 1e-11 }].map(
    (each) => simulate(model, { ...each, until: 100, points: 11 }).series,
  );
  expectWithin(run['S[5]'], expected['S[5]'], (tolerance * 1e6) / 24);
});

it('a cap on the total of all groups holds it there', () => {
  const model = speedModel(12);
  const [infection, ...rest] = model.flows;
  const capped = { ...infection, to: 'I', rate: `if(sum(I) > 20000, 0.1, 1) * ${infection.rate}` };
  const { series } = simulate({ ...model, flows: [capped, ...rest] }, { times: [50, 80] });
  expectWithin(series.I, [20000, 20000], 0.01);
});

it('gives Rt beside an empty group', () => {
  const model = {
    strata: { g: 2 },
    compartments: { S: { by: 'g', values: [0, 999] }, I: { by: 'g', values: [0, 1] } },
    parameters: { A: { by: ['g', 'g'], value: 0.5 } },
    flows: [
      { from: 'S', to: 'I', rate: '0.3 * S * mix(A, I / (S + I))' },
      { from: 'I', to: 'S', rate: '0.1 * I' },
    ],
    infected: ['I'],
  };
  expectWithin(simulate(model, { series: ['Rt'], until: 1 }).series.Rt[0], 1.4985, 1e-12);
});

it.each([10, 50])('gl-implicit follows %d towns that mix very fast, as it does one town', (n) => {
  const pooled = (X) => `1e5 * (sum(${X}) / ${n} - ${X})`;
  const options = { method: 'gl-implicit', step: 1, times: [500] };
  const equations = { S: '0.1 * I - 3e-4 * S * I', I: '3e-4 * S * I - 0.1 * I' };
  const one = simulate({ compartments: { S: 900 + (n - 1) / 2, I: 1 }, equations }, options);
  const towns = {
    strata: { g: n },
    compartments: { S: { by: 'g', values: range(n).map((i) => 900 + i) }, I: 1 },
    equations: { S: `${pooled('S')} + ${equations.S}`, I: `${pooled('I')} + ${equations.I}` },
  };
  expectWithin(simulate(towns, options).series.I[0] / n, one.series.I[0], 1e-4);
});

it('names the remedy where groups that start empty stall the steps, and that remedy works', () => {
  const model = {
    strata: { g: 8 },
    compartments: { S: { by: 'g', entries: [[0, 1000]] }, I: { by: 'g', entries: [[0, 1]] }, R: 0 },
    parameters: { A: { by: ['g', 'g'], value: 1 / 8 } },
    definitions: { N: 'S + I + R' },
    flows: [
      { from: 'S', to: 'I', rate: '0.3 * S * mix(A, I / N)' },
      { from: 'I', to: 'R', rate: '0.1 * I' },
      ...[...'SIR'].map((X) => ({ from: X, to: X, along: 'g', rate: `0.05 * ${X}` })),
    ],
    order: 0.9,
    until: 100,
  };
  expectError(() => simulate(model, { maxSteps: 200 }), 'too-many-steps', /starts at 0.*"step"/);
  const expected = simulate(model, { atol: 1e-200 }).series.R.at(-1);
  expectWithin(simulate(model, { step: 0.001 }).series.R.at(-1), expected, 0.02);
});
