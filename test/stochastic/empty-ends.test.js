import { ensemble, models } from 'epifrac';
import { expect, it } from 'vitest';
import { expectWithin } from '../support/checks.js';

it.each([0.01, 0.001])(
  'sde keeps the variance of a flow into an empty compartment, at step %d',
  async (step) => {
    const options = { method: 'sde', step, times: [0.01], runs: 100_000, seed: 1, workers: 1 };
    const { mean, sd, quantiles } = await ensemble(models.hbv, { ...options, quantiles: [0] });
    // Infection and recovery have the rates a = 39.6 and b = 16, and I has the variance (a + b) t.
    expectWithin(sd.I[0] ** 2, 0.556, 0.012);
    expectWithin(mean.R[0], 0.16, 0.005);
    expectWithin(mean.S[0] + mean.I[0] + mean.R[0], 130, 1e-9);
    expect(quantiles[0].R[0]).toBeGreaterThanOrEqual(0);
  },
);
