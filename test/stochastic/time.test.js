import { defineModel, simulate } from 'epifrac';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { systemOf } from '../../src/model/define.ts';
import { evaluate } from '../../src/model/expression/evaluate.ts';
import { literal } from '../../src/model/expression/tree.ts';
import { bounds } from '../../src/model/expression/bounds.ts';
import { expectWithin } from '../support/checks.js';
import { POINT, randomExpression } from '../support/random-expressions.js';
import { between } from '../support/random-models.js';
import { birthDeath, expectMoments, LIMIT, meanScore, sample } from './support.js';

const parameters = {
  steps: { times: [0, 3, 3.001, 7], values: [0, 20_000, 0, 10] },
  ramp: { times: [2, 4, 5], values: [0, 20, 0], interpolate: 'linear' },
};

// Births alone give a Poisson count, whose mean is the integral of the rate from 0 to 10.
const RATES = [
  ['t', 50],
  ['10 - t', 50],
  ['steps', 50],
  ['ramp', 30],
  ['5 * (1 + sin(2 * pi * t))', 50],
  ['20 * max(0, cos(2 * pi * t))', 200 / Math.PI],
  ['if(t > 9.5, 100, 0)', 50],
  ['10 * (mod(t, 2) < 1)', 50],
  ['5 + 5 * (-1)^floor(t)', 50],
  ['if(t > 1, 3 * sqrt(t - 1), 0)', 54],
  ['1e6 * (t > 5) * (t < 5.00005)', 50],
];
const HARD_RATES = [
  ['1e6 * exp(-((t - 3.3) / 2e-5)^2)', 20 * Math.sqrt(Math.PI)],
  ['if(t > 0, 40 * exp(-1 / t) / t^2, 0)', 40 * Math.exp(-0.1)],
  ['5 / sqrt(t + 1e-12)', 10 * Math.sqrt(10)],
];

describe.each([
  ['gillespie', [...RATES, ...HARD_RATES], 4000],
  ['tau-leap', RATES, 500],
])('under %s', (method, rates, runs) => {
  it.each(rates)('births at the rate %s have the mean %f', async (rate, mean) => {
    const { final } = await sample(birthDeath(0, rate, 0, { parameters }), {
      method,
      until: 10,
      runs,
    });
    expectMoments(final.X, runs, mean, mean);
  });
});

it.each([
  { method: 'dtmc', step: 0.005 },
  { method: 'tau-leap', step: 0.5 },
  { method: 'sde', step: 0.01 },
  { method: 'sde-log', step: 0.01 },
])('births at the rate t add 50 by t = 10 under %o', async (options) => {
  const { final } = await sample(birthDeath(100, 't', 0), { ...options, until: 10, runs: 2000 });
  expect(meanScore(final.X, 150)).toBeLessThan(LIMIT);
});

it('a rate of both the time and the state gives the exact survival, from a late start', async () => {
  const model = birthDeath(50, 0, '(1 + cos(t)) * X / 2');
  const { final } = await sample(model, { from: 100, until: 103, runs: 20_000 });
  const p = Math.exp(-(3 + Math.sin(103) - Math.sin(100)) / 2);
  expectMoments(final.X, 20_000, 50 * p, 50 * p * (1 - p));
});

it('an override can make a constant a schedule', () => {
  const model = birthDeath(0, 'b', 0, { parameters: { b: 100 } });
  const b = { times: [0, 1, 2], values: [0, 1e4, 0] };
  const { X } = simulate(model, {
    method: 'gillespie',
    seed: 1,
    times: [1, 2, 3],
    parameters: { b },
  }).series;
  expect([X[0], X[2]]).toEqual([0, X[1]]);
  expectWithin(X[1], 1e4, LIMIT * 100);
});

it('the bounds of an expression hold its values', () => {
  const ends = fc.tuple(between(-4, 4), fc.oneof(between(0, 4), between(0, 0.01)), between(0, 1));
  const check = ({ text }, ...spans) => {
    const spec = {
      compartments: { x: 0, y: 0 },
      parameters: { p: 1 },
      equations: { x: text, y: 0 },
    };
    const [expr] = systemOf(defineModel(spec)).equations;
    const [ranges, point] = [new Map(), { ...POINT }];
    ['t', 'x'].forEach((name, i) => {
      const [low, width, share] = spans[i];
      ranges.set(name, [literal(low), literal(low + width)]);
      point[name] = low + share * width;
    });
    // A value that passes through a pole or NaN has no bound to keep.
    const steps = new Map();
    const value = evaluate(expr, (name) => point[name], {}, steps);
    fc.pre([...steps.values()].every(Number.isFinite));
    const [low, high] = bounds([expr], ranges)[0].map((end) =>
      evaluate(end, (name) => point[name]),
    );
    const rounding = 1e-9 * (1 + Math.abs(value));
    expect(low > value + rounding || high < value - rounding, `${low} ${value} ${high}`).toBe(
      false,
    );
  };
  fc.assert(fc.property(randomExpression, ends, ends, check), { numRuns: 3000 });
});
