// Fits and sweeps of models with `order` in expressions, a `change` that is one, or both kinds of dynamics.
import { readFileSync } from 'node:fs';
import { defineModel, fit, readTable, sweep } from 'epifrac';
import { expect, it } from 'vitest';
import { expectWithin } from '../support/checks.js';
import { every, expectRelative, valuesOf } from './support.js';

const tied = defineModel({
  compartments: { S: 100000, I: 10, R: 0 },
  parameters: { beta: 0.3, gamma: 0.2 },
  definitions: { N: 'S + I + R' },
  flows: [
    { from: 'S', to: 'I', rate: 'beta^order * S * I / N' },
    { from: 'I', to: 'R', rate: 'gamma^order * I' },
  ],
  infected: ['I'],
});

it('fits an order that the rates use', async () => {
  // Invented counts, rounded from a run with β = 0.5, γ = 0.1 and the order 0.7.
  const table = readTable(readFileSync(new URL('tied.csv', import.meta.url), 'utf8'));
  const result = await fit(tied, table, {
    observe: { I: 'I' },
    estimate: ['beta', 'gamma', 'order'],
  });
  expectWithin(valuesOf(result), [0.5, 0.1, 0.7], 1e-4);
  expect(result.trajectory.order).toBe(result.estimates.order.value);
});

it('sweeps an order that the rates use', async () => {
  const { outputs } = await sweep(tied, { vary: { order: [0.5, 1] }, measure: ['r0'] });
  expectWithin(outputs.r0, [Math.sqrt(1.5), 1.5], 1e-12);
});

// A = e^−t, B = k (1 − e^−t), and W = k (t − 1 + e^−t).
const burst = defineModel({
  compartments: { A: 1, B: 0, W: 0 },
  parameters: { k: 0 },
  flows: [{ name: 'burst', change: { A: -1, B: 'k' }, rate: 'A' }],
  equations: { W: 'B' },
});

it('fits an amount, through an equation beside the flows', async () => {
  const t = every(0.5, 6);
  const y = t.map((time) => 2.5 * (time - 1 + Math.exp(-time)));
  const result = await fit(burst, { t, y }, { observe: { y: 'W' }, estimate: ['k'] });
  expectRelative(result.estimates.k.value, 2.5, 1e-7);
});

it('sweeps an amount, which an incidence does not count', async () => {
  const measure = ['final(B)', 'final(incidence(burst))'];
  const { outputs } = await sweep(burst, { vary: { k: [0, 1.5, 3] }, until: Math.LN2, measure });
  expectWithin(outputs[measure[0]], [0, 0.75, 1.5], 1e-7);
  expectWithin(outputs[measure[1]], [0.5, 0.5, 0.5], 1e-7);
});

it('sweeps R0 along an amount', async () => {
  const flows = [
    { change: { S: -1, I: 'k' }, rate: 'S * I / 100' },
    { from: 'I', rate: '0.5 * I' },
  ];
  const model = defineModel({
    compartments: { S: 100, I: 0 },
    parameters: { k: 0 },
    flows,
    infected: ['I'],
  });
  const { outputs } = await sweep(model, { vary: { k: [1, 2.5] }, measure: ['r0'] });
  expectWithin(outputs.r0, [2, 5], 1e-12);
});
