import { bifurcation, defineModel, models, threshold } from 'epifrac';
import { describe, expect, test } from 'vitest';
import { expectError, expectWithin } from '../support/checks.js';
import { scalar } from '../support/random-models.js';
import { expectRelative } from './checks.js';
import {
  deaths,
  enrichment,
  flowModel,
  leakyVaccine,
  openSir,
  sirs,
  twoStrains,
} from './models.js';

const stretches = ({ stability }) => stability.filter((each, k) => each !== stability[k - 1]);
const kinds = ({ points }) => points.map(({ kind }) => kind);
const values = ({ points }) => points.map(({ value }) => value);

describe('threshold', () => {
  const coverage = flowModel({ S: 1, I: 0, V: 0 }, { p: 0.1, beta: 25 }, 'I', [
    '> S: 1 - p',
    '> V: p',
    'S > I: beta * S * I',
    'S >: S',
    'I >: I',
    'V >: V',
  ]);

  test('the coverage that stops invasion is 1 − 1/R0, though a little more is impossible', () => {
    const result = threshold(coverage, { parameter: 'p' });
    expectRelative(result.value, 0.96, 1e-14);
    expect(result).toMatchObject({ crossings: [{ controlled: 'above' }], warnings: [] });
    expectRelative(threshold(coverage, { parameter: 'p', target: 5 }).value, 0.8);
  });

  test('R0 is in proportion to the transmission rate', () => {
    const result = threshold(models.seiv, { parameter: 'beta' });
    expectRelative(result.value, 5.9e-7 / 8.1321946449);
    expect(result).toMatchObject({ min: 0, max: 2e-6, crossings: [{ controlled: 'below' }] });
  });

  test('derived parameters follow, and every crossing is listed', () => {
    const model = openSir('beta * S * I', { heat: 22, beta: '0.02 * exp(-((heat - 25) / 5)^2)' });
    const { value, crossings } = threshold(model, { parameter: 'heat', max: 50 });
    const half = 5 * Math.sqrt(Math.log(4));
    expectRelative(
      crossings.map((crossing) => crossing.value),
      [25 - half, 25 + half],
    );
    expect(value).toBe(crossings[0].value);
  });

  test('no crossing gives no number', () => {
    const flat = threshold(sirs, { parameter: 'omega' });
    expect(flat).toMatchObject({
      value: null,
      warnings: [expect.stringMatching(/where it is 2.5/)],
    });
    const jump = threshold(openSir('if(k > 2, beta, 0) * S * I', { k: 1 }), { parameter: 'k' });
    expect(jump.value).toBeNull();
    expect(jump.warnings[0]).toMatch(/jumps past 1 at k = 2/);
  });

  test('bad input', () => {
    expectError(() => threshold(sirs), 'invalid-option', /"parameter" must be text/);
    expectError(() => threshold(sirs, { parameter: 'bta' }), 'unknown-name', /beta/);
    expectError(() => threshold(sirs, { parameter: 'beta', min: 2, max: 1 }), 'invalid-option');
    expectError(() => threshold(enrichment, { parameter: 'K' }), 'unsupported', /"infected"/);
  });
});

