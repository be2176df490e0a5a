import { defineModel, fit, mittagLeffler, models, simulate } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectWithin } from '../support/checks.js';
import { decay, every, expectRejection, expectRelative } from './support.js';
import { fitFlu, IN_BED, synthetic, valuesOf } from './support.js';

// The expected values are from SciPy: DOP853 at a tolerance of 1e-11, under least_squares and minimize.
describe('the boarding school', () => {
  it.each([
    [3, 3],
    [1 / 3, 1 / 3],
    [3, 1 / 3],
    [1 / 3, 3],
    [100, 0.01],
  ])('is fitted from guesses off by %d and %d', async (a, b) => {
    for (const starts of [1, undefined]) {
      const result = await fitFlu({ parameters: { beta: 1.669 * a, gamma: 0.443 * b }, starts });
      expectWithin(valuesOf(result), [1.66922614, 0.44345019], 1e-6);
      expectWithin(result.loss, 4121.941483, 1e-4);
      expect(result.warnings).toEqual([]);
    }
  });

  it('has the AIC of nonlinear regression, and its interval where the loss is quadratic', async () => {
    const { estimates, aic, loss } = await fitFlu();
    expectWithin(aic, 125.32059, 1e-5);
    expectWithin((estimates.beta.upper - estimates.beta.lower) / 2, 0.05601714, 1e-6);
    for (const gamma of [estimates.gamma.lower, estimates.gamma.upper]) {
      const held = await fitFlu({ estimate: ['beta'], parameters: { gamma } });
      expectRelative(held.loss, loss * (1 + 4.747225 / 12), 2e-3);
    }
  });

  it('has the profile likelihood that root finding gives', async () => {
    const { estimates, profiles } = await fitFlu({ profile: ['beta'] });
    const { values, deviance, threshold } = profiles.beta;
    expectWithin([estimates.beta.lower, estimates.beta.upper], [1.615766, 1.724938], 2e-4);
    expectWithin(threshold, 4.747225, 1e-6);
    expect(Object.keys(profiles)).toEqual(['beta']);
    expect(Math.min(deviance[0], deviance.at(-1))).toBeGreaterThan(threshold);
    expect(deviance[values.indexOf(estimates.beta.value)]).toBe(0);
  });

  it('is fitted as Poisson counts, with a warning of their scatter', async () => {
    const result = await fitFlu({ loss: 'poisson' });
    expectWithin([...valuesOf(result), result.loss], [1.6894346, 0.4761165, 76.289077], 1e-5);
    expect(result.warnings).toEqual([expect.stringMatching(/negative-binomial/)]);
  });

  it('is fitted as negative binomial counts', async () => {
    const result = await fitFlu({ loss: 'negative-binomial' });
    expectWithin([...valuesOf(result), result.loss], [1.7266413, 0.5410459, 60.835014], 1e-5);
    expectWithin(result.observations.in_bed.dispersion, 11.97395, 1e-3);
    expectWithin(result.aic, 2 * 60.835014 + 6, 1e-4);
  });

  it.each([0.6, 1])('has the order 1 exactly, from a guess of %d', async (order) => {
    const { estimates, loss, warnings } = await fitFlu({
      estimate: ['beta', 'gamma', 'order'],
      order,
    });
    expect(estimates.order).toMatchObject({ value: 1, upper: 1 });
    expectWithin(loss, 4121.941483, 1e-4);
    expect(warnings).toEqual([expect.stringMatching(/order .* upper bound/)]);
    const atEnd = await fitFlu({ order: estimates.order.lower, starts: 1 });
    expectRelative(atEnd.loss, loss * (1 + 2.200985 ** 2 / 11), 2e-3);
  });

  it('gives plain data that holds the observations and the fitted run', async () => {
    const result = await fitFlu({ until: 20 });
    const { t, observed, fitted, residuals, curve } = result.observations.in_bed;
    expect(structuredClone(result)).toEqual(result);
    expect([...observed]).toEqual(IN_BED);
    expectWithin(fitted, simulate(models.sir, { ...result.options, times: t }).series.I, 1e-5);
    expectWithin(
      residuals,
      observed.map((y, i) => y - fitted[i]),
      0,
    );
    expect(curve).toEqual({ t: result.trajectory.t, values: result.trajectory.series.I });
    expect(curve.t.at(-1)).toBe(20);
    expect(await fitFlu({ until: 20 })).toEqual(result);
  });
});

