// Analyses of models with both kinds of dynamics, a `change` that is an expression, `order`, or events.
import { analyze, bifurcation, defineModel, threshold } from 'epifrac';
import katex from 'katex';
import { describe, expect, it } from 'vitest';
import { expectError } from '../support/checks.js';
import { expectRelative, formulaValue, verdicts } from './checks.js';

const sis = (rate, parameters, rest) =>
  defineModel({
    compartments: { S: 99, I: 1 },
    parameters,
    flows: [
      { from: 'S', to: 'I', rate: `(${rate}) * S * I / 100` },
      { from: 'I', to: 'S', rate: 'I' },
    ],
    infected: ['I'],
    ...rest,
  });

describe('flows beside equations', () => {
  const cholera = {
    compartments: { S: 99, I: 1, W: 7 },
    parameters: { beta: 0.01, xi: 3, delta: 2 },
    flows: [
      { from: 'S', to: 'I', rate: 'beta * S * W' },
      { from: 'I', to: 'S', rate: '0.5 * I' },
    ],
    equations: { W: 'xi * I - delta * W' },
    infected: ['I', 'W'],
  };

  it('give R0, its elasticities, the equilibria and the threshold', () => {
    const result = analyze(cholera);
    expectRelative([result.r0, formulaValue(cholera, result)], [3, 3]);
    expectRelative(result.sensitivity, [1, 1, -1]);
    expectRelative(result.diseaseFree.state, [100, 0, 0]);
    expectRelative(result.equilibria[1].state, [100 / 3, 200 / 3, 100]);
    expect(verdicts(result)).toEqual(['disease-free unstable', 'endemic stable']);
    expectRelative(threshold(cholera, { parameter: 'xi' }).value, 1);
    expectRelative(bifurcation(cholera, { parameter: 'xi' }).points[0].value, 1, 1e-8);
  });

  it('have no outbreak probability if only some infected compartments have flows', () => {
    const { outbreakProbability, notes } = analyze(cholera);
    expect(outbreakProbability).toBeNull();
    expect(notes.join()).toMatch(/the equation of W does not tell which transitions/);
  });

  it.each([
    [
      {
        flows: [
          { to: 'I', rate: 'S * I / 25' },
          { from: 'I', rate: 'I' },
        ],
        equations: { S: 'I - S * I / 25' },
      },
    ],
    [
      {
        flows: [
          { from: 'S', rate: 'S * I / 25' },
          { to: 'S', rate: 'I' },
        ],
        equations: { I: 'S * I / 25 - I' },
        newInfections: { I: 'S * I / 25' },
      },
    ],
  ])('analyse SIS alike, whichever compartment has the equation', (dynamics) => {
    const result = analyze({ compartments: { S: 98, I: 2 }, infected: ['I'], ...dynamics });
    expectRelative([result.r0, result.outbreakProbability], [4, 1 - 1 / 16]);
    expectRelative(result.equilibria[1].state, [25, 75]);
  });

  it('find an equation at rest at 0 by a balance of terms', () => {
    const flows = [
      { to: 'X', rate: '2' },
      { from: 'X', rate: 'X' },
    ];
    const { equilibria } = analyze({
      compartments: { X: 1, Y: 5 },
      flows,
      equations: { Y: '(X - 2) + Y * (Y - 3)' },
    });
    expect(equilibria.map(({ state }) => Number(state.Y.toFixed(9)))).toEqual([0, 3]);
  });
});

describe('a change that is an expression', () => {
  // Each contact makes k cases, so R0 = 2 k.
  const burst = (k) =>
    defineModel({
      compartments: { S: 100, I: 1 },
      parameters: { k },
      flows: [
        { to: 'S', rate: 10 },
        { from: 'S', rate: '0.1 * S' },
        { change: { S: -1, I: 'k' }, rate: 'S * I / 100' },
        { from: 'I', rate: '0.5 * I' },
      ],
      infected: ['I'],
    });

  it.each([2, 0, -1])('follows an override of its own value %d', (k) => {
    const result = analyze(burst(k), { parameters: { k: 2 } });
    expectRelative([result.r0, result.sensitivity.k], [4, 1]);
    expectRelative(formulaValue(burst(k), result, { k: 3 }), 6);
    // Extinction solves 1.5 q = 0.5 + q³.
    expectRelative(result.outbreakProbability, 1 - (Math.sqrt(3) - 1) / 2);
  });

  it('can be varied', () => {
    expectRelative(threshold(burst(2), { parameter: 'k' }).value, 0.5);
    const { points } = bifurcation(burst(2), { parameter: 'k', min: 0.2, max: 1 });
    expectRelative(
      points.map(({ value }) => value),
      [0.5],
      1e-8,
    );
  });
});

