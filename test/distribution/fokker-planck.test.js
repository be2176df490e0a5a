import { defineModel, distribution, models } from 'epifrac';
import { expect, it } from 'vitest';
import { expectError, expectWithin } from '../support/checks.js';
import { birthDeath, sum } from './support.js';

const solve = (model, options) =>
  distribution(model, { method: 'fokker-planck', points: 2, ...options });

const sde = (X, drift, noise) =>
  defineModel({ compartments: { X }, equations: { X: drift }, noise: [{ X: noise }], until: 1 });

it("converges at order 2 to Feller's probability of extinction", () => {
  const exact = Math.exp((-2 * 0.5 * 2) / (1.5 * (1 - Math.exp(-0.5 * 2))));
  const model = birthDeath('X', '0.5 * X', 2, { until: 2 });
  const errors = [0.2, 0.1, 0.05].map((cellWidth) =>
    Math.abs(solve(model, { cellWidth }).extinct[1] - exact),
  );
  expectWithin([Math.log2(errors[0] / errors[1]), Math.log2(errors[1] / errors[2])], [2, 2], 0.25);
  expect(errors[2]).toBeLessThan(1e-4);
});

it('has the drift b − d and the diffusion (b + d)/2, and no flux through its ends', () => {
  const flows = [
    { from: 'S', to: 'I', rate: 'S * (I + 2) / 20' },
    { from: 'I', to: 'S', rate: '0.5 * I' },
  ];
  const { states, probabilities } = solve({
    compartments: { S: 18, I: 2 },
    flows,
    infected: ['I'],
    until: 1000,
  });
  const [b, d] = [(i) => ((20 - i) * (i + 2)) / 20, (i) => i / 2];
  let exponent = 0;
  const weights = states.I.map((i, k) => {
    const middle = i - 0.01;
    if (k > 0) exponent += (0.02 * 2 * (b(middle) - d(middle))) / (b(middle) + d(middle));
    return (Math.exp(exponent) / (b(i) + d(i))) * (k % 1000 === 0 ? 0.5 : 1);
  });
  expectWithin(
    probabilities[1],
    weights.map((w) => w / sum(weights)),
    1e-7,
  );
});

it('puts SIS on a grid from 0 to N, close to its chain', () => {
  const { states, probabilities, extinct, stats, warnings } = solve(models.sis);
  expect([states.I[0], states.I.at(-1), states.S.at(-1)]).toEqual([0, 100, 0]);
  expect([stats, warnings]).toEqual([{ method: 'fokker-planck', cellWidth: 0.1 }, []]);
  expectWithin(sum(probabilities[1]), 1, 1e-12);
  expectWithin(extinct[1], 0.2636, 0.02);
});

it('starts on a node wherever the start is', () => {
  const { mean, sd, states } = solve(models.sis, { initial: { S: 97.123, I: 2.877 } });
  expect([mean.I[0], sd.I[0], states.I[0], states.S.at(-1)]).toEqual([2.877, 0, 0, 0]);
});

it('gives the Ornstein–Uhlenbeck density on both sides of 0', () => {
  const { states, probabilities, stats } = solve(sde(1, '-X', 1));
  const variance = (1 - Math.exp(-2)) / 2;
  const density = (x) =>
    Math.exp(-((x - 1 / Math.E) ** 2) / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);
  expectWithin(
    probabilities[1].map((p) => p / stats.cellWidth),
    states.X.map(density),
    2e-5,
  );
});

it('gives the moments of geometric Brownian motion', () => {
  const { mean, sd } = solve(sde(1, '0.1 * X', '0.2 * X'));
  expectWithin(
    [mean.X[1], sd.X[1]],
    [Math.exp(0.1), Math.exp(0.1) * Math.sqrt(Math.expm1(0.04))],
    1e-7,
  );
});

it('follows a drift that changes with time, and stays above 0 where the noise vanishes', () => {
  const { states, mean } = solve(sde(1, '1 + t - X', 'sqrt(X)'), { cellWidth: 0.05 });
  expect(states.X[0]).toBe(0);
  expectWithin(mean.X[1], 1 + 1 / Math.E, 1e-7);
});

it('takes noise that keeps a total', () => {
  const { mean } = solve(
    { ...models.sis, noise: [{ S: '-0.003 * S * I', I: '0.003 * S * I' }] },
    { until: 200 },
  );
  // The stationary mean of Gray, Greenhalgh, Hu, Mao and Pan (2011), with β per pair.
  const [beta, N, gamma, square] = [0.01, 100, 0.5, 0.003 ** 2];
  const excess = beta * N - gamma - (square * N * N) / 2;
  expectWithin(
    mean.I[1],
    (2 * beta * excess) / (2 * beta ** 2 - square * (beta * N + gamma)),
    1e-5,
  );
});

it('stops removal at a constant rate at 0', () => {
  const { states, extinct } = solve(birthDeath(0, 10, 5));
  expect(states.X[0]).toBe(0);
  expectWithin(extinct[1], 1, 1e-9);
});

it('ends the grid where a rate turns negative, and says so', () => {
  const { mean, warnings } = solve(birthDeath('X * (100 - X) / 100', '0.5 * X', 2, { until: 25 }));
  expectWithin(mean.X[1], solve(models.sis).mean.I[1], 1e-6);
  expect(warnings).toEqual([expect.stringMatching(/ends at X = 100/)]);
});

it('warns of cells that are too coarse for the noise', () => {
  const { warnings } = solve(models.sis, { initial: { S: 9998 }, cellWidth: 20, points: 21 });
  expect(warnings).toEqual([expect.stringMatching(/Lower "cellWidth"/)]);
});

it('refuses a model that it cannot solve', () => {
  expectError(() => solve(models.sir), 'unsupported', /one free variable/);
  expectError(
    () => solve({ ...models.sis, noise: [{ I: 'I' }] }),
    'unsupported',
    /one free variable/,
  );
  expectError(() => solve({ ...sde(1, '-X', 1), noise: undefined }), 'unsupported', /"noise"/);
  expectError(() => solve(birthDeath(1, 'X - 10', 2)), 'negative-rate', /X → death is -8/);
  expectError(() => solve(sde(1, '-1', 'sqrt(X)')), 'not-finite', /the noise/);
  expectError(() => solve(models.sis, { cellWidth: 1e-30 }), 'invalid-option', /cellWidth/);
});
