// Models whose healthy population has to be run to its rest, since its own dynamics are not linear.
import { analyze, bifurcation, defineModel, sweep, threshold } from 'epifrac';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { expectWithin } from '../support/checks.js';
import { between } from '../support/random-models.js';

const vectors = defineModel({
  compartments: { S: 999, I: 1, U: 2000, V: 0 },
  parameters: { b: 0.3, g: 0.1, r: 0.5, K: 5000, m: 0.1 },
  flows: [
    { from: 'S', to: 'I', rate: 'b * S * V / 1000' },
    { from: 'I', to: 'S', rate: 'g * I' },
    { to: 'U', rate: 'r * (U + V) * (1 - (U + V) / K)' },
    { from: 'U', to: 'V', rate: 'b * U * I / 1000' },
    { from: 'U', rate: 'm * U' },
    { from: 'V', rate: 'm * V' },
  ],
  infected: ['I', 'V'],
});
const r0Of = ({ b = 0.3, g = 0.1, r = 0.5, K = 5000, m = 0.1 }) =>
  b * Math.sqrt((K * (1 - m / r)) / (1000 * g * m));

it('logistic vectors have their R0 and its elasticities', () => {
  const sets = fc.record({ b: between(0.1, 0.5), r: between(0.4, 0.7), m: between(0.05, 0.2) });
  const check = (parameters) => {
    const { r0, sensitivity } = analyze(vectors, { parameters });
    const { m, r } = parameters;
    expectWithin(r0, r0Of(parameters), 1e-9);
    expectWithin(sensitivity.m, -0.5 - m / (2 * (r - m)), 1e-7);
  };
  fc.assert(fc.property(sets, check), { numRuns: 20 });
});

it('they have their threshold', () => {
  expectWithin(r0Of({ m: threshold(vectors, { parameter: 'm', max: 0.49 }).value }), 1, 1e-8);
});

it('a sweep holds changing rates at a time', async () => {
  const parameters = { b: { times: [0, 10], values: [0.3, 0.1] } };
  const { outputs } = await sweep(vectors, {
    vary: { m: [0.05, 0.15] },
    measure: ['r0'],
    parameters,
    at: 20,
  });
  expectWithin(
    outputs.r0,
    [0.05, 0.15].map((m) => r0Of({ b: 0.1, m })),
    1e-9,
  );
});

it('a short branch that joins two others is found', () => {
  // y exists for p > 1, and x is driven out at p = 1.01.
  const model = {
    compartments: { x: 1, y: 1 },
    parameters: { p: 0.5 },
    equations: { x: 'x * (1 - x - y)', y: 'y * (p - 1.01 * y - x)' },
  };
  const { branches } = bifurcation(model, { parameter: 'p', min: 0, max: 5 });
  const both = branches.filter(({ series }) =>
    series.x.some((x, k) => x > 0.1 && series.y[k] > 0.1),
  );
  expect(both).toHaveLength(1);
  expectWithin([Math.min(...both[0].values), Math.max(...both[0].values)], [1, 1.01], 1e-6);
});
