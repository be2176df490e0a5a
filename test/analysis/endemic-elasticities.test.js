import { analyze, defineModel, models } from 'epifrac';
import { describe, expect, test } from 'vitest';
import { expectWithin } from '../support/checks.js';
import { speedModel } from '../support/strata.js';
import { expectRelative } from './checks.js';
import { counted, deaths, dengue, flowModel, leakyVaccine, openSir, twoStrains } from './models.js';

const endemicOf = (model, options) =>
  analyze(model, options).equilibria.filter(({ kind }) => kind === 'endemic');

const totalOf = (state, name) =>
  Object.keys(state)
    .filter((cell) => cell === name || cell.startsWith(`${name}[`))
    .reduce((total, cell) => total + state[cell], 0);

const scale = (value, by) => (Array.isArray(value) ? value.map((it) => scale(it, by)) : value * by);

/** Checks the elasticities to the parameters with these values against central differences. */
function expectDifferences(model, values, options = {}) {
  const found = endemicOf(model, options);
  expect(found.length).toBeGreaterThan(0);
  for (const [parameter, value] of Object.entries(values)) {
    const [low, high] = [-1e-5, 1e-5].map((step) => {
      const parameters = { ...options.parameters, [parameter]: scale(value, Math.exp(step)) };
      return endemicOf(model, { ...options, parameters });
    });
    found.forEach(({ sensitivity }, k) => {
      const names = Object.keys(sensitivity);
      expect(names.length).toBeGreaterThan(0);
      expectWithin(
        names.map((name) => sensitivity[name][parameter]),
        names.map(
          (name) => Math.log(totalOf(high[k].state, name) / totalOf(low[k].state, name)) / 2e-5,
        ),
        1e-6,
      );
    });
  }
}

const valuesOf = ({ parameters }) =>
  Object.fromEntries(Object.entries(parameters).map(([name, own]) => [name, own.value ?? own]));

describe('closed forms', () => {
  test('SIS has S = N / R0 and I = N − S', () => {
    const [free, { sensitivity }] = analyze(models.sis, { parameters: { beta: 2 } }).equilibria;
    expect(free.sensitivity).toEqual({});
    expectRelative(sensitivity.S, [-1, 0.5, 0.5], 1e-13);
    expectRelative(sensitivity.I, [1 / 3, -1 / 6, -1 / 6], 1e-13);
  });

  test('with births, S does not depend on them, and a counter has none', () => {
    const [{ sensitivity }] = endemicOf(counted);
    expect(Object.keys(sensitivity)).toEqual(['S', 'I']);
    // S = (μ + α) / β and I = Λ / (μ + α) − μ / β = 100 − 20.
    expectRelative(sensitivity.S, [0, 0.1, -1, 0.9]);
    expectRelative(sensitivity.I, [100 / 80, -30 / 80, 20 / 80, -90 / 80]);
  });
});

describe('central differences', () => {
  test.each([
    ['seiv', models.seiv],
    ['seicr', models.seicr],
    ['dengue', dengue],
    ['both states of a backward bifurcation', leakyVaccine],
    ['each of two strains', twoStrains],
    [
      'limited treatment',
      openSir('beta * S * I^p', { p: 0.9, cap: 1 }, 'gamma * I + min(2 * I, cap)'),
    ],
  ])('%s', (_, model) => expectDifferences(model, valuesOf(model)));

  test('through derived parameters, and the initial values that fix a total', () => {
    const parameters = { N: 1000, seed: 0.1, c: 4, q: 0.1, beta: 'c * q', omega: 0.02 };
    const model = flowModel({ S: 'N * (1 - seed)', I: 'N * seed', R: 50 }, parameters, 'I', [
      'S > I: beta * S * I / 1000',
      'I > R: 0.1 * I',
      'R > S: omega * R',
    ]);
    expectDifferences(model, { ...parameters, beta: 0.4 });
    expectDifferences(model, { N: 1000, c: 4 }, { initial: { S: 500 }, parameters: { beta: 0.5 } });
  });

  test('through a change, on which the weights of a total depend', () => {
    const model = flowModel({ S: 90, I: 1, R: 20 }, { k: 2, beta: 0.02 }, 'I', [
      'S > I: beta * S * I',
      { change: { I: -1, R: 'k' }, rate: '0.5 * I' },
      { change: { R: '-k', S: 1 }, rate: '0.1 * R' },
    ]);
    expectDifferences(model, { k: 2, beta: 0.02 });
  });

  test('totals and cells of strata, to tables, cells and a matrix', () => {
    const groups = Array.from({ length: 9 }, (_, i) => i);
    const c = groups.map((i) => groups.map((j) => 1 / (1 + Math.abs(i - 2 * j))));
    const gamma = groups.map((i) => 1 + i / 10);
    const model = defineModel({
      strata: { age: 9 },
      compartments: { S: 99, I: 1 },
      parameters: { c: { by: ['age', 'age'], values: c }, gamma: { by: 'age', values: gamma } },
      flows: [
        { from: 'S', to: 'I', rate: 'S * mix(c, I / (S + I))' },
        { from: 'I', to: 'S', rate: 'gamma * I' },
      ],
      infected: ['I'],
    });
    expect(Object.keys(endemicOf(model)[0].sensitivity).slice(0, 3)).toEqual(['S', 'I', 'S[0]']);
    expectDifferences(model, { c, gamma, 'gamma[3]': 1.3 });
  });

  test('many cells have their totals alone', () => {
    const [{ sensitivity }] = endemicOf(defineModel(speedModel(16)));
    expect(Object.keys(sensitivity).join()).toMatch(/^S,[A-Z,]+$/);
  });
});

describe('what has none is left out, with a note', () => {
  const findings = (model, options) => {
    const { equilibria, notes } = analyze(model, options);
    return [equilibria.find(({ kind }) => kind === 'endemic').sensitivity, notes.join(' ')];
  };

  test('a parameter that upsets a total', () => {
    const model = flowModel({ S: 99, I: 1 }, { beta: 0.02, births: 0.1, mu: 0.1 }, 'I', [
      '> S: births * (S + I)',
      'S > I: beta * S * I',
      ...deaths('S I'),
    ]);
    const [sensitivity, notes] = findings(model);
    expect(Object.keys(sensitivity.I)).toEqual(['beta']);
    expect(notes).toMatch(/births, mu upsets a conserved total/);
  });

  test.each(['beta * min(1, u) * S * I', 'capped * S * I'])(
    'a parameter at a kink of %s',
    (rate) => {
      const [sensitivity, notes] = findings(openSir(rate, { u: 1, capped: 'beta * min(1, u)' }));
      expect(sensitivity.S).not.toHaveProperty('u');
      expectRelative(sensitivity.S.beta, -1);
      expect(notes).toMatch(/no slope in u,/);
    },
  );

  const treated = (treatment) =>
    flowModel({ S: 99, I: 1 }, { beta: 0.02 }, 'I', ['S > I: beta * S * I', `I > S: ${treatment}`]);
  test.each([
    ['a kink', treated('I + max(0, I - 50)'), {}, /a kink|bifurcation/],
    [
      'a fold',
      flowModel({ S: 0.9, I: 0.1 }, { beta: 4 }, 'I', ['S > I: beta * S * I^2', 'I > S: I']),
      {},
      /fold/,
    ],
    ['a continuum', twoStrains, { parameters: { beta2: 1.35 } }, /no elasticities, since it lies/],
  ])('a state on %s', (_, model, options, reason) => {
    const [sensitivity, notes] = findings(model, options);
    expect(sensitivity).toEqual({});
    expect(notes).toMatch(reason);
  });
});
