import { ensemble } from 'epifrac';
import { expect, it } from 'vitest';
import { expectWithin } from '../support/checks.js';

const leaps = (X, inflow, outflow, options) =>
  ensemble(
    {
      compartments: { X },
      flows: [
        { to: 'X', rate: inflow },
        { from: 'X', rate: `${outflow} * X` },
      ],
    },
    { method: 'tau-leap', runs: 300, seed: 1, workers: 1, ...options },
  );

it('tau-leap stops an inflow at its cap', async () => {
  const { final, peak } = await leaps(0, 'if(X < 2000, 1000, 0)', 0.1, { until: 30 });
  expectWithin(final.X.mean, 1999.75, 0.13);
  expect(peak.X.max).toBe(2000);
});

it.each([2, 501])('tau-leap has the spread of logistic growth, with %d outputs', async (points) => {
  const { final } = await leaps(1000, 'max(0, X * (1 - X / 10000))', 0.02, { until: 100, points });
  expectWithin(final.X.mean, 9799.98, 3.3);
  expectWithin(final.X.sd, 14.14, 2.3);
});

it('a fixed leap that starts at a switch in time takes the rate after it', async () => {
  const { final } = await leaps(0, 'if(t > 10, 0, 1000)', 0, { until: 20, step: 1 });
  expectWithin(final.X.mean, 10000, 23);
});