describe('bifurcation', () => {
  test('forward: the endemic branch of SIS is N (1 − 1/R0)', () => {
    const diagram = bifurcation(models.sis, { parameter: 'beta' });
    const [free, endemic] = diagram.branches;
    expect(diagram.branches.map(stretches)).toEqual([
      ['stable', 'inconclusive', 'unstable'],
      ['stable'],
    ]);
    expect([free.values[0], free.values.at(-1), endemic.values.at(-1)]).toEqual([0, 4, 4]);
    expectWithin(
      endemic.series.I,
      endemic.r0.map((r0) => 100 * (1 - 1 / r0)),
      1e-9,
    );
    expectRelative(endemic.values[0], 0.5, 1e-7);
    expect(kinds(diagram)).toEqual(['branch-point']);
    expectRelative(values(diagram), [0.5]);
    expect(structuredClone(diagram)).toEqual(diagram);
  });

  test('backward: the branch folds where the discriminant of its quadratic vanishes', () => {
    const diagram = bifurcation(leakyVaccine, { parameter: 'beta' });
    expect(kinds(diagram)).toEqual(['fold', 'branch-point']);
    const [fold, invasion] = values(diagram);
    expectWithin((0.235 - 0.15 * fold) ** 2, 0.6 * (0.51 - 0.085 * fold), 1e-11);
    expectRelative([invasion, diagram.points[0].r0], [6, fold / 6]);
    expect(diagram.branches).toHaveLength(2);
    expect(stretches(diagram.branches[1]).sort()).toEqual(['inconclusive', 'stable', 'unstable']);
    expect(diagram.warnings).toEqual([]);
  });

  test('a range a thousand times too wide, over which one compartment all but empties', () => {
    const diagram = bifurcation(leakyVaccine, { parameter: 'beta', max: 5000 });
    expect([kinds(diagram), diagram.branches.length, diagram.warnings]).toEqual([
      ['fold', 'branch-point'],
      2,
      [],
    ]);
  });

  test('a fold at the kink of limited treatment', () => {
    const model = openSir('beta * S * I', {}, 'gamma * I + min(2 * I, 1)');
    const diagram = bifurcation(model, { parameter: 'beta' });
    expect(diagram.warnings).toEqual([]);
    expect(kinds(diagram)).toEqual(['fold', 'hopf', 'branch-point', 'fold']);
    const [, { value: beta, state }] = diagram.points;
    expectRelative(1 / state.I, 0.1 + beta * state.I, 1e-9);
    expectRelative(values(diagram).slice(2), [0.025, 0.25 / 8.75], 1e-8);
  });

  describe('a corner at which the branch turns back is a fold', () => {
    const treated = flowModel({ S: 99, I: 1 }, { lambda: 0.035, cap: 10 }, 'I', [
      '> S: 100',
      'S >: S',
      'S > I: lambda * S * I',
      'I >: 1.2 * I + 1.5 * min(I, cap)',
    ]);

    test.each([1, 0.6])('at order %f', (order) => {
      const diagram = bifurcation(treated, { parameter: 'lambda', order });
      expect(kinds(diagram)).toEqual(['branch-point', 'fold', 'fold']);
      // Above the cap, λ = (1.2 + 15 / I) / (85 − 1.2 I).
      const I = (Math.sqrt(15 * 100) - 15) / 1.2;
      expectRelative(values(diagram), [0.027, (1.2 + 15 / I) / (85 - 1.2 * I), 2.7 / 73]);
    });

    test('also where the parameter moves the kink, and every coordinate turns or stops', () => {
      const { branches, points, warnings } = bifurcation(treated, { parameter: 'cap' });
      expect([branches.length, kinds({ points }), warnings]).toEqual([2, ['fold', 'fold'], []]);
      expectRelative(points[0].value, 100 / 2.7 - 1 / 0.035, 1e-9);
    });

    test.each([
      ['p - 1 - max(30 * (y - 2), 0.1 * (2 - y))', [1]],
      ['1 - abs(y - 2) - abs(p - 2)', [1, 3]],
    ])('in %s', (equation, folds) => {
      const diagram = bifurcation(scalar(equation, 1, { parameters: { p: 2 } }), {
        parameter: 'p',
      });
      expect([diagram.branches.length, kinds(diagram)]).toEqual([1, folds.map(() => 'fold')]);
      expectRelative(values(diagram), folds, 1e-9);
    });
  });

  describe('a crossing that changes no stability', () => {
    const ring = (size) => {
      const names = Array.from({ length: size }, (_, i) => `x${i}`);
      const each = (entry) =>
        Object.fromEntries(names.map((x, i) => [x, entry(x, names.at(i - 1))]));
      const infection = (x, z) => `b * (${x} + 0.5 * ${z}) * (1 - ${x})`;
      return defineModel({
        compartments: each(() => 0.1),
        parameters: { b: 1 },
        equations: each((x, z) => `${infection(x, z)} - ${x}`),
        newInfections: each(infection),
        infected: names,
      });
    };

    test.each([
      [3, 1],
      [3, 0.7],
      [4, 1],
    ])('is left out in a ring of %i at order %f, where it starts no branch', (size, order) => {
      const diagram = bifurcation(ring(size), { parameter: 'b', max: 10, order });
      expect(kinds(diagram)).toEqual(['branch-point']);
      expectRelative(values(diagram), [2 / 3]);
    });

    test('is kept for a second strain, unless that cannot persist', () => {
      expectRelative(values(bifurcation(twoStrains, { parameter: 'beta2', max: 1 })), [0.45]);
      const closed = flowModel({ S: 0.98, I1: 0.01, I2: 0.01, R: 0 }, { beta: 1 }, 'I1 I2', [
        'S > I1: 2 * beta * S * I1',
        'S > I2: beta * S * I2',
        'I1 > R: I1',
        'I2 > R: I2',
      ]);
      expectRelative(values(bifurcation(closed, { parameter: 'beta' })), [0.5]);
    });
  });

  describe('each branch and each point comes once', () => {
    const powered = (...flows) =>
      flowModel({ S: 0.99, I: 0.01, R: 0 }, { p: 1, mu: 0.01 }, 'I', [
        'S > I: 30 * I^p * S',
        'I > R: I',
        ...flows,
      ]);
    const exponents = { parameter: 'p', min: 0.5, max: 2 };

    test('where a branch fades over many orders of magnitude', () => {
      const diagram = bifurcation(
        powered('> S: mu', 'R > S: 0.1 * R', ...deaths('S I R')),
        exponents,
      );
      expect([diagram.branches.length, kinds(diagram), diagram.warnings]).toEqual([
        2,
        ['hopf', 'fold'],
        [],
      ]);
      // With S = 1 − c I, the trace in (I, R) vanishes at the one, and the determinant at the other.
      const [hopf, fold] = diagram.points;
      expectRelative(1.01 * (hopf.value - 1), 0.11 + (1.01 * hopf.state.I) / hopf.state.S, 1e-9);
      expectRelative(fold.state.S, 1 / fold.value, 1e-7);
    });

    test('where the disease-free state has a Jacobian in only a part of the range', () => {
      expect(bifurcation(powered(), exponents).branches).toHaveLength(1);
    });

    test.each(['(y - 2)^2', '(y - 2)^3'])('where two branches cross, with %s', (term) => {
      const model = scalar(`(p - 1) * (y - 2) - ${term}`, 1, { parameters: { p: 2 } });
      const diagram = bifurcation(model, { parameter: 'p' });
      expect([diagram.branches.length, kinds(diagram)]).toEqual([2, ['branch-point']]);
      expectRelative(values(diagram), [1], 1e-7);
    });
  });

  test('a fold and a branch point within one step are told apart', () => {
    const patches = flowModel(
      { S1: 99, I1: 1, S2: 99, I2: 1 },
      { beta: 0.017 },
      'I1 I2',
      [1, 2].flatMap((k) => [
        `> S${k}: 100`,
        `S${k} >: S${k}`,
        `S${k} > I${k}: beta * S${k} * (I${k} + 0.01 * I${3 - k})`,
        `I${k} >: 1.2 * I${k} + 3 * I${k} / (1 + I${k})`,
      ]),
    );
    const [fold, pitchfork] = bifurcation(patches, { parameter: 'beta', max: 0.09 }).points;
    expect([fold.kind, pitchfork.kind]).toEqual(['fold', 'branch-point']);
    // Where the patches are alike, 1.01 β = h / (100 − h I) with h = 1.2 + 3 / (1 + I).
    const { I1: I } = fold.state;
    expectRelative((1.2 + 3 / (1 + I)) ** 2, 300 / (1 + I) ** 2, 1e-7);
  });

  test('a lower order delays the Hopf point', () => {
    const diagram = bifurcation(enrichment, { parameter: 'K' });
    expect(kinds(diagram)).toEqual(['branch-point', 'hopf']);
    expectRelative(values(diagram), [1, 3]);
    const [, K] = values(bifurcation(enrichment, { parameter: 'K', order: 0.9 }));
    const [trace, determinant] = [0.5 - 1.5 / K, (1 - 1 / K) / 4];
    expectRelative(trace / (2 * Math.sqrt(determinant)), Math.cos(0.45 * Math.PI), 1e-9);
  });

  test('a closed curve is followed once', () => {
    const model = scalar('1 - (y - 2)^2 - (p - 2)^2', 1, { parameters: { p: 2 } });
    const diagram = bifurcation(model, { parameter: 'p' });
    expect(diagram.branches).toHaveLength(1);
    expect(kinds(diagram)).toEqual(['fold', 'fold']);
    expectRelative(values(diagram), [1, 3]);
  });

  test('closed SIR has the one branch of its disease-free state', () => {
    const diagram = bifurcation(models.sir, { parameter: 'beta' });
    expect(diagram.branches.map(({ kind }) => kind)).toEqual(['disease-free']);
    expectRelative(values(diagram), [0.1]);
  });

  test('rates that depend on the time are refused', () => {
    const model = defineModel({
      compartments: { y: 1 },
      parameters: { p: 1 },
      equations: { y: 'p * t - y' },
    });
    expectError(() => bifurcation(model, { parameter: 'p' }), 'unsupported', /depend on the time/);
  });
});
