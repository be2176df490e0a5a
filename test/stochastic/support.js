import { defineModel, ensemble } from 'epifrac';
import { expect } from 'vitest';

/** The standard errors by which a sample may miss. A sound sampler passes 15,999 times in 16,000. */
export const LIMIT = 4;

/** A model of one compartment X, with a rate of births and one of deaths. */
export const birthDeath = (X, birth, death, rest = {}) =>
  defineModel({
    compartments: { X },
    flows: [
      { to: 'X', rate: birth },
      { from: 'X', rate: death },
    ],
    ...rest,
  });

/** Geometric Brownian motion. */
export const GBM = defineModel({
  compartments: { X: 2 },
  parameters: { mu: 1, sigma: 0.5 },
  equations: { X: 'mu * X' },
  noise: [{ X: 'sigma * X' }],
  until: 1,
});

/** A seeded ensemble with outputs at the start and the horizon, unless it is given `times`. */
export const sample = (model, options) =>
  ensemble(model, { seed: 1, workers: 1, ...(!options.times && { points: 2 }), ...options });

/** By how many standard errors an outcome misses a mean. */
export const meanScore = ({ mean, standardError }, exact) => Math.abs(mean - exact) / standardError;

/** The same for a variance, whose standard error comes from the sample's fourth moment. */
export function varianceScore({ mean, sd, values, probabilities }, exact, runs) {
  const fourth = values.reduce((sum, x, i) => sum + probabilities[i] * (x - mean) ** 4, 0);
  return Math.abs(sd ** 2 - exact) / Math.sqrt((fourth - sd ** 4) / runs);
}

export function expectMoments(outcome, runs, mean, variance) {
  expect(meanScore(outcome, mean), `mean ${outcome.mean}`).toBeLessThan(LIMIT);
  expect(varianceScore(outcome, variance, runs), `sd ${outcome.sd}`).toBeLessThan(LIMIT);
}

/**
 * Pearson's χ² of observed against expected counts, as a normal score by Wilson and Hilferty's cube
 * root. Neighbours are pooled until they expect 20.
 */
export function fitScore(observed, expected) {
  const pools = [[0, 0]];
  expected.forEach((count, i) => {
    if (pools.at(-1)[1] >= 20) pools.push([0, 0]);
    pools.at(-1)[0] += observed[i] ?? 0;
    pools.at(-1)[1] += count;
  });
  const [seen, due] = pools.at(-1)[1] < 20 ? pools.pop() : [0, 0];
  pools.at(-1)[0] += seen;
  pools.at(-1)[1] += due;
  const chiSquared = pools.reduce((sum, [a, b]) => sum + (a - b) ** 2 / b, 0);
  const variance = 2 / (9 * (pools.length - 1));
  return (Math.cbrt(chiSquared / (pools.length - 1)) - 1 + variance) / Math.sqrt(variance);
}

/** How many runs ended with each count. */
export function countsOf({ values, probabilities }, runs) {
  const counts = [];
  values.forEach((value, i) => (counts[value] = probabilities[i] * runs));
  return counts;
}

/** The probabilities of 0 to `most` under a Poisson distribution. */
export function poisson(mean, most) {
  let log = -mean;
  return Array.from({ length: most + 1 }, (_, k) =>
    Math.exp(k ? (log += Math.log(mean / k)) : log),
  );
}
