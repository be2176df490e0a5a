import { mittagLeffler, simulate } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectError, expectWithin, finalState } from '../support/checks.js';
import { gamma } from '../support/plain-solvers.js';
import { scalar } from '../support/random-models.js';

/** An expression of x, as the core computes it. */
const valueAt = (text, x) =>
  simulate({ compartments: { x }, equations: { x: 0 } }, { times: [1], series: { f: text } }).series
    .f[0];

it.each([
  ['ln(x)', Math.log],
  ['log10(x)', Math.log10],
  ['ceil(x)', Math.ceil],
  ['tan(x)', Math.tan],
  ['asin(x / 30)', (x) => Math.asin(x / 30)],
  ['acos(x / 30)', (x) => Math.acos(x / 30)],
  ['atan(x)', Math.atan],
  ['atan(-x)', (x) => -Math.atan(x)],
  ['sinh(x)', Math.sinh],
  ['cosh(x)', Math.cosh],
  ['tanh(x)', Math.tanh],
])('%s agrees with Math', (text, f) => {
  for (const x of [1e-9, 0.01, 0.3, 1, 2.5, 7, 29.99, 30])
    expectWithin(valueAt(text, x), f(x), 1e-14 * Math.abs(f(x)));
});

it('gammaFunction agrees with its integral, and with known values', () => {
  for (const x of [0.05, 0.5, 1.7, 6.2])
    expectWithin(valueAt('gammaFunction(x)', x) / gamma(x), 1, 1e-13);
  expectWithin(valueAt('gammaFunction(x)', 11), 3628800, 1e-7);
  expectWithin(valueAt('gammaFunction(-x)', 0.5), -2 * Math.sqrt(Math.PI), 1e-13);
});

it.each([
  ['x > 1 && x < 3', 1],
  ['x > 1 && x > 3', 0],
  ['x < 1 || x < 3', 1],
  ['!x', 0],
  ['!(x > 3)', 1],
  ['1 || 0 && 0', 1],
  ['x && 5', 1],
])('%s is %d at x = 2', (text, value) => {
  expect(valueAt(text, 2)).toBe(value);
});

describe('order', () => {
  const model = scalar('-k * y', 1, { parameters: { k: '0.3^order' } });

  it.each([0.4, 0.8, 1])("is the run's, %d", (order) => {
    const exact = mittagLeffler(order, 1, -((0.3 * 5) ** order));
    expectWithin(finalState(simulate(model, { order, until: 5 })), [exact], 1e-8);
  });

  it('has no value under mixed orders', () => {
    const mixed = { compartments: { a: 1, b: 1 }, equations: { a: '-order * a', b: '-b' } };
    expectError(() => simulate(mixed, { order: { a: 0.5 }, until: 1 }), 'unsupported', /"order"/);
  });

  it("is the model's own, if it has that name", () => {
    const own = scalar('order', 0, { parameters: { order: 3 } });
    expectWithin(finalState(simulate(own, { until: 2 })), [6], 1e-12);
  });
});

it('flows and equations stand together', () => {
  const model = {
    compartments: { I: 1, R: 0, W: 0 },
    flows: [{ from: 'I', to: 'R', rate: 'I' }],
    equations: { W: 'I - W' },
  };
  const decayed = Math.exp(-2);
  expectWithin(
    finalState(simulate(model, { until: 2 })),
    [decayed, 1 - decayed, 2 * decayed],
    1e-8,
  );
  expectError(() => simulate(model, { until: 2, method: 'gillespie' }), 'unsupported', /W/);
});

it('a change may be an expression of parameters', () => {
  const model = {
    compartments: { cells: 20, virions: 0 },
    parameters: { burst: 3 },
    flows: [{ change: { cells: -1, virions: '2 * burst' }, rate: 'cells' }],
  };
  const run = (options) => finalState(simulate(model, { until: 50, ...options }));
  expectWithin(run({}), [0, 120], 1e-6);
  expect(run({ method: 'gillespie', parameters: { burst: 5 } })).toEqual([0, 200]);
  expectError(
    () => run({ method: 'gillespie', parameters: { burst: 0.2 } }),
    'unsupported',
    /whole/,
  );
});
