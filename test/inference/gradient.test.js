// The exact slopes, against closed forms and differences of `simulate`.
import { defineModel, mittagLeffler, models, simulate } from 'epifrac';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readTargets } from '../../src/inference/fit/data.ts';
import { readVariables } from '../../src/inference/fit/unknowns.ts';
import { Gradient } from '../../src/inference/gradient/gradient.ts';
import { Runner } from '../../src/inference/runner.ts';
import { valuesOf } from '../../src/inference/variables.ts';
import { systemOf } from '../../src/model/define.ts';
import { Input } from '../../src/model/input.ts';
import { Series } from '../../src/model/series.ts';
import { expectWithin, magnitude } from '../support/checks.js';
import { anyOrder, between } from '../support/random-models.js';
import { decay, every } from './support.js';

const times = Float64Array.from(every(0.7, 8));

function prepare(model, estimate, series, options = {}) {
  const system = systemOf(model);
  const given = { ...options, estimate, observe: { ...series } };
  const input = Input.options(given, Object.keys(given));
  const variables = readVariables(system, input);
  const outputs = new Series(system, readTargets(input.get('observe')));
  const runner = new Runner(system, input, variables, outputs);
  const x = variables.map((variable) => valuesOf(variable, runner.base)[0] ?? 0.9);
  const gradient = new Gradient(runner);
  return { runner, x, gradient, exact: gradient.exact.map((j) => variables[j].name) };
}

/** Checks each exact slope against a central difference, and returns the names that have one. */
function expectSlopes(model, estimate, series, options) {
  const { runner, x, gradient, exact } = prepare(model, estimate, series, options);
  const tolerance = options?.step ? {} : { rtol: 1e-12 };
  const run = (at) =>
    Object.values(simulate(model, { ...runner.optionsAt(at), ...tolerance, times, series }).series);
  const size = Math.max(...run(x).map(magnitude));
  for (const [j, slopes] of gradient.solve(x, times).slopes) {
    const h = 1e-4 * x[j];
    const [ahead, behind] = [h, -h].map((step) => run(x.with(j, x[j] + step)));
    slopes.forEach((slope, k) => {
      const difference = ahead[k].map((value, i) => (value - behind[k][i]) / (2 * h));
      expectWithin(slope, difference, 1e-6 * magnitude(difference) + (1e-7 * size) / x[j]);
    });
  }
  return exact;
}

const seir = {
  compartments: { S: 'size - seed', E: 'seed / 2', I: 'seed / 2', R: 1 },
  parameters: {
    r0: 3,
    days: 2,
    beta: 'r0 * gamma',
    gamma: '1 / days',
    size: 100,
    seed: 4,
    k: 0.8,
    rho: 0.3,
    day: 2.5,
  },
  definitions: { N: 'S + E + I + R' },
  flows: [
    { name: 'infection', from: 'S', to: 'E', rate: 'beta * S * I / N' },
    { name: 'onset', change: { E: -1, I: 'k' }, rate: 'E' },
    { from: 'I', to: 'R', rate: 'gamma * I' },
  ],
  infected: ['E', 'I'],
};
const withRate = (rate) => ({ ...seir, flows: seir.flows.with(0, { ...seir.flows[0], rate }) });

