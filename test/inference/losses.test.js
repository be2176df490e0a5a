import { fit } from 'epifrac';
import { expect, it } from 'vitest';
import { createLoss } from '../../src/inference/fit/losses.ts';
import { every, expectRelative } from './support.js';

// The textbook deviances, whose terms do not cancel far from y. The first dispersion is 10.
const DEVIANCES = {
  poisson: (y, mu) => 2 * (y * Math.log(y / mu) - y + mu),
  'negative-binomial': (y, mu) =>
    2 * (y * Math.log(y / mu) - (y + 10) * Math.log((y + 10) / (mu + 10))),
  lognormal: (y, mu) => Math.log(mu / y) ** 2,
};

it.each(Object.keys(DEVIANCES))('the %s deviance keeps its digits at any mean', (name) => {
  const values = Float64Array.of(12);
  const loss = createLoss(name, [{ at: [0], values }], values, { entries: () => [] });
  for (const mu of [1, 30, 1e6, 1e17, 1e40, 1e113, 1e300])
    expectRelative(loss.residual(mu, 0) ** 2, DEVIANCES[name](12, mu), 1e-9);
});

it.each(every(1, 6))('the seed %d takes no runaway growth for a good fit', async (seed) => {
  const model = { compartments: { X: 100 }, parameters: { b: 0.1 }, equations: { X: 'b * X' } };
  const data = { t: every(1, 7), y: [12, 18, 17, 29, 33, 52, 58] };
  const options = { observe: { y: 'X' }, estimate: ['b', 'X'], loss: 'negative-binomial', seed };
  const { estimates, loss } = await fit(model, data, options);
  expectRelative(estimates.b.value, 0.26827, 1e-4);
  expectRelative(loss, 19.035, 1e-4);
});

it.each([
  [6, 2, true],
  [6, 30, false],
  [40, 2, false],
])('%d counts of 50 ± %d are warned of as nearly Poisson: %s', async (count, spread, isWarned) => {
  const model = { compartments: { X: 40 }, equations: { X: '0' } };
  const t = every(1, count);
  const data = { t, y: t.map((k) => 50 + spread * (-1) ** k) };
  const options = { observe: { y: 'X' }, estimate: ['X'], loss: 'negative-binomial' };
  expect(/nearly Poisson's/.test((await fit(model, data, options)).warnings.join())).toBe(isWarned);
});
