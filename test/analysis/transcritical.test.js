// The direction of the bifurcation at R0 = 1, and the coefficients of Castillo-Chavez and Song.
import { analyze, bifurcation, defineModel, models } from 'epifrac';
import { describe, expect, test } from 'vitest';
import { expectRelative } from './checks.js';
import {
  cholera,
  deaths,
  dengue,
  flowModel,
  leakyVaccine,
  logistic,
  openSir,
  seird,
  sirs,
  twoStrains,
} from './models.js';

const pointOf = (model, options) => analyze(model, options).transcritical;
const reasonOf = (model, options) => {
  const { transcritical, notes } = analyze(model, options);
  expect(transcritical).toBeNull();
  return notes.join(' ');
};

/** Checks that the endemic state just off R0 = 1 is −2 b (p − value) / a along w. */
function expectSlope(model, { parameter, value, a, b, w }, valueOf = (x) => x) {
  const change = -1e-6 * Math.sign(a * b) * value;
  const parameters = { [parameter]: valueOf(value + change) };
  const { equilibria, nextGeneration } = analyze(model, { parameters });
  const { state } = equilibria.find(({ kind }) => kind === 'endemic');
  const names = nextGeneration.compartments;
  expectRelative(
    names.map((name) => state[name]),
    names.map((name) => (-2 * b * change * w[name]) / a),
    1e-3,
  );
}

describe('closed forms', () => {
  test('SIS, with its conserved total', () => {
    const point = pointOf(models.sis);
    expect(point).toMatchObject({ parameter: 'beta', scaled: false, direction: 'forward' });
    expectRelative([point.value, point.a, point.b], [0.5, (-2 * 0.5) / 100, 1], 1e-13);
    expectRelative(point.w, [-1, 1]);
    expectRelative(point.v, [0, 1]);
  });

  test('SEIR with births, and N in the denominator', () => {
    const [mu, sigma, gamma, N] = [1e-4, 0.2, 0.1, 1000];
    const [k1, k2] = [sigma + mu, gamma + mu];
    const beta = (k1 * k2) / sigma;
    const [E, I] = [k2, sigma].map((x) => x / (sigma + k2));
    const vE = (sigma + k2) / (k1 + k2);
    const point = pointOf(models.seir, { parameters: { mu } });
    expectRelative(point.w, [(-beta * I) / mu, E, I, (gamma * I) / mu]);
    expectRelative(point.v, [0, vE, (vE * k1) / sigma, 0]);
    expectRelative(
      [point.value, point.a, point.b],
      [beta, (-2 * vE * (beta * I) ** 2) / mu / N, vE * I],
    );
  });

  test.each([
    [0.15, 'backward'],
    [0.9, 'forward'],
  ])('a vaccine that leaks %f is %s', (sigma, direction) => {
    // The slope of the small root of the quadratic of Kribs-Zaleta and Velasco-Hernández.
    const [phi, theta] = [0.5, 0.01];
    const beta = (theta + phi) / (theta + sigma * phi);
    const slope = (theta + sigma * phi) / (beta * (theta + sigma * phi + sigma - sigma * beta));
    const point = pointOf(leakyVaccine, { parameters: { sigma } });
    expect(point.direction).toBe(direction);
    expectRelative([point.value, point.b, (-2 * point.b) / point.a], [beta, 1 / beta, slope]);
  });

  test.each([
    [0.01, 'forward'],
    [0.1125, 'degenerate'],
    [1, 'backward'],
  ])('treatment that saturates at the rate %f is %s', (h, direction) => {
    const point = pointOf(openSir('beta * S * I', { h }, 'gamma * I + 0.25 * I / (1 + 2 * h * I)'));
    expect(point.direction).toBe(direction);
    const a = direction === 'degenerate' ? 0 : 2 * (0.5 * h - (0.0075 ** 2 * 100) / 0.1);
    expectRelative([point.value, point.a, point.b], [0.0075, a, 100]);
  });

  test('exogenous reinfection turns it at the p of Feng, Castillo-Chavez and Capurro', () => {
    const [mu, k, r] = [0.016, 0.005, 2];
    const tuberculosis = flowModel(
      { S: 24999, E: 0, I: 1, T: 0 },
      { beta: 5, p: 0.4, mu, k, r },
      'E I',
      [
        '> S: 25000 * mu',
        'S > E: beta * S * I / N',
        'T > E: beta * T * I / N',
        { from: 'E', to: 'I', rate: 'p * beta * E * I / N + k * E' },
        'I > T: r * I',
        ...deaths('S E I T'),
      ],
      { definitions: { N: 'S + E + I + T' } },
    );
    const critical = (k / mu) * (1 + k / (mu + r));
    const directions = [1 - 1e-6, 1, 1 + 1e-6].map(
      (share) => pointOf(tuberculosis, { parameters: { p: share * critical } }).direction,
    );
    expect(directions).toEqual(['forward', 'degenerate', 'backward']);
  });
});

