import { defineModel, distribution, models, simulate } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectWithin } from '../support/checks.js';
import { birthDeath, countsOf, expectMoments, fitScore, GBM, LIMIT } from './support.js';
import { meanScore, sample } from './support.js';

const METHODS = [
  { method: 'gillespie' },
  { method: 'dtmc', step: 0.001 },
  { method: 'tau-leap' },
  { method: 'tau-leap', step: 0.05 },
  { method: 'sde', step: 0.004 },
  { method: 'sde-log', step: 0.004 },
];

const parameters = { b: 1, d: 0.5 };
const growth = Math.exp(0.5);
const survival = Math.exp(-0.5);

// The mean and variance at t = 1, from the generating functions.
const PROCESSES = [
  {
    name: 'linear birth–death',
    model: birthDeath(100, 'b * X', 'd * X', { parameters, until: 1 }),
    moments: [100 * growth, 100 * 3 * growth * (growth - 1)],
  },
  {
    name: 'immigration–death',
    model: birthDeath(100, '100 * b', 'd * X', { parameters, until: 1 }),
    moments: [200 - 100 * survival, (200 + 100 * survival) * (1 - survival)],
  },
];

describe.each(PROCESSES)('$name', ({ model, moments }) => {
  it.each(METHODS)('has its moments under %o, but not with a rate 2% off', async (options) => {
    const runs = 4000;
    expectMoments((await sample(model, { ...options, runs })).final.X, runs, ...moments);
    for (const wrong of [{ b: 1.02 }, { d: 0.49 }]) {
      const { final } = await sample(model, { ...options, runs: 3 * runs, parameters: wrong });
      expect(meanScore(final.X, moments[0])).toBeGreaterThan(LIMIT);
    }
  });
});

describe('SIS', () => {
  it.each([
    [{ method: 'gillespie' }, {}],
    [{ method: 'dtmc', step: 0.0125 }, { step: 0.0125 }],
    [{ method: 'tau-leap' }, {}],
  ])('has the exact distribution under %o, but not with β 2% off', async (options, chain) => {
    const [runs, until] = [20_000, 12];
    const exact = distribution(models.sis, { ...chain, times: [until] });
    const expected = [];
    exact.states.I.forEach((count, i) => (expected[count] = runs * exact.probabilities[0][i]));
    const score = async (beta) => {
      const { final } = await sample(models.sis, { ...options, runs, until, parameters: { beta } });
      return fitScore(countsOf(final.I, runs), expected);
    };
    expect(await score(1)).toBeLessThan(LIMIT);
    expect(await score(1.02)).toBeGreaterThan(LIMIT);
  });

  it('has the extinction and moments of the forward equations, as SciPy solves them', async () => {
    const runs = 50_000;
    const { extinct, extinctError, final } = await sample(models.sis, { runs });
    expectWithin(extinct[1], 0.263568335596, LIMIT * extinctError[1]);
    expectMoments(final.I, runs, 35.990162503, 22.417252737 ** 2);
  });
});

it('tau-leap follows an epidemic among ten million in few leaps', async () => {
  const initial = { S: 9_900_000, I: 100_000 };
  const ode = simulate(models.sir, { initial, times: [30] });
  const { final, stats } = await sample(models.sir, {
    method: 'tau-leap',
    initial,
    times: [30],
    runs: 200,
  });
  expectWithin(final.I.mean / ode.series.I[0], 1, 5e-4);
  expect(stats.steps / 200).toBeLessThan(1000);
});

it('a jump of several individuals needs them all', async () => {
  // From P = 3 one pairing can happen, at the rate 1, and then no other.
  const model = defineModel({
    compartments: { P: 3, Q: 0 },
    flows: [{ change: { P: -2, Q: 1 }, rate: 1 }],
    until: 1,
  });
  for (const options of METHODS.slice(0, 4)) {
    const { final } = await sample(model, { ...options, runs: 2000 });
    expect([...final.P.values]).toEqual([1, 3]);
    expect(meanScore(final.Q, 1 - Math.exp(-1))).toBeLessThan(LIMIT);
  }
});

describe('geometric Brownian motion', () => {
  const moments = [2 * Math.E, 4 * Math.E ** 2 * Math.expm1(0.25)];

  it.each([
    { method: 'sde', step: 0.004 },
    { method: 'sde-log', step: 1 },
  ])('has its moments under %o, but not with a rate 2% off', async (options) => {
    const runs = 30_000;
    expectMoments((await sample(GBM, { ...options, runs })).final.X, runs, ...moments);
    const { final } = await sample(GBM, { ...options, runs, parameters: { mu: 0.98 } });
    expect(meanScore(final.X, moments[0])).toBeGreaterThan(LIMIT);
  });

  it.each([2, 0.25, 0.001])('is solved exactly by sde-log with the step %f', (step) => {
    const options = { step, seed: 3, times: [2, 4], parameters: { mu: 1.5, sigma: 2 } };
    // The same seed gives the same Wiener path, which Euler–Maruyama sums without error.
    const wiener = defineModel({
      ...GBM,
      compartments: { X: 0 },
      equations: { X: 0 },
      noise: [{ X: 1 }],
    });
    const W = simulate(wiener, { ...options, method: 'sde' }).series.X;
    const { X } = simulate(GBM, { ...options, method: 'sde-log' }).series;
    const exact = options.times.map((t, k) => Math.log(2) + (1.5 - 2) * t + 2 * W[k]);
    expectWithin(X.map(Math.log), exact, 1e-11);
  });
});

it('one Wiener process for two flows has another variance than one each', async () => {
  const [a, b] = [(1.1 * 90 * 40) / 100, 0.4 * 40];
  const shared = defineModel({
    ...models.hbv,
    definitions: { a: '(beta + alpha) * S * I / N', b: 'gamma * I' },
    noise: [{ S: '-sqrt(a)', I: 'sqrt(a) - sqrt(b)', R: 'sqrt(b)' }],
  });
  const options = { method: 'sde', step: 0.01, until: 0.01, runs: 20_000, initial: { R: 10 } };
  const mean = 40 + 0.01 * (a - b);
  expectMoments((await sample(models.hbv, options)).final.I, 20_000, mean, 0.01 * (a + b));
  const variance = 0.01 * (Math.sqrt(a) - Math.sqrt(b)) ** 2;
  expectMoments((await sample(shared, options)).final.I, 20_000, mean, variance);
});
