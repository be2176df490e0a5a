import { defineModel, simulate } from 'epifrac';
import { it } from 'vitest';
import { expectWithin } from '../support/checks.js';
import { birthDeath, sample } from './support.js';

/** The order that the errors at two steps show. */
async function measuredOrder(errorAt, [coarse, fine]) {
  return Math.log((await errorAt(coarse)) / (await errorAt(fine))) / Math.log(coarse / fine);
}

// X = 1 + Y, where Y is geometric Brownian motion, which neither method solves exactly.
const SHIFTED = defineModel({
  compartments: { X: 2 },
  parameters: { sigma: 0.5 },
  equations: { X: 'X - 1' },
  noise: [{ X: 'sigma * (X - 1)' }],
  until: 1,
});
const WIENER = defineModel({
  compartments: { W: 0 },
  equations: { W: 0 },
  noise: [{ W: 1 }],
  until: 1,
});

it.each(['sde', 'sde-log'])('%s has strong order ½', async (method) => {
  const errorAt = (step) => {
    let sum = 0;
    for (let seed = 0; seed < 500; seed++) {
      const [, W] = simulate(WIENER, { method: 'sde', step, seed, points: 2 }).series.W;
      const [, X] = simulate(SHIFTED, { method, step, seed, points: 2 }).series.X;
      sum += Math.abs(X - 1 - Math.exp(1 - 0.125 + 0.5 * W));
    }
    return sum;
  };
  expectWithin(await measuredOrder(errorAt, [2 ** -8, 2 ** -12]), 0.5, 0.1);
});

it.each(['sde', 'sde-log'])('%s has weak order 1', async (method) => {
  const errorAt = async (step) => {
    const { final } = await sample(SHIFTED, {
      method,
      step,
      runs: 100_000,
      parameters: { sigma: 0.1 },
    });
    return Math.abs(final.X.mean - 1 - Math.E);
  };
  expectWithin(await measuredOrder(errorAt, [1 / 10, 1 / 30]), 1, 0.15);
});

it('tau-leap has weak order 2', async () => {
  const model = birthDeath(1e9, '2 * X', 'X', { until: 1 });
  const errorAt = async (step) => {
    const { final } = await sample(model, { method: 'tau-leap', step, runs: 1000 });
    return Math.abs(final.X.mean - 1e9 * Math.E);
  };
  expectWithin(await measuredOrder(errorAt, [1 / 8, 1 / 32]), 2, 0.15);
});
