import { mittagLeffler, models, simulate } from 'epifrac';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectWithin, finalState, magnitude, relativeDistance } from '../support/checks.js';
import { plainGrunwald, plainPece } from '../support/plain-solvers.js';
import { randomSystem, scalar } from '../support/random-models.js';

const FRACTIONAL = ['gl', 'gl-implicit', 'pece'];
const decay = scalar('-y');

// From a separate O(n²) implementation of the scheme.
describe.each(['fast', 'direct'])('MSEICR at order 0.8, with the %s memory', (memory) => {
  it('Caputo', () => {
    const expected = [
      0.110534853194, 1.056992867632, 0.052168824524, 0.040094690229, 0.033558451182,
      0.228136465396,
    ];
    expectWithin(finalState(simulate(models.mseicr, { step: 0.05, memory })), expected, 1e-10);
  });

  it('uncorrected', () => {
    const expected = [
      0.075163914537, 0.664584111569, 0.000104242929, 0.000087035356, 0.000152687115,
      0.108341111944,
    ];
    const run = simulate(models.mseicr, { step: 0.1, memory, derivative: 'uncorrected' });
    expectWithin(finalState(run), expected, 1e-10);
  });
});

describe('on random models', () => {
  const counts = (most) =>
    fc.oneof(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 1, max: most }));

  it.each(FRACTIONAL)('%s: the fast memory agrees with the direct one', (method) => {
    const check = ({ model }, steps, step) => {
      const options = { method, step, until: step * steps, points: Math.min(steps, 50) + 1 };
      const direct = simulate(model, { ...options, memory: 'direct' });
      expect(direct.stats.steps).toBe(steps);
      expect(relativeDistance(simulate(model, options), direct)).toBeLessThan(1e-10);
    };
    fc.assert(fc.property(randomSystem, counts(6000), fc.constantFrom(0.001, 0.05, 0.5), check), {
      numRuns: 150,
    });
  });

  it.each([
    [{ method: 'gl' }, plainGrunwald, {}],
    [{ method: 'gl', derivative: 'uncorrected' }, plainGrunwald, { uncorrected: true }],
    [{ method: 'gl-implicit' }, plainGrunwald, { implicit: true }],
    [{ method: 'pece' }, plainPece, {}],
  ])('%j agrees with the textbook scheme', (options, plain, variant) => {
    const check = ({ model, f, start, orders }, steps) => {
      const expected = plain(f, start, orders, 0.05, steps, variant);
      const run = simulate(model, { ...options, step: 0.05, until: 0.05 * steps });
      expectWithin(finalState(run), expected, 1e-10 * magnitude([...start, ...expected]));
    };
    fc.assert(fc.property(randomSystem, counts(300), check), { numRuns: 30 });
  });

  it('gl at order 1 is Euler, bit for bit', () => {
    const check = ({ model }, steps) => {
      const run = (method) =>
        simulate(model, { method, order: 1, step: 0.1, until: 0.1 * steps }).series;
      expect(run('gl')).toEqual(run('euler'));
    };
    fc.assert(fc.property(randomSystem, counts(1000), check), { numRuns: 20 });
  });
});

it.each([0.05, 0.5, 0.8, 0.999])('the fast memory sums a million steps at order %d', (order) => {
  // The trapezoid rule is exact for f = 1 + t, and so is the rectangle rule's share in it.
  const run = simulate(scalar('1 + t', 0), { method: 'pece', order, step: 1e-6, until: 1 });
  expectWithin(
    finalState(run),
    [mittagLeffler(1, order + 1, 0) + mittagLeffler(1, order + 2, 0)],
    2e-11,
  );
});

it.each([
  ['euler', 1, 1],
  ['rk4', 1, 4],
  ['gl', 0.3, 1],
  ['gl', 0.8, 1],
  ['gl-implicit', 0.5, 1],
  ['gl-implicit', 1, 1],
  ['pece', 0.5, 1.5],
  ['pece', 0.8, 1.8],
  ['pece', 1, 2],
])('%s at order %d converges with order %d', (method, order, expected) => {
  const error = (step) =>
    Math.abs(
      finalState(simulate(decay, { method, order, step, until: 1 }))[0] -
        mittagLeffler(order, 1, -1),
    );
  const step = method === 'rk4' ? 1 / 32 : 1 / 512;
  expectWithin(Math.log2(error(step) / error(step / 2)), expected, 0.1);
});

it('rk4 keeps its order between steps, and across a jump on its grid', () => {
  const model = scalar('-k * y', 1, { parameters: { k: { times: [0, 0.5], values: [1, 3] } } });
  const error = (step) => {
    const { t, series } = simulate(model, { step, until: 1 });
    return magnitude(
      t.map((time, k) => series.y[k] - Math.exp(-time - 2 * Math.max(time - 0.5, 0))),
    );
  };
  expectWithin(Math.log2(error(1 / 32) / error(1 / 64)), 4, 0.25);
});

it('pece has the errors of the standard scheme', () => {
  const error = (step) =>
    finalState(simulate(decay, { method: 'pece', order: 0.5, step, until: 1 }))[0] -
    0.427583576155807;
  expect([0.1, 0.05, 0.025].map((step) => error(step).toExponential(2))).toEqual([
    '1.30e-3',
    '3.93e-4',
    '1.26e-4',
  ]);
});

it('gl-implicit takes steps at which the explicit methods are unstable, and these warn', () => {
  const run = (method) => simulate(scalar('-10 * y'), { method, order: 0.6, step: 0.25, until: 5 });
  expectWithin(finalState(run('gl-implicit')), [0.01740287744955727], 5e-4);
  expect(run('gl-implicit').warnings).toEqual([]);
  for (const method of ['gl', 'pece'])
    expect(run(method).warnings.join()).toMatch(/too large.*stable/);
});

it.each([...FRACTIONAL, 'collocation'])('%s keeps a constant exactly', (method) => {
  const step = method === 'collocation' ? undefined : 0.01;
  const { series } = simulate(scalar(0, 3.7), { method, order: 0.8, step, until: 100 });
  expect(new Set(series.y)).toEqual(new Set([3.7]));
});

describe('the grid', () => {
  it.each([
    [0, 0.07, 0.01, 7],
    [0, 1, 0.3, 4],
    [0, 1, 5, 1],
    [2020, 2020.3, 0.1, 3],
    [-1, 0.1, 0.1, 11],
    [0, 1, 0.0999999, 11],
  ])(
    'from %d to %d at step %d has %d steps and ends on the horizon',
    (from, until, step, steps) => {
      const run = simulate(scalar(1, 0), { from, until, step, method: 'gl' });
      expect(run.stats).toEqual({ method: 'gl', steps, step: (until - from) / steps });
      expect([run.t[0], run.t.at(-1)]).toEqual([from, until]);
      expectWithin(
        run.series.y,
        run.t.map((t) => t - from),
        1e-12,
      );
    },
  );

  it('starts the time and the memory at `from`', () => {
    for (const options of [{ step: 0.01 }, { step: 0.01, method: 'pece' }, {}]) {
      const late = simulate(scalar('t - 10 - y'), { ...options, order: 0.7, from: 10, until: 12 });
      const early = simulate(scalar('t - y'), { ...options, order: 0.7, until: 2 });
      expect(relativeDistance(late, early)).toBeLessThan(1e-12);
    }
  });
});
