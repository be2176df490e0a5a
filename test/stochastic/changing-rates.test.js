// Rates that change with time, under the methods that choose their own steps. S leaves at the rate
// k(t) per head, so its mean is S₀ exp(−∫k).
import { defineModel, distribution, ensemble, simulate } from 'epifrac';
import { expect, it } from 'vitest';
import { expectWithin } from '../support/checks.js';

const RAMP = { times: [30, 31, 32], values: [0, 1, 0], interpolate: 'linear' };

const leaving = (k) =>
  defineModel({
    compartments: { S: 1e6 },
    parameters: { ramp: RAMP },
    flows: [{ from: 'S', rate: `(${k}) * S` }],
  });

const CASES = [
  ['if(t > 3640, 0.05, 0)', 3650, 0.5],
  ['0.9 * (30 < t <= 31)', 365, 0.9],
  ['ramp', 365, 1],
  ['0.01 * (1 - cos(2 * pi * t))', 32, 0.32],
  ['2 * exp(-((t - 500.3) / 0.01)^2)', 3650, 0.02 * Math.sqrt(Math.PI)],
  ['0.01 / (1 + ((t - 700.3) / 0.01)^4)', 3650, (1e-4 * Math.PI) / Math.SQRT2],
  ['tanh(400 * (t - 100.2)) - tanh(400 * (t - 100.5))', 3650, 0.6],
  ['0.01 * (sin(2 * pi * t) > 0.9999)', 365, (3.65 * Math.acos(0.9999)) / Math.PI],
];

it.each(CASES)('tau-leap follows %s', async (k, until, integral) => {
  const options = { method: 'tau-leap', times: [until], runs: 40, seed: 1, workers: 1 };
  const { mean, standardError } = (await ensemble(leaving(k), options)).final.S;
  const exact = 1e6 * Math.exp(-integral);
  // The leaps' own error is under a thousandth of what leaves.
  expectWithin(mean, exact, 4 * standardError + 1e-3 * (1e6 - exact));
});

it.each(CASES)('the solvers and the exact distribution follow %s', (k, until, integral) => {
  const options = { times: [until], initial: { S: 5 } };
  const exact = 5 * Math.exp(-integral);
  for (const method of ['rk45', 'stiff']) {
    expectWithin(simulate(leaving(k), { ...options, method }).series.S[0], exact, 1e-6);
  }
  expectWithin(distribution(leaving(k), options).mean.S[0], exact, 1e-6);
});

it('a curve that cancels, or is switched off, costs few steps', () => {
  for (const k of ['exp(-t) - exp(-1 * t)', '0 * exp(-(t - 5)^2)', '1e-3 * (1 + cos(t))^2']) {
    expect(simulate(leaving(k), { until: 50 }).stats.steps).toBeLessThan(1000);
  }
});

it('a fixed step meets the time of a schedule that is a multiple of it', async () => {
  const model = defineModel({
    compartments: { X: 1e12 },
    parameters: { k: { times: [0, 0.1], values: [1, 0] } },
    flows: [{ from: 'X', rate: 'k * X' }],
  });
  // 0.3 / 3 is just below 0.1.
  const options = { until: 0.3, step: 0.1, points: 2 };
  expect(simulate(model, { ...options, method: 'euler' }).series.X[1]).toBe(0.9e12);
  expectWithin(simulate(model, { ...options, method: 'sde', seed: 1 }).series.X[1], 0.9e12, 1e7);
  const chain = distribution(model, { ...options, method: 'dtmc', initial: { X: 1 } });
  expectWithin(chain.mean.X[1], 0.9, 1e-15);
});
