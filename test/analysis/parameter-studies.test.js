import { bifurcation, defineModel, models, threshold } from 'epifrac';
import { describe, expect, test } from 'vitest';
import { expectError, expectWithin } from '../support/checks.js';
import { scalar } from '../support/random-models.js';
import { expectRelative } from './checks.js';
import { enrichment, flowModel, leakyVaccine, openSir, sirs } from './models.js';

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
