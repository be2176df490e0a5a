import { defineModel, models, simulate } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectWithin } from '../support/checks.js';
import { birthDeath, fitScore, LIMIT, poisson, sample } from './support.js';

const DRAWS = 1_000_000;

/** The changes of X in a million steps of length 1. */
function increments(model, method) {
  const { X } = simulate(model, {
    method,
    step: 1,
    until: DRAWS,
    points: DRAWS + 1,
    seed: 1,
  }).series;
  return X.subarray(1).map((x, k) => x - X[k]);
}

function tally(values, binOf) {
  const counts = [];
  for (const value of values) counts[binOf(value)] = (counts[binOf(value)] ?? 0) + 1;
  return counts;
}

/** The score of a sample against the standard normal density, in bins of 0.05 out to ±6. */
function normalScore(values) {
  const density = (z) => Math.exp(-(z ** 2) / 2) / Math.sqrt(2 * Math.PI);
  const simpson = (z) => (0.05 / 6) * (density(z) + 4 * density(z + 0.025) + density(z + 0.05));
  const expected = Array.from({ length: 240 }, (_, i) => values.length * simpson(i * 0.05 - 6));
  return fitScore(
    tally(values, (z) => Math.floor((z + 6) / 0.05)),
    expected,
  );
}

describe('the draws', () => {
  it('of a Wiener process are normal, in the tails too, and uncorrelated', () => {
    const model = defineModel({ compartments: { X: 0 }, equations: { X: 0 }, noise: [{ X: 1 }] });
    const z = increments(model, 'sde');
    expect(normalScore(z)).toBeLessThan(LIMIT);
    const tail = DRAWS * 4.1315e-5; // erfc(4.1 / √2)
    expectWithin(z.filter((value) => Math.abs(value) > 4.1).length, tail, LIMIT * Math.sqrt(tail));
    const product = z.reduce((sum, value, k) => sum + value * (z[k + 1] ?? 0), 0);
    expectWithin(product, 0, LIMIT * Math.sqrt(DRAWS));
  });

  it.each([0.3, 19, 20, 70, 1000])('of a leap are Poisson at the mean %f', (mean) => {
    const counts = tally(increments(birthDeath(0, mean, 0), 'tau-leap'), (count) => count);
    const expected = poisson(mean, 2 * Math.ceil(mean) + 40).map((p) => p * DRAWS);
    expect(fitScore(counts, expected)).toBeLessThan(LIMIT);
  });

  it('of a leap are normal at a mean of billions', () => {
    const z = increments(birthDeath(0, 4e9, 0), 'tau-leap').map((k) => (k - 4e9) / Math.sqrt(4e9));
    expect(normalScore(z)).toBeLessThan(LIMIT);
  });

  it.each(['1', '1 + 0 * t'])('of a wait are exponential at the rate %s', (rate) => {
    const { X } = simulate(birthDeath(0, rate, 0), {
      method: 'gillespie',
      until: DRAWS,
      points: DRAWS + 1,
      seed: 1,
    }).series;
    // Exponential waits give Poisson counts, and runs of empty intervals that test the tail.
    const counts = tally(
      X.subarray(1).map((x, k) => x - X[k]),
      (count) => count,
    );
    expect(
      fitScore(
        counts,
        poisson(1, 20).map((p) => p * DRAWS),
      ),
    ).toBeLessThan(LIMIT);
    const gaps = X.filter((x, k) => x === X[k + 10] && x !== X[k + 11]).length;
    const due = DRAWS * Math.exp(-10) * (1 - Math.exp(-1));
    expectWithin(gaps, due, LIMIT * Math.sqrt(due));
  });
});

describe('a seed', () => {
  const run = (options) => simulate(models.hbv, { method: 'gillespie', ...options });

  it('is reported, and gives the same run again', () => {
    const first = run({});
    expect(run({ seed: first.stats.seed })).toEqual(first);
    expect(run({}).stats.seed).not.toBe(first.stats.seed);
  });

  it('may be any number or text, and each gives another run', () => {
    const seeds = [0, 1, -1, 0.5, 2 ** 32, 2 ** 32 + 1, 1e300, '', 'a', 'aa', 'ab', 'ba', 'β'];
    expect(new Set(seeds.map((seed) => run({ seed }).series.I.join())).size).toBe(seeds.length);
  });

  it('fixes the events, whatever the output times are', () => {
    const { series } = run({ seed: 5, until: 4, points: 4001 });
    expect([...run({ seed: 5, times: [1, 4] }).series.I]).toEqual([series.I[1000], series.I[4000]]);
  });

  it('gives run 0 of its ensemble', async () => {
    const { mean } = await sample(models.hbv, { runs: 1, seed: 'x', points: 501 });
    expect(mean).toEqual(run({ seed: 'x' }).series);
  });

  // Recorded, and not derived: a change here changes every user's seeded results.
  it.each([
    [{ method: 'gillespie' }, 26184],
    [{ method: 'dtmc', step: 0.005 }, 21238],
    [{ method: 'tau-leap' }, 25427],
    [{ method: 'sde', step: 0.01 }, 22218.47886273674],
    [{ method: 'sde-log', step: 0.01 }, 24195.04851330087],
  ])('gives the same bits in every release under %o', (options, expected) => {
    const { I } = run({ ...options, seed: 2024, until: 5 }).series;
    expect(I.reduce((sum, x) => sum + x)).toBe(expected);
  });
});