describe('the search', () => {
  it('finds the order and rate of a Mittag-Leffler decay', async () => {
    const t = every(0.5, 20);
    const y = t.map((time) => 50 * mittagLeffler(0.6, 1, -0.4 * time ** 0.6));
    const result = await fit(decay, { t, y }, { observe: { y: 'A' }, estimate: ['k', 'order'] });
    expectWithin(valuesOf(result), [0.4, 0.6], 1e-7);
  });

  it('moves derived parameters and initial values with their inputs', async () => {
    const t = [0, ...every(1, 6)];
    const data = { t, y: t.map((time) => 800 * 2 ** (-time / 3)) };
    for (const amount of ['dose', 'A']) {
      const result = await fit(decay, data, {
        observe: { y: 'A' },
        estimate: ['halfLife', amount],
      });
      expectWithin(valuesOf(result), [3, 800], 1e-5);
    }
  });

  it('finds tiny parameters, from 0 and from a guess that is far too high', async () => {
    const data = synthetic(models.seiv, { parameters: { kappa: 3e-6 }, times: every(5, 40) }, 'I');
    for (const parameters of [{}, { beta: 0.3 }]) {
      const options = { observe: { y: 'I' }, estimate: ['beta', 'kappa'], parameters };
      const [beta, kappa] = valuesOf(await fit(models.seiv, data, options));
      expectWithin([beta / 5.9e-7, kappa / 3e-6], [1, 1], 1e-6);
    }
  });

  it('crosses 0 where the bounds allow it', async () => {
    const growth = defineModel({
      compartments: { x: 1 },
      parameters: { r: 0.5 },
      equations: { x: 'r * x' },
    });
    const data = { t: [1, 2, 3], y: [1, 2, 3].map((t) => Math.exp(-0.2 * t)) };
    const options = { observe: { y: 'x' }, estimate: ['r'], bounds: { r: { min: -Infinity } } };
    expectWithin(valuesOf(await fit(growth, data, options)), [-0.2], 1e-7);
  });

  it('passes over points where the solver fails, and says so if it fails at all of them', async () => {
    const model = defineModel({
      compartments: { x: 1 },
      parameters: { k: 0.5 },
      equations: { x: 'k * x^2' },
    });
    const data = { t: every(1, 10), y: every(1, 10).map((t) => 1 / (1 - 0.099 * t)) };
    const options = { observe: { y: 'x' }, estimate: ['k'] };
    expectWithin(valuesOf(await fit(model, data, options)), [0.099], 1e-9);
    const hopeless = fit(model, data, { ...options, bounds: { k: { min: 0.2, max: 1 } } });
    await expectRejection(hopeless, 'not-finite', /every start.*without bound/);
  });

  it('keeps one fixed-step method on both sides of order 1', async () => {
    const { trajectory } = await fitFlu({ estimate: ['beta', 'gamma', 'order'], step: 0.05 });
    expect([trajectory.order, trajectory.stats.method]).toEqual([1, 'gl']);
  });

  it('takes any names', async () => {
    const model = defineModel(
      JSON.parse(
        '{"compartments":{"constructor":1},"parameters":{"__proto__":1},"equations":{"constructor":"-__proto__ * constructor"}}',
      ),
    );
    const data = { t: [1, 2], β: [Math.exp(-2), Math.exp(-4)] };
    const result = await fit(model, data, {
      observe: { β: 'constructor' },
      estimate: ['__proto__'],
    });
    expect(Object.keys(result.estimates)).toEqual(['__proto__']);
    expectWithin(valuesOf(result), [2], 1e-6);
  });

  it('reports rising progress, and hears a signal from a timer', async () => {
    const shares = [];
    const long = { estimate: ['beta', 'gamma', 'order'] };
    await fitFlu({ ...long, onProgress: (share) => shares.push(share) });
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    expect(shares.indexOf(1)).toBe(shares.length - 1);
    await expectRejection(
      fitFlu({ ...long, starts: 1000, signal: AbortSignal.timeout(30) }),
      'cancelled',
    );
  });
});

