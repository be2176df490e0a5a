import { defineModel, deriveSde, distribution, generatorMatrix } from 'epifrac';
import { models, persistence, transitionMatrix } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectError } from '../support/checks.js';
import { birthDeath, sirs } from './support.js';

const CALLS = {
  ctmc: distribution,
  dtmc: (model, options) => distribution(model, { step: 1e-3, ...options }),
  persistence,
  generatorMatrix,
  transitionMatrix: (model, options) => transitionMatrix(model, { step: 1e-3, ...options }),
};

describe.each(Object.entries(CALLS))('%s', (_, call) => {
  it('refuses a model that has no Markov chain', () => {
    const equations = defineModel({ compartments: { X: 1 }, equations: { X: '-X' }, until: 1 });
    const half = birthDeath(0, 0, 1, { flows: [{ change: { X: -0.5 }, rate: 'X' }] });
    expectError(() => call(equations), 'unsupported', /"flows"/);
    expectError(() => call(half), 'unsupported', /moves a fraction/);
    expectError(() => call(models.sis, { initial: { I: 2.5 } }), 'unsupported', /I starts at 2.5/);
    expectError(() => call(models.sis, { order: 0.9 }), 'unsupported', /order is 0.9/);
    expectError(() => call({ ...models.sis, order: 0.8 }), 'unsupported', /Set "order" to 1/);
    expect(call({ ...models.sis, order: 0.8 }, { order: 1 }).name).toBe('SIS');
  });

  it('names a bad rate and its state', () => {
    expectError(
      () => call(birthDeath('5.5 - X', 'X', 3)),
      'negative-rate',
      /birth → X is -0.5 when X = 6/,
    );
    expectError(() => call(birthDeath(0, '1 / (X - 1)', 3)), 'not-finite', /Infinity when X = 1/);
  });

  it('ignores the rate of a jump that cannot fire', () => {
    expect(() => call(birthDeath(0, 'X - 0.5', 3))).not.toThrow();
  });

  it('checks its options', () => {
    expectError(() => call(models.sis, { seed: 1 }), 'unknown-option');
    expectError(() => call(models.sis, { maxCounts: { J: 5 } }), 'unknown-name');
    expectError(() => call(models.sis, { maxCounts: { I: 1 } }), 'invalid-option', /2 or more/);
  });

  it('reports progress that rises to 1, and can be cancelled', () => {
    const shares = [];
    call(sirs(20), { onProgress: (share) => shares.push(share) });
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    expect(shares.indexOf(1)).toBe(shares.length - 1);
    const control = new AbortController();
    expectError(
      () => call(sirs(20), { signal: control.signal, onProgress: () => control.abort() }),
      'cancelled',
    );
  });
});

it('says when a rate turns negative', () => {
  for (const method of ['ctmc', 'fokker-planck']) {
    const { place } = expectError(
      () => distribution(birthDeath('5 - t', 'X', 3), { method }),
      'negative-rate',
    );
    expect(place.time).toBeCloseTo(5, 1);
  }
});

it.each([
  ['a closed model', models.sis, 0.0177],
  ['an open model', birthDeath('X', '0.9 * X', 3)],
  ['a rate that grows with time', birthDeath('t * t', 0, 0)],
  [
    'a schedule',
    birthDeath('k', 0, 0, { parameters: { k: { times: [0, 5, 5.05], values: [1, 80, 1] } } }),
  ],
])('gives a dtmc step that works for %s', (_, model, expected) => {
  const { message } = expectError(() => distribution(model, { step: 0.02 }), 'step-too-large');
  const step = Number(/Use a step of (\S+) or less/.exec(message)[1]);
  expect(step).toBe(expected ?? step);
  expect(distribution(model, { step }).stats.step).toBeLessThanOrEqual(step);
});

it('refuses too many states, and says what to change', () => {
  expectError(() => distribution(models.sir), 'limit-exceeded', /99,800.*"probabilities" to false/);
  const huge = { initial: { S: 1e9 } };
  expectError(
    () => distribution(models.sir, { ...huge, probabilities: false }),
    'limit-exceeded',
    /2,000,000.*"ensemble"/,
  );
  expectError(
    () => persistence(models.seir, { initial: { S: 150 }, parameters: { mu: 0.1 } }),
    'limit-exceeded',
    /states/,
  );
  expectError(() => distribution(birthDeath('X^2', 0, 3)), 'limit-exceeded', /states/);
});

it('fails, and returns no wrong total, when the rates leave the range of numbers', () => {
  const parameters = { beta: 1e300, gamma: 1e300 };
  expectError(() => distribution(models.sis, { parameters }), 'no-convergence', /sum to/);
});

it('refuses too much work before it starts', () => {
  expectError(
    () => distribution(models.sis, { step: 0.01, until: 5e7 }),
    'limit-exceeded',
    /operations/,
  );
});

it('refuses options that have no effect or are out of range', () => {
  for (const options of [
    { method: 'ctmc', step: 0.01 },
    { method: 'dtmc' },
    { method: 'gillespie' },
    { cellWidth: 1 },
    { method: 'fokker-planck', maxCounts: { I: 50 } },
    { maxLost: 0 },
    { probabilities: 'no' },
  ]) {
    expectError(() => distribution(models.sis, options), 'invalid-option');
  }
  expectError(
    () => distribution(birthDeath(1e4, 0, 0), { maxCounts: { X: 3 } }),
    'invalid-option',
    /every path/,
  );
  expectError(() => deriveSde(models.sis, { step: 1 }), 'unknown-option');
});

it('warns that a chain ignores the noise', () => {
  const model = { ...models.sis, noise: [{ I: '0.1 * I' }] };
  for (const call of [distribution, persistence])
    expect(call(model).warnings).toEqual([expect.stringMatching(/ignores/)]);
});
