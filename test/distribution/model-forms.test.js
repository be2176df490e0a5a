// Chains and SDEs of models with both kinds of dynamics, a `change` that is an expression, or events.
import {
  defineModel,
  deriveSde,
  distribution,
  generatorMatrix,
  models,
  persistence,
  transitionMatrix,
} from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectError, expectWithin } from '../support/checks.js';

const CALLS = {
  distribution: (model) => distribution(model, { until: 1 }),
  'fokker-planck': (model) => distribution(model, { until: 1, method: 'fokker-planck' }),
  persistence,
  generatorMatrix,
  transitionMatrix: (model) => transitionMatrix(model, { step: 1e-3 }),
  deriveSde,
};
const deaths = { compartments: { X: 3 }, flows: [{ from: 'X', rate: 'X' }] };

it('every result has its kind', () => {
  expect(Object.values(CALLS).map((call) => call(models.sis).kind)).toEqual([
    'distribution',
    'distribution',
    'persistence',
    'generator-matrix',
    'transition-matrix',
    'sde',
  ]);
});

it.each(Object.keys(CALLS))('%s refuses events', (name) => {
  const model = { ...deaths, events: [{ at: 0.5, set: { X: 1 } }] };
  expectError(() => CALLS[name](model), 'unsupported', /"events"/);
});

describe('an equation beside the flows', () => {
  const model = { ...deaths, compartments: { X: 3, W: 0 }, equations: { W: 'X - W' } };

  it.each(Object.keys(CALLS).slice(0, -1))('is refused by %s', (name) => {
    expectError(() => CALLS[name](model), 'unsupported', /W has an equation/);
  });

  it('has drift and no noise in the SDE', () => {
    expect(deriveSde(model)).toMatchObject({
      drift: ['-X', 'X - W'],
      diffusion: [['-sqrt(X)'], ['0']],
    });
  });
});

describe('a change that is an expression', () => {
  const batches = (k) =>
    defineModel({
      compartments: { X: 50 },
      parameters: { k },
      flows: [{ change: { X: 'k' }, rate: 2 }],
    });

  it.each(['ctmc', 'fokker-planck'])('follows an override under %s', (method) => {
    // X − 50 is 3 times a Poisson count of mean 2.
    const { mean, sd } = distribution(batches(0), { method, times: [1], parameters: { k: 3 } });
    expectWithin([mean.X[0], sd.X[0]], [56, 3 * Math.SQRT2], 1e-5);
  });

  it('must come out whole in a chain', () => {
    expectError(
      () => distribution(batches(1), { until: 1, parameters: { k: 0.5 } }),
      'unsupported',
      /fraction/,
    );
  });

  it('is no jump where it is 0', () => {
    const model = {
      ...batches(0),
      compartments: { X: 1 },
      flows: [...batches(0).flows, ...deaths.flows],
    };
    expect([...generatorMatrix(model).values]).toEqual([1, -1]);
    expectWithin(persistence(model).meanTime, 1, 1e-12);
    expectWithin(distribution(model, { times: [1] }).mean.X, [Math.exp(-1)], 1e-12);
  });

  it.each([0, 2])('keeps its name in the SDE, at the value %d', (k) => {
    const flows = [{ change: { A: '-k', B: 'k + 1' }, rate: 'A' }];
    const { diffusion, covariance } = deriveSde({
      compartments: { A: 5, B: 0 },
      parameters: { k },
      flows,
    });
    expect(diffusion).toEqual([['-k * sqrt(A)'], ['(k + 1) * sqrt(A)']]);
    expect(covariance[0]).toEqual(['k * k * A', '-k * (k + 1) * A']);
  });
});

it.each([
  ['2^order * X', 2],
  ['if(t > 0.25 && t < 0.75, X, 0)', 0.5],
  ['X * (t < 0.25 || !(t < 0.5))', 0.75],
  ['X * (t > 0.5 && X > 0)', 0.5],
  ['X * ceil(2 * t)', 1.5],
  ['X * cosh(t)', Math.sinh(1)],
  ['X * tan(t)', -Math.log(Math.cos(1))],
  ['X * gammaFunction(3)', 2],
])('deaths at the rate %s have their exact mean', (rate, hazard) => {
  const model = { ...deaths, flows: [{ from: 'X', rate }], order: 0.5 };
  expectWithin(distribution(model, { times: [1], order: 1 }).mean.X, [3 * Math.exp(-hazard)], 1e-8);
});