describe('incidence', () => {
  it.each([1, 0.7])('is what the compartment gains between rows, at order %d', async (order) => {
    const t = [0.5, 1, 1.5, 4, 7];
    const left = (time) => 50 * mittagLeffler(order, 1, -0.4 * time ** order);
    const y = t.map((time, i) => (i === 2 ? null : 0.5 * (left(t[i - 1] ?? 0) - left(time))));
    for (const flow of ['loss', 'A -> B', 'k * A']) {
      const observe = { y: `0.5 * incidence(${flow})` };
      const result = await fit(decay, { t, y }, { observe, estimate: ['k'], order, starts: 1 });
      expectWithin(valuesOf(result), [0.4], 1e-7);
      expect([...result.observations.y.curve.t]).toEqual(t);
    }
  });

  it('has the order of the compartment that the flow enters', async () => {
    const options = { order: { A: 0.9, B: 0.6 } };
    const { t, series } = simulate(decay, {
      ...options,
      times: every(0.2, 5),
      parameters: { k: 0.3 },
    });
    const y = series.B.map((b, i) => b - (series.B[i - 1] ?? 0));
    const run = (text) =>
      fit(decay, { t, y }, { ...options, observe: { y: text }, estimate: ['k'] });
    expectWithin(valuesOf(await run('incidence(loss)')), [0.3], 1e-6);
    await expectRejection(run('incidence(k * A)'), 'unsupported', /orders differ/);
  });

  it('warns where memory makes it negative', async () => {
    const options = { order: 0.8, parameters: { beta: 2, gamma: 0.5 } };
    const { t, series } = simulate(models.sir, { ...options, times: every(2, 20) });
    const y = series.S.map((s, i) => (series.S[i - 1] ?? 999) - s);
    const observe = { y: 'incidence(infection)' };
    const { warnings } = await fit(
      models.sir,
      { t, y },
      { ...options, observe, estimate: ['gamma'] },
    );
    expect(warnings).toEqual([expect.stringMatching(/incidence .* is negative/)]);
  });
});

it.each([
  [{ estimate: ['bta'] }, 'unknown-name', /Did you mean "beta"/],
  [{ estimate: ['beta', 'beta'] }, 'duplicate-name', /twice/],
  [{ estimate: ['N'] }, 'invalid-option', /definition/],
  [{ estimate: 'beta' }, 'invalid-option', /list of names/],
  [{ observe: {} }, 'invalid-option', /observe/],
  [{ observe: { in_bed: 'J' } }, 'unknown-name', /"J" in "observe.in_bed"/],
  [{ observe: { in_bed: 'incidence(infecton)' } }, 'unknown-name', /Did you mean "infection"/],
  [{ observe: { in_bed: 'incidence(S -> R)' } }, 'unknown-name', /no flow/],
  [{ observe: { in_bed: 'incidence(S' } }, 'syntax', /not closed/],
  [{ observe: { in_bed: 'log(-I)' } }, 'not-finite', /NaN at t = 1/],
  [{ bounds: { beta: { min: 2, max: 1 } } }, 'invalid-option', /below/],
  [{ bounds: { mu: { max: 1 } } }, 'unknown-name', /"mu"/],
  [{ estimate: ['order'], method: 'rk45' }, 'unsupported', /order is to vary/],
  [{ method: 'gillespie' }, 'invalid-option', /method/],
  [{ loss: 'poisson', weights: { in_bed: 2 } }, 'invalid-option', /no effect/],
  [{ until: 5 }, 'invalid-option', /14 or later/],
  [{ starts: 1e6 }, 'limit-exceeded', /starts/],
  [{ estimates: [] }, 'unknown-option', /"estimate"/],
])('refuses %j', (options, code, message) => expectRejection(fitFlu(options), code, message));