describe('order in an expression', () => {
  const tied = sis('beta', { b: 4, beta: 'b^order' });

  it('is the order of the call', () => {
    const result = analyze(tied, { order: 0.5 });
    expectRelative([result.r0, result.sensitivity.b], [2, 0.5]);
    expectRelative(result.equilibria[1].state, [50, 50]);
    expectRelative(threshold(tied, { parameter: 'b', order: 0.5, target: 3 }).value, 9);
    const { branches } = bifurcation(tied, { parameter: 'b', order: 0.5, min: 2 });
    expectRelative(branches[0].r0, branches[0].values.map(Math.sqrt));
  });

  it('stays in the formula', () => {
    const { r0Formula } = analyze(sis('b^order', { b: 4 }), { order: 0.5 });
    expect(r0Formula.text).toBe('S * b^order / 100');
  });

  it('leaves no critical order, since the eigenvalues move with it', () => {
    const { equilibria, notes } = analyze(tied, { order: 0.5 });
    expect(equilibria.map(({ criticalOrder }) => criticalOrder)).toEqual([null, null]);
    expect(notes.join()).toMatch(/no critical order/);
  });

  it('is refused under mixed orders', () => {
    expectError(() => analyze(tied, { order: [0.5, 1] }), 'unsupported', /different orders/);
  });
});

describe('each function', () => {
  const x = 0.5;
  const EULER = 0.5772156649015329;
  it.each([
    ['-ln(x)', Math.LN2, -1 / x],
    ['-log10(x)', Math.log10(2), -1 / (x * Math.LN10)],
    ['tan(x)', Math.tan(x), 1 / Math.cos(x) ** 2],
    ['asin(x)', Math.PI / 6, 2 / Math.sqrt(3)],
    ['acos(x)', Math.PI / 3, -2 / Math.sqrt(3)],
    ['atan(x)', Math.atan(x), 0.8],
    ['sinh(x)', Math.sinh(x), Math.cosh(x)],
    ['cosh(x)', Math.cosh(x), Math.sinh(x)],
    ['gammaFunction(x)', Math.sqrt(Math.PI), -Math.sqrt(Math.PI) * (EULER + 2 * Math.LN2)],
    ['x * ceil(x)', x, 1],
    ['x * (x > 0 && x < 1)', x, 1],
    ['if(x > 1 || !(x > 2), x, 7)', x, 1],
    ['if(I > 0 && S > 50, x, 7)', x, 1],
    ['x * (I > 5 || x > 0)', x, 1],
  ])('%s has its value, slope and formula in R0', (rate, value, slope) => {
    const model = sis(rate, { x });
    const result = analyze(model);
    expectRelative([result.r0, formulaValue(model, result)], [value, value]);
    expectRelative(result.sensitivity.x, (x * slope) / value, 1e-9);
    katex.renderToString(result.r0Formula.latex);
  });

  it.each([
    ['ln(1 + I)', 1],
    ['log10(1 + I)', Math.LOG10E],
    ['tan(I / 100)', 0.01],
    ['asin(I / 100)', 0.01],
    ['atan(I)', 1],
    ['sinh(I / 100)', 0.01],
    ['I * gammaFunction(3 + I / 100)', 2],
    ['(1 - gammaFunction(1 + I / 1000))', EULER / 1000],
  ])('%s has its slope at the first cases', (cases, slope) => {
    const flows = [
      { from: 'S', to: 'I', rate: `S * ${cases}` },
      { from: 'I', to: 'S', rate: 'I' },
    ];
    const model = sis('1', {}, { flows });
    const result = analyze(model);
    expectRelative(result.r0, 100 * slope);
    if (result.r0Formula) expectRelative(formulaValue(model, result), 100 * slope);
  });
});

it('every analysis has its kind, and names the events that it leaves out', () => {
  const events = [{ name: 'lockdown', at: 0, set: { beta: 0.1, S: 3 } }];
  const model = sis('beta', { beta: 4 }, { events });
  const results = [
    analyze(model),
    ...[threshold, bifurcation].map((call) => call(model, { parameter: 'beta' })),
  ];
  expect(results.map(({ kind }) => kind)).toEqual(['analysis', 'threshold', 'bifurcation']);
  expectRelative([results[0].r0, results[1].value], [4, 1]);
  for (const { warnings } of results)
    expect(warnings[0]).toMatch(/without its events \("lockdown"\)/);
});
