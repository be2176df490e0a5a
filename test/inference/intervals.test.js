import { defineModel, fit, models, simulate } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectWithin } from '../support/checks.js';
import { decay, every, expectRejection, fitFlu, FLU, FLU_FIT } from './support.js';
import { noise, synthetic } from './support.js';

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

  it.each([0, 80, 1e4])(
    'come with a warning of streaks, despite an outlier of %d',
    async (size) => {
      const model = { compartments: { C: 0 }, parameters: { r: 5 }, equations: { C: 'r' } };
      const t = every(1, 80);
      const y = t.map((day) => 20 + 10 * day + 12 * Math.sin(day / 6) + size * (day === 40));
      const { warnings } = await fit(
        model,
        { t, y },
        { observe: { y: 'C' }, estimate: ['r', 'C'] },
      );
      expect(warnings.join()).toMatch(/streaks/);
    },
  );

  it('come with no such warning for the zeros after an outbreak', async () => {
    const { poisson } = noise(1);
    const { t, y } = synthetic(models.sir, { times: every(2, 150) }, 'I');
    const options = { observe: { y: 'I' }, estimate: ['beta', 'gamma'], loss: 'poisson' };
    expect((await fit(models.sir, { t, y: y.map(poisson) }, options)).warnings).toEqual([]);
  });
});

describe('measures', () => {
  const ends = ({ lower, upper }) => [lower, upper];
  /** SIR with the parameters `x` and `gamma`, so that a profile of `x` checks a measure. */
  const sirWith = (x, beta) =>
    defineModel({
      ...models.sir,
      parameters: { x, gamma: models.sir.parameters.gamma, beta, mu: 0 },
    });
  const profiled = { estimate: ['x', 'gamma'], profile: ['x'] };

  it('have the profile interval of a model that takes them as a parameter', async () => {
    const measure = ['r0', '1/gamma', 'beta / gamma'];
    const { measures, estimates } = await fitFlu({ measure, profile: ['gamma'] });
    const { x } = (await fit(sirWith(2, 'x * gamma'), FLU, { ...FLU_FIT, ...profiled })).estimates;
    expect(Object.keys(measures)).toEqual(measure);
    expectWithin(Object.values(measures.r0), Object.values(x), 2e-3);
    expectWithin(ends(measures['beta / gamma']), ends(x), 2e-3);
    expectWithin(
      ends(measures['1/gamma']),
      [1 / estimates.gamma.upper, 1 / estimates.gamma.lower],
      2e-3,
    );
  });

  it('are R0 by default, where the model has one', async () => {
    expect(Object.keys((await fitFlu()).measures)).toEqual(['r0']);
    expect((await fitFlu({ measure: [] })).measures).toEqual({});
    const parameters = { beta: { times: [0, 6], values: [1.7, 1.5] } };
    const timed = { parameters, estimate: ['gamma'] };
    expect((await fitFlu(timed)).measures).toEqual({});
    const { measures } = await fitFlu({ ...timed, at: 7, measure: ['r0', 'beta/gamma'] });
    expectWithin(Object.values(measures.r0), Object.values(measures['beta/gamma']), 1e-4);
  });

  it('follow a run to the horizon, and say when that is before the peak', async () => {
    const { measures, options } = await fitFlu({ measure: ['peak(I)', 'final(R)'], until: 40 });
    const { I, R } = simulate(models.sir, { ...options, until: 40, points: 4001 }).series;
    expectWithin(
      Object.values(measures).map(({ value }) => value),
      [Math.max(...I), R.at(-1)],
      0.01,
    );
    const early = { day: FLU.day.slice(0, 5), in_bed: FLU.in_bed.slice(0, 5) };
    const rising = await fit(models.sir, early, {
      ...FLU_FIT,
      estimate: ['beta'],
      measure: ['peakTime(I)'],
    });
    expect(rising.measures['peakTime(I)']).toMatchObject({ value: 5, upper: null });
    expect(rising.warnings.join()).toMatch(/peakTime\(I\) is taken at the horizon/);
  });

  it('are closed for what early growth settles, and open for what it does not', async () => {
    const data = synthetic(models.sir, { times: every(1, 8) }, 'I', 0.3);
    const options = { ...FLU_FIT, observe: { y: 'I' }, measure: ['beta - gamma', 'r0'] };
    const { measures } = await fit(models.sir, data, { ...options, initial: { S: 1e7 } });
    const { x } = (
      await fit(sirWith(0.2, 'x + gamma'), data, { ...options, ...profiled, initial: { S: 1e7 } })
    ).estimates;
    expectWithin(ends(measures['beta - gamma']), ends(x), 5e-4);
    expect(measures.r0.upper).toBe(null);
  });

  it('are closed for the sum of two confounded rates, and open for each', async () => {
    const data = synthetic(models.hbv, { times: every(0.5, 20) }, 'I', 1);
    const options = { observe: { y: 'I' }, measure: ['beta + alpha', 'beta / gamma'] };
    const both = await fit(models.hbv, data, { ...options, estimate: ['beta', 'alpha', 'gamma'] });
    const one = await fit(models.hbv, data, { ...options, estimate: ['beta', 'gamma'] });
    expectWithin(ends(both.measures['beta + alpha']), ends(one.measures['beta + alpha']), 2e-3);
    expect(ends(both.measures['beta / gamma'])).toEqual([null, null]);
    expect(both.covariance.gamma).toEqual({ beta: null, alpha: null, gamma: expect.any(Number) });
  });

  it('end at a natural bound, and are open at a chosen one', async () => {
    const capped = await fitFlu({ bounds: { beta: { max: 1.5 } }, measure: ['2 * beta'] });
    expectWithin(capped.measures['2 * beta'].lower, 2 * capped.estimates.beta.lower, 1e-3);
    expect(capped.measures['2 * beta'].upper).toBe(null);

    const early = { day: FLU.day.slice(0, 5), in_bed: FLU.in_bed.slice(0, 5) };
    const options = { ...FLU_FIT, loss: 'poisson', measure: ['r0', '1/gamma', '3 + gamma'] };
    const { measures, estimates, warnings } = await fit(models.sir, early, options);
    expect(estimates.gamma.value).toBe(0);
    expectWithin(ends(measures['3 + gamma']), [3, 3 + estimates.gamma.upper], 2e-3);
    expect(measures.r0).toEqual({ value: Infinity, lower: expect.any(Number), upper: null });
    expectWithin(1 / measures['1/gamma'].lower, estimates.gamma.upper, 2e-3);
    expect(warnings.join()).toMatch(/r0 is infinite/);
  });

  it.each([
    [{ measure: ['I / N'] }, 'invalid-option', /changes during a run.*final/],
    [{ measure: ['1/gama'] }, 'unknown-name', /gamma/],
    [{ measure: ['r0', 'r0'] }, 'duplicate-name', /twice/],
    [{ measure: 'r0' }, 'invalid-option', /a list/],
    [{ measure: ['beta * t'] }, 'invalid-option', /--at/],
    [{ measure: ['peak(I)'], at: 1 }, 'invalid-option', /"at" has an effect only/],
    [
      { measure: ['r0'], parameters: { mu: { times: [0, 1], values: [0, 0.01] } } },
      'unsupported',
      /"at"/,
    ],
  ])('refuse %j', (options, code, message) => expectRejection(fitFlu(options), code, message));
});
