import { defineModel, fit, models, simulate } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectWithin } from '../support/checks.js';
import { decay, every, fitFlu, FLU_FIT, noise, synthetic } from './support.js';

describe('intervals', () => {
  /** Checks over 100 seeded data sets that the estimates centre on the truth, and cover it. */
  async function coverage(truth, fitOne) {
    const fits = [];
    for (let seed = 0; seed < 100; seed++) fits.push(Object.values((await fitOne(seed)).estimates));
    truth.forEach((exact, j) => {
      const mean = (term) => fits.reduce((total, all) => total + term(all[j]), 0) / fits.length;
      const covered = mean(({ lower, upper }) => lower <= exact && exact <= upper);
      // Of 100 intervals that cover 95% of the time, 89 to 99 do so in 99% of trials.
      expectWithin(covered, 0.94, 0.055);
      const standardError = Math.sqrt(mean(({ value }) => (value - exact) ** 2) / fits.length);
      expectWithin(
        mean(({ value }) => value),
        exact,
        3 * standardError,
      );
    });
  }

  it('cover the rates and the order 0.75 about 95% of the time', async () => {
    const run = { order: 0.75, parameters: { beta: 0.9, gamma: 0.3 }, times: every(2, 30) };
    const options = { observe: { y: 'I' }, estimate: ['beta', 'gamma', 'order'], starts: 1 };
    await coverage([0.9, 0.3, 0.75], (seed) =>
      fit(models.sir, synthetic(models.sir, run, 'I', 5, seed), options),
    );
  });

  it.each(['poisson', 'negative-binomial'])(
    'cover as often for %s counts of new cases',
    async (loss) => {
      const initial = { S: 5000, I: 10 };
      const { t, series } = simulate(models.sir, { initial, times: every(2, 40) });
      const means = series.S.map((s, i) => (series.S[i - 1] ?? initial.S) - s);
      const options = {
        observe: { y: 'incidence(infection)' },
        estimate: ['beta', 'gamma'],
        starts: 1,
      };
      await coverage([0.3, 0.1], (seed) => {
        const { poisson, negativeBinomial } = noise(seed);
        const y = means.map((mean) =>
          loss === 'poisson' ? poisson(mean) : negativeBinomial(mean, 20),
        );
        return fit(models.sir, { t, y }, { ...options, initial, loss });
      });
    },
  );

  it.each([0, 1])(
    'are open for two rates of which only the sum counts, with noise %d',
    async (deviation) => {
      const data = synthetic(models.hbv, { times: every(0.5, 20) }, 'I', deviation);
      const options = { observe: { y: 'I' }, estimate: ['beta', 'alpha', 'gamma'] };
      const { estimates, warnings } = await fit(models.hbv, data, options);
      const { beta, alpha, gamma } = estimates;
      expect(warnings).toEqual([expect.stringMatching(/cannot identify beta, alpha separately/)]);
      expect([beta.lower, beta.upper, alpha.lower, alpha.upper]).toEqual([null, null, null, null]);
      expectWithin([beta.value + alpha.value, gamma.lower, gamma.upper], [1.1, 0.4, 0.4], 0.03);
    },
  );

  it('are open for a parameter without effect', async () => {
    const data = { t: [1, 2, 3], y: [3, 5, 4] };
    const { estimates, warnings } = await fit(decay, data, {
      observe: { y: 'A + B' },
      estimate: ['k', 'dose'],
    });
    expect(estimates.k).toMatchObject({ lower: null, upper: null });
    expectWithin(estimates.dose.value, 4, 1e-6);
    expect(warnings[0]).toMatch(/identify k: .* no effect/);
  });

  it('are open on the side that early growth does not settle', async () => {
    const data = synthetic(models.sir, { times: every(1, 8) }, 'I', 0.3);
    const { estimates, warnings } = await fit(models.sir, data, {
      ...FLU_FIT,
      observe: { y: 'I' },
    });
    expect(estimates.gamma.upper).toBe(null);
    expect(warnings.join()).toMatch(/identify gamma.*interval of beta holds only if gamma/);
  });

  it('do not end at a bound that the data would pass', async () => {
    const { estimates, warnings } = await fitFlu({ bounds: { beta: { max: 1.5 } } });
    expect(estimates.beta).toMatchObject({ value: 1.5, upper: null });
    expect(warnings[0]).toMatch(/beta is estimated at its upper bound, 1\.5/);
  });

  it('are absent when the estimates use up the data', async () => {
    const options = { observe: { y: 'A' }, estimate: ['halfLife', 'dose'] };
    const { estimates, aic } = await fit(decay, { t: [1, 2], y: [8, 4] }, options);
    expect(estimates.dose).toEqual({ value: expect.closeTo(16, 5), lower: null, upper: null });
    expect(Number.isFinite(aic)).toBe(true);
  });

  it('come with a warning of a second valley that is as deep', async () => {
    const chain = defineModel({
      compartments: { A: 100, B: 0, C: 0 },
      parameters: { a: 1, b: 0.2 },
      flows: [
        { from: 'A', to: 'B', rate: 'a * A' },
        { from: 'B', to: 'C', rate: 'b * B' },
      ],
    });
    const data = synthetic(chain, { times: every(1, 20) }, 'C', 0.2);
    const { warnings } = await fit(chain, data, { observe: { y: 'C' }, estimate: ['a', 'b'] });
    expect(warnings).toEqual([expect.stringMatching(/fits about as well/)]);
  });

  it('come with a warning of columns that need weights, and of residuals in streaks', async () => {
    const run = { times: every(2, 60) };
    const data = {
      ...synthetic(models.sir, run, 'I', 1),
      z: synthetic(models.sir, run, 'R', 20, 2).y,
    };
    const options = { observe: { y: 'I', z: 'R' }, estimate: ['beta', 'gamma'] };
    expect((await fit(models.sir, data, options)).warnings.join()).toMatch(/"weights"/);
    expect((await fit(models.sir, data, { ...options, weights: { z: 1 / 400 } })).warnings).toEqual(
      [],
    );
    const wrong = await fit(models.sis, data, { observe: { y: 'I' }, estimate: ['beta'] });
    expect(wrong.warnings.join()).toMatch(/streaks/);
  });
});
