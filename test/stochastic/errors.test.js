import { defineModel, ensemble, models, simulate } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectError } from '../support/checks.js';
import { scalar } from '../support/random-models.js';
import { birthDeath, GBM } from './support.js';

const JUMPS = [{ method: 'gillespie' }, { method: 'dtmc', step: 0.001 }, { method: 'tau-leap' }];
const ALL = [...JUMPS, { method: 'sde', step: 0.01 }, { method: 'sde-log', step: 0.01 }];

const run = (model, options) => () => simulate(model, { until: 10, seed: 1, ...options });

describe.each(ALL)('%o refuses', (options) => {
  it('a negative rate, and says where', () => {
    const { place } = expectError(
      run(birthDeath(50, '2 - t', 0), options),
      'negative-rate',
      /birth → X is -/,
    );
    expect(place.time).toBeGreaterThan(2);
    expect(place.time).toBeLessThan(2.5);
    const capped = birthDeath(50, 20, '5 * (60.5 - X) / 10');
    expectError(
      run(capped, options),
      'negative-rate',
      /X → death is -.*X = 6.*run 0 of the seed 1/,
    );
  });

  it('a rate that is not finite', () => {
    expectError(
      run(birthDeath(0, '1 / X', 0), options),
      'not-finite',
      /birth → X is Infinity at t = 0/,
    );
    expectError(run(birthDeath(5, 'sqrt(3 - t)', 0), options), 'not-finite', /is NaN at t = 3/);
  });

  it('a model without flows', () =>
    expectError(run(scalar('-y'), options), 'unsupported', /"flows"/));

  it('an order below 1', () => {
    expectError(
      run(models.sir, { ...options, order: 0.9 }),
      'unsupported',
      /needs order 1.*set "order" to 1/,
    );
  });
});

describe.each(JUMPS)('%o', (options) => {
  it('refuses fractional counts and amounts, but not rounding', () => {
    expectError(
      run(models.sir, { ...options, initial: { I: 1.5 } }),
      'unsupported',
      /I starts at 1.5/,
    );
    const half = defineModel({ compartments: { X: 1 }, flows: [{ change: { X: 0.5 }, rate: 1 }] });
    expectError(run(half, options), 'unsupported', /moves a fraction/);
    expect(run(birthDeath('0.07 * 100', 0, 0), options)().series.X[0]).toBe(7);
  });

  it('warns that it ignores noise', () => {
    const model = birthDeath(1, 1, 1, { noise: [{ X: 1 }] });
    expect(run(model, options)().warnings).toEqual([
      expect.stringMatching(/ignores the model's "noise"/),
    ]);
  });
});

it('a large model names the flow whose rate is negative', () => {
  const flows = Array.from({ length: 40 }, (_, j) => ({
    name: `f${j}`,
    to: 'X',
    rate: j === 33 ? '100 - X' : 1,
  }));
  const model = defineModel({ compartments: { X: 0 }, flows });
  expectError(run(model, { method: 'gillespie' }), 'negative-rate', /"f33" is -1 .*X = 101/);
});

it.each([
  ['sis', 0.05],
  ['sis', 1],
  ['seir', 2],
  ['hbv', 0.1],
])('dtmc on %s refuses the step %f, and gives one that works', async (name, step) => {
  const options = { method: 'dtmc', runs: 100, seed: 1, points: 2 };
  const { code, message } = await ensemble(models[name], { ...options, step }).catch(
    (error) => error,
  );
  expect(code).toBe('step-too-large');
  const works = Number(/above 1.*Use a step of ([\d.e-]+),/.exec(message)[1]);
  expect((await ensemble(models[name], { ...options, step: works })).runs).toBe(100);
  // On SIS the total rate is at most 56.25.
  if (name === 'sis') expect(works * 56.25).toBeGreaterThan(0.25);
});

it.each([
  [models.sir, { method: 'sde' }, 'invalid-option', /needs a "step"/],
  [models.sir, { method: 'gillespie', step: 1 }, 'invalid-option', /"step" has no effect/],
  [
    models.sir,
    { method: 'tau-leap', step: 1, maxSteps: 9 },
    'invalid-option',
    /"maxSteps" has no effect/,
  ],
  [models.sir, { method: 'gillespie', seed: NaN }, 'invalid-option', /finite number or text/],
  [models.sir, {}, 'invalid-option', /"seed" has no effect.*gillespie/],
  [GBM, { method: 'sde-log', step: 1, initial: { X: -1 } }, 'unsupported', /X starts at -1/],
  [GBM, { method: 'sde', step: 0.1, parameters: { mu: 1e9 } }, 'not-finite', /X is not finite/],
  [birthDeath(1, 'X^2', 0), { method: 'gillespie', maxSteps: 1e5 }, 'too-many-steps', /"tau-leap"/],
  [
    birthDeath(1, '1e30 * (t > 1)', 0),
    { method: 'gillespie', maxSteps: 1e5 },
    'too-many-steps',
    /at t = 1 /,
  ],
  [birthDeath(1, '9 * X', 0), { method: 'tau-leap' }, 'not-finite', /X is too large to count/],
])('error %# has its code and cause', (model, options, code, message) => {
  expectError(run(model, options), code, message);
});

it.each(['tau-leap', 'sde'])('%s warns of a step that would empty a compartment', (method) => {
  const warnings = (step) => run(birthDeath(1000, 0, '3 * X'), { method, step })().warnings;
  expect(warnings(1)).toEqual([expect.stringMatching(/would take more from X than it holds/)]);
  expect(warnings(0.01)).toEqual([]);
});

it('an SDE warns of shares in place of counts', () => {
  const { warnings } = run(models.mseicr, { method: 'sde', step: 0.1, order: 1 })();
  expect(warnings).toEqual([expect.stringMatching(/numbers of individuals/)]);
});

it('a long run can be cancelled from its progress', () => {
  const controller = new AbortController();
  const options = {
    method: 'gillespie',
    until: 1e8,
    signal: controller.signal,
    onProgress: () => controller.abort(),
  };
  expectError(run(birthDeath(0, 1, 'X'), options), 'cancelled');
});