describe('the slope of the endemic branch', () => {
  const counting = flowModel({ S: 99, I: 1, R: 0, V: 0, cases: 0 }, { beta: 2, nu: 0 }, 'I', [
    { change: { S: -1, I: 1, cases: 1 }, rate: 'beta * S * I / (S + I + R + V)' },
    'V > I: 0.5 * beta * V * I / (S + I + R + V)',
    'S > V: nu * S',
    'I > R: I',
    'R > S: 0.1 * R',
  ]);
  const breeding = flowModel(
    { S: 99, I: 1, eggs: 900, larvae: 400, X: 300, Y: 0 },
    { beta: 0.4 },
    'I Y',
    [
      'S > I: beta * S * Y / 100',
      'I > S: 0.1 * I',
      '> eggs: 3.1 * (X + Y) * (1 - eggs / 1000)',
      'eggs > larvae: 0.3 * eggs',
      'larvae > X: 0.11 * larvae',
      'X > Y: beta * X * I / 100',
      ...deaths('larvae X Y', '0.13'),
    ],
  );
  test.each([
    ['vectors whose young infection does not touch', 'beta', breeding],
    ['mseicr', 'rho', models.mseicr],
    ['vertical transmission', 'rho', models.seicr],
    ['malaria', 'a', models.malaria],
    ['dengue', 'b', dengue],
    ['cholera', 'a', cholera(false)],
    ['logistic growth', 'beta', logistic],
    ['waning', 'beta', sirs],
    ['a counter, and a class that stays empty', 'beta', counting],
    ['seiv-age', 'beta', models['seiv-age']],
    ['a derived rate', 'beta', openSir('beta * S * I', { c: 4, q: 0.01, beta: 'c * q' })],
    ['a rate that is a number', 'mu', openSir('0.02 * S * I')],
    ['limited treatment', 'beta', openSir('beta * S * I', {}, 'gamma * I + min(2 * I, 1)')],
  ])('%s, along %s', (_, parameter, model) => {
    const point = pointOf(model);
    expect(point.parameter).toBe(parameter);
    expectRelative(analyze(model, { parameters: { [parameter]: point.value } }).r0, 1, 1e-12);
    expectSlope(model, point);
  });

  const contacts = [
    [3, 1],
    [0.5, 2],
  ];
  const grouped = (parameters, force) =>
    defineModel({
      strata: { age: ['young', 'old'] },
      compartments: { S: 99, I: 1 },
      parameters,
      flows: [
        { from: 'S', to: 'I', rate: `S * ${force} / 100` },
        { from: 'I', to: 'S', rate: 'I' },
      ],
      infected: ['I'],
    });

  test('a table is scaled as a whole', () => {
    const table = grouped({ beta: { by: 'age', values: [1, 3] } }, 'beta * sum(I)');
    const point = pointOf(table);
    expect(point).toMatchObject({ parameter: 'beta', scaled: true });
    expectRelative(point.value, 1 / 4);
    expectSlope(table, point, (x) => [x, 3 * x]);
  });

  test.each([2, 9])('a matrix of %i groups, as a whole and by a cell', (size) => {
    const matrix = (x) =>
      Array.from({ length: size }, (_, i) =>
        Array.from({ length: size }, (_, j) => (x * contacts[i % 2][j % 2]) / 10 / size),
      );
    const model = defineModel({
      ...grouped({ c: { by: ['age', 'age'], values: contacts } }, 'mix(c, I)'),
      strata: { age: size },
      parameters: { c: { by: ['age', 'age'], values: matrix(1) } },
    });
    expectSlope(model, pointOf(model), matrix);
    const parameter = 'c[0][0]';
    expectSlope(model, { parameter, ...bifurcation(model, { parameter, max: 1.2 }).points[0] });
  });
});