describe('exact slopes', () => {
  it.each([1, 0.6])('are those of the Mittag-Leffler function at order %d', (order) => {
    const { gradient } = prepare(decay, ['k', 'dose'], ['A'], { order });
    const { slopes } = gradient.solve([0.4, 50], times);
    // d/dz E_α(z) = E_α,α(z) / α
    const [power, z] = [(t) => t ** order, (t) => -0.4 * t ** order];
    const byRate = times.map((t) => (-50 * power(t) * mittagLeffler(order, order, z(t))) / order);
    expectWithin(slopes.get(0)[0], byRate, 1e-6);
    expectWithin(
      slopes.get(1)[0],
      times.map((t) => mittagLeffler(order, 1, z(t))),
      1e-7,
    );
  });

  it('agree with differences, at any orders and through any formula', () => {
    const names = ['r0', 'days', 'size', 'seed', 'k', 'rho', 'beta', 'gamma', 'S', 'I', 'R'];
    const orders = fc.record({ S: anyOrder, E: anyOrder, I: anyOrder, R: anyOrder });
    const cases = fc.record({
      rate: fc.constantFrom(
        'beta * S * I / N',
        'beta * (1 + rho * sin(k * t)) * S * I^k / N',
        'if(t < 2, beta, rho) * S * (1 - exp(-I / size))',
        'beta * sqrt(S * I) * tanh(I / N + rho) / log(2 + k * R)',
      ),
      estimate: fc.subarray(names, { minLength: 1, maxLength: 4 }),
      series: fc.subarray(['I', 'S / N', 'rho * incidence(onset)', 'log(R) + beta * t'], {
        minLength: 1,
      }),
      order: fc.oneof(fc.constant(1), anyOrder, orders),
      r0: between(0.5, 3),
    });
    fc.assert(
      fc.property(cases, ({ rate, estimate, series, order, r0 }) => {
        const model = defineModel(withRate(rate));
        const exact = expectSlopes(model, estimate, series, { order, parameters: { r0 } });
        expect(exact).toEqual(estimate);
      }),
      { numRuns: 40 },
    );
  });

  describe.each([1, 0.8])('at order %d', (order) => {
    const series = ['I', 'incidence(infection)'];

    it.each(['step', 'linear'])('follow the values of a %s schedule', (interpolate) => {
      const parameters = { beta: { times: [1, 2.1, 4, 9], values: [1, 2, 0.5, 1], interpolate } };
      const exact = expectSlopes(seir, ['beta', 'days'], series, { order, parameters });
      expect(exact).toHaveLength(5);
    });

    it('pass through events that stay in place', () => {
      const events = [
        { at: 1, every: 2, move: { from: 'S', to: 'R', share: 'rho / 3' } },
        { at: 'day', set: { r0: 'r0 * k', I: 'I + seed * E / N' } },
        { when: 't > 4', after: 0.3, set: { r0: 2 } },
      ];
      const estimate = ['r0', 'days', 'rho', 'k', 'seed', 'day'];
      const exact = expectSlopes({ ...seir, events }, estimate, series, { order });
      expect(exact).toEqual(estimate.slice(0, -1));
    });

    it('are those of a fixed-step method itself', () => {
      expect(expectSlopes(seir, ['r0', 'I'], series, { order, step: 0.1 })).toHaveLength(2);
    });

    it.each([3, 20])('reach the cells of %d groups, but not of a matrix that is data', (count) => {
      const [age, by] = [every(1, count).map((k) => `g${k}`), ['age']];
      const values = age.map((_, i) => age.map((_, j) => (1 + ((i + 2 * j) % 3)) / count));
      const model = defineModel({
        ...withRate('beta * S * mix(contacts, I / N)'),
        strata: { age },
        compartments: {
          S: { by, values: every(10, count) },
          ...Object.fromEntries(['E', 'I', 'R'].map((name) => [name, { by, value: 'seed' }])),
        },
        parameters: {
          ...seir.parameters,
          k: { by, value: 0.8 },
          contacts: { by: ['age', 'age'], values },
        },
      });
      const estimate = ['r0', 'k[g2]', 'seed', 'S[g3]', 'contacts[g1][g2]'];
      const exact = expectSlopes(model, estimate, ['I', 'incidence(onset)[g1]'], { order });
      expect(exact).toEqual(count === 3 ? estimate : estimate.slice(0, -1));
    });

    it.each([
      ['a switch in time', withRate('if(t < day, beta, 0.2) * S * I / N'), ['r0', 'rho']],
      ['a switch on the state', withRate('if(I > 5, 0.2, beta) * S * I / N'), ['day', 'rho']],
      ['a bend', withRate('min(beta * S * I / N, day)'), ['rho']],
      ['a number as a condition', withRate('if(day, beta, 0) * S * I / N'), ['r0', 'rho']],
      [
        'an event on the state',
        { ...seir, events: [{ when: 'I > 5', set: { k: 0.5 } }] },
        ['day', 'rho'],
      ],
    ])('are left to differences for what moves %s', (_, model, exact) => {
      const observed = ['rho * incidence(onset)'];
      expect(expectSlopes(model, ['r0', 'day', 'rho'], observed, { order })).toEqual(exact);
    });
  });

  it('are left to differences for the order and for Rt', () => {
    const tied = withRate('beta^order * S * I / N');
    expect(expectSlopes(tied, ['order', 'r0'], ['I'])).toEqual(['r0']);
    expect(prepare(models.sir, ['beta'], ['Rt']).exact).toEqual([]);
  });

  it('are resolved where the state itself stands still', () => {
    const { gradient } = prepare(models.sir, ['I'], ['I'], { parameters: { beta: 2, gamma: 0.5 } });
    const [slope] = gradient.solve([0], times).slopes.get(0);
    expectWithin(
      slope.map(Math.log),
      times.map((t) => 1.5 * t),
      1e-6,
    );
  });

  it('fail where one is infinite', () => {
    const { gradient } = prepare(withRate('beta * sqrt(I)'), ['seed'], ['I']);
    expect(() => gradient.solve([0], times)).toThrow(/not finite/);
  });
});