describe('in a diagram', () => {
  test('the branch point has what the analysis has, and the slope of the traced branch', () => {
    const { points, branches } = bifurcation(leakyVaccine, { parameter: 'beta', order: 0.8 });
    const [fold, point] = points;
    const own = pointOf(leakyVaccine);
    expect([fold.direction, point.direction]).toEqual([undefined, 'backward']);
    expectRelative([point.a, point.b], [own.a, own.b]);
    const { values, series } = branches[1];
    const k = series.I.findIndex((I) => I > 1e-7 && I < 1e-5);
    expectRelative(series.I[k] / (values[k] - point.value), (-2 * point.b) / point.a, 1e-3);
  });

  test('a vaccination rate moves the disease-free state, and has a negative b', () => {
    const [point] = bifurcation(leakyVaccine, { parameter: 'phi', min: 0.01, max: 0.5 }).points;
    // The eigenvalue is 5 (θ + σ φ) / (θ + φ) − 1.
    expectRelative([point.value, point.b], [0.16, (-5 * 0.01 * 0.85) / 0.17 ** 2]);
    expect(point.direction).toBe('backward');
    expectSlope(leakyVaccine, { parameter: 'phi', ...point });
  });
});

describe('there is none', () => {
  test('where no endemic branch starts', () => {
    for (const model of [models.sir, models.seir, seird]) expect(pointOf(model)).toBeNull();
  });

  test('where strains reach R0 = 1 together, or another stays above it', () => {
    const strains = (beta2, rest = 'mu') =>
      flowModel({ S: 98, I1: 1, I2: 1 }, { beta: 0.03 }, 'I1 I2', [
        'S > I1: beta * S * I1',
        `S > I2: ${beta2} * S * I2`,
        'I1 > S: I1',
        `I2 > S: ${rest} * I2`,
      ]);
    expect(reasonOf(strains('2 * beta', '2'))).toMatch(
      /separate routes of infection reach it together/,
    );
    expect(reasonOf(strains('0.02', '1'))).toMatch(/no value of beta alone/);
    const { w, value } = pointOf(twoStrains, { parameters: { beta2: 0.3 } });
    expectRelative([value, w.I1, w.I2], [0.2, 1, 0]);
  });

  test.each([
    ['no second derivative', openSir('beta * S * I * (1 + sqrt(I))')],
    [
      'a kink at the disease-free state',
      openSir('beta * S * I', {}, 'gamma * I + max(0, 100 - S) * I / 100'),
    ],
  ])('with %s', (_, model) => {
    expect(reasonOf(model)).toMatch(/a kink, or no finite second derivative/);
  });

  test('where the uninfected cycle, unless a low order holds them', () => {
    const prey = flowModel({ x: 1, y: 1.5, I: 0 }, { beta: 0.1 }, 'I', [
      '> x: x * (1 - x / 4)',
      'x > y: x * y / (1 + x)',
      'y >: y / 2',
      'y > I: beta * y * I',
      'I >: I',
    ]);
    expect(reasonOf(prey)).toMatch(/unstable even without infection/);
    expectRelative(pointOf(prey, { order: 0.7 }).value, 1 / 1.5);
  });
});
