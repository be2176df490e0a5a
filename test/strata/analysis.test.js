import { analyze, bifurcation, models, simulate, sweep, threshold } from 'epifrac';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { analysisReport } from '../../src/cli/analysis-report.ts';
import { expectError } from '../support/checks.js';
import { randomPair, range, speedModel } from '../support/strata.js';

const total = (values) => values.reduce((a, b) => a + b, 0);
const square = (n, entry) => range(n).map((i) => range(n).map((j) => entry(i, j)));
const expectNear = (actual, expected, tolerance = 1e-11) =>
  expect(Math.abs(actual - expected)).toBeLessThanOrEqual(
    tolerance * Math.max(1, Math.abs(expected)),
  );

/** The dominant eigenvalue of a positive matrix and its eigenvector of sum 1, by plain powers. */
function dominant(K) {
  let [value, vector] = [0, K.map(() => 1)];
  for (let k = 0; k < 400; k++) {
    const image = K.map((row) => total(row.map((entry, j) => entry * vector[j])));
    value = total(image);
    vector = image.map((entry) => entry / value);
  }
  return { value, vector };
}

const contact = (i, j) => 1 + ((7 * i + 3 * j * j) % 11) + 5 * Number(i === j);
const [size, recovery] = [(i) => 1000 + 700 * ((5 * i) % 7), (i) => 0.1 + 0.02 * (i % 5)];

const sir = (n, parameters, rest) => ({
  strata: { age: n },
  compartments: { S: 'size - 1', I: 1, R: 0 },
  parameters: {
    beta: 0.1 / n,
    size: { by: 'age', values: range(n).map(size) },
    gamma: { by: 'age', values: range(n).map(recovery) },
    contacts: { by: ['age', 'age'], values: square(n, contact) },
    ...parameters,
  },
  flows: [
    { from: 'S', to: 'I', rate: 'beta * S * mix(contacts, I / (S + I + R))' },
    { from: 'I', to: 'R', rate: 'gamma * I' },
  ],
  infected: ['I'],
  until: 60,
  ...rest,
});

const generation = (n, susceptible = size) =>
  square(n, (i, j) => ((0.1 / n) * susceptible(i) * contact(i, j)) / size(j) / recovery(j));

/** The elasticity by central differences, where `scaled` gives the overrides for a factor. */
function differenced(model, scaled, h = 1e-5) {
  const [up, down] = [h, -h].map(
    (step) => analyze(model, { parameters: scaled(Math.exp(step)) }).r0,
  );
  return Math.log(up / down) / (2 * h);
}
const times = (values, by) =>
  Array.isArray(values) ? values.map((it) => times(it, by)) : values * by;

describe('R0 and the shares', () => {
  test.each([3, 16, 210])('are the dominant eigenpair of %i groups', (n) => {
    const [{ r0, shares, strata }, { value, vector }] = [analyze(sir(n)), dominant(generation(n))];
    expectNear(r0, value);
    vector.forEach((share, i) => expectNear(shares.age[strata.age[i]], share));
  });

  test('a random model has the R0 and the elasticities of its twin', () => {
    const property = fc.property(randomPair, ({ stratified, twin }) => {
      const [own, other] = [analyze(stratified), analyze(twin)];
      expectNear(own.r0, other.r0);
      for (const name of Object.keys(twin.parameters))
        expectNear(own.sensitivity[name], other.sensitivity[name], 1e-9);
      for (const shares of Object.values(own.shares)) expectNear(total(Object.values(shares)), 1);
    });
    fc.assert(property, { seed: 1, numRuns: 8 });
  });

  test('a model without strata has no shares', () => {
    expect(analyze(models.sir).shares).toEqual({});
  });

  test('hosts and vectors, whose matrix is periodic', () => {
    const n = 110;
    const model = sir(
      n,
      {},
      {
        compartments: { S: 'size', I: 0, M: 0 },
        flows: [
          { from: 'S', to: 'I', rate: '0.5 * M' },
          { to: 'M', rate: 'beta * size * mix(contacts, I / size)' },
          { from: 'I', to: 'S', rate: 'gamma * I' },
          { from: 'M', rate: '0.1 * M' },
        ],
        infected: ['I', 'M'],
      },
    );
    expectNear(analyze(model).r0, Math.sqrt(5 * dominant(generation(n)).value));
  });

  const apart = (n, entry) =>
    sir(n, {
      size: 1000,
      gamma: 0.1,
      beta: 0.1,
      contacts: { by: ['age', 'age'], values: square(n, entry) },
    });

  test('two halves that nearly tie, and barely meet', () => {
    const [a, b, c] = [2, 2 + 3e-7, 2e-7];
    const { r0, shares } = analyze(
      apart(80, (i, j) => (i < 40 !== j < 40 ? c : i < 40 ? a : b) / 40),
    );
    expectNear(r0, 2 + 4e-7, 1e-13);
    expectNear(40 * shares.age[0], 1 / 3, 1e-7);
  });

  test('a group that infects others, but is not infected by them', () => {
    const { r0, shares } = analyze(
      apart(
        3,
        (i, j) =>
          [
            [3, 0, 0],
            [1, 2, 0],
            [0, 0, 1],
          ][i][j],
      ),
    );
    expectNear(r0, 3);
    [0.5, 0.5, 0].forEach((share, i) => expectNear(shares.age[i], share));
  });

  test('like groups that never meet have no shares, and slopes only in what they share', () => {
    const model = apart(70, (i, j) => 2 * Number(i === j));
    model.parameters.gamma = { by: 'age', value: 0.1 };
    const { r0, shares, sensitivity, notes, warnings } = analyze(model);
    expectNear(r0, 2);
    expect(shares).toEqual({});
    expect(Object.keys(sensitivity)).toEqual(['beta', 'size', 'gamma', 'contacts']);
    expectNear(sensitivity.gamma, -1);
    expect(notes.join()).toMatch(/no shares/);
    expect(warnings.join().length).toBeLessThan(400);
  });

  test('an empty group has no share', () => {
    const model = sir(70, {}, { compartments: { S: 'size', I: 0, R: 0 } });
    const { r0, shares, sensitivity } = analyze(model, { parameters: { 'size[69]': 0 } });
    expectNear(r0, (dominant(generation(69)).value * 69) / 70);
    expect(shares.age[69]).toBe(0);
    expectNear(sensitivity.gamma, -1);
  });

  test('a ring of 600 towns with travel has the R0 of one town', () => {
    const n = 600;
    const entries = range(n).flatMap((i) =>
      [1, n - 1].map((k) => [i, (i + k) % n, 0.01 * (1 + (i % 3))]),
    );
    const { r0, shares, diseaseFree, nextGeneration, notes } = analyze({
      strata: { town: n },
      compartments: { S: 1100, I: 0 },
      parameters: { roads: { by: ['town', 'town'], entries } },
      flows: [
        { from: 'S', to: 'I', rate: '0.3 * S * I / (S + I)' },
        { from: 'I', to: 'S', rate: '0.1 * I' },
        ...['S', 'I'].map((X) => ({ from: X, to: X, along: 'town', via: 'roads', rate: X })),
      ],
      infected: ['I'],
    });
    expectNear(r0, 3);
    [1800, 900, 600].forEach((people, i) => {
      expectNear(diseaseFree.state[`S[${i}]`], people, 1e-9);
      expectNear(shares.town[i] * n * 1100, people, 1e-6);
    });
    expect(nextGeneration).toBeNull();
    expect(notes.join()).toMatch(/equilibria .* left out.*F, V and K/);
  });
});

describe('elasticities agree with differences', () => {
  const n = 70;
  const byAge = (value) => ({ by: 'age', values: range(n).map(value) });
  const dying = range(n).map((i) => 1e-3 * (1 + i / 10));
  const open = sir(n, { mu: byAge((i) => dying[i]), ageing: 0.05, births: 40 });
  open.flows.push(
    { to: 'S[0]', rate: 'births' },
    ...['S', 'I', 'R'].flatMap((X) => [
      { from: X, rate: `mu * ${X}` },
      { from: X, to: X, along: 'age', rate: `ageing * ${X}` },
    ]),
  );
  const closed = sir(n, { nu: byAge((i) => 0.01 + i / 1e4), omega: 0.02, immune: 300 });
  closed.compartments.R = 'immune';
  closed.flows = [
    { from: 'S', to: 'I', rate: 'beta * S * mix(contacts, I / 1000)' },
    { from: 'I', to: 'R', rate: 'gamma * I' },
    { from: 'S', to: 'R', rate: 'nu * S' },
    { from: 'R', to: 'S', rate: 'omega * R' },
  ];

  test.each([
    ['births, deaths and ageing', open, ['mu', 'ageing', 'contacts', 'gamma']],
    ['conserved totals', closed, ['size', 'nu', 'omega', 'immune']],
  ])('with %s', (_, model, names) => {
    const { sensitivity, warnings } = analyze(model);
    expect(warnings).toEqual([]);
    for (const name of names) {
      const { values = model.parameters[name], by } = model.parameters[name];
      const slope = differenced(model, (factor) => ({ [name]: times(values, factor) }));
      expectNear(sensitivity[name], slope, 1e-7);
      if (by !== 'age') continue;
      const cell = `${name}[5]`;
      expectNear(
        sensitivity[cell],
        differenced(model, (factor) => ({ [cell]: values[5] * factor })),
        1e-7,
      );
    }
    expect(sensitivity).not.toHaveProperty(['contacts[0][0]']);
  });

  test('with a total whose weights are parameters', () => {
    const model = {
      compartments: { S: 900, V: 50, I: 1 },
      parameters: { a: 0.3, b: 0.1, kept: 0.8 },
      equations: {
        S: 'b * V - a * S - S * I / 1000',
        V: 'kept * (a * S - b * V)',
        I: 'S * I / 1000 - I',
      },
      newInfections: { I: 'S * I / 1000' },
      infected: ['I'],
    };
    const { sensitivity } = analyze(model);
    for (const [name, value] of Object.entries(model.parameters))
      expectNear(
        sensitivity[name],
        differenced(model, (factor) => ({ [name]: value * factor })),
        1e-7,
      );
  });

  test.each([3, 9])('for a matrix of %i groups that is a formula', (groups) => {
    const matrix = (entry) => ({ by: ['age', 'age'], values: square(groups, entry) });
    const parts = { home: matrix(contact), school: matrix((i, j) => i + j), open: 0.5 };
    const { sensitivity } = analyze(sir(groups, { ...parts, contacts: 'home + open * school' }));
    expectNear(sensitivity.contacts, 1);
    expectNear(sensitivity.school, sensitivity.open);
  });
});

describe('a parameter to vary', () => {
  test.each([
    [3, 'gamma[1]'],
    [9, 'contacts[1][2]'],
    [70, 'beta'],
  ])('in %i groups may be %s', (n, parameter) => {
    const [model, parameters] = [sir(n), { size: range(n).map((i) => 500 + i), 'gamma[0]': 0.3 }];
    const target = 1.05 * analyze(model, { parameters }).r0;
    const { value } = threshold(model, { parameter, target, parameters });
    expectNear(analyze(model, { parameters: { ...parameters, [parameter]: value } }).r0, target);
  });

  test('is a whole table only if its cells are equal', () => {
    expectError(() => threshold(sir(3), { parameter: 'gamma' }), 'invalid-option', /Name one cell/);
    const options = { parameter: 'gamma', parameters: { gamma: 0.25 } };
    expectNear(
      threshold(sir(3), options).value,
      0.25 * analyze(sir(3), { parameters: { gamma: 0.25 } }).r0,
    );
  });

  test('has a branch point where R0 is 1', () => {
    const model = sir(2, { beta: 0.005 }, { compartments: { S: 'size - 1', I: 1 } });
    model.flows = [
      { from: 'S', to: 'I', rate: 'beta * S * mix(contacts, I / size)' },
      { from: 'I', to: 'S', rate: 'gamma * I' },
    ];
    const { points, strata } = bifurcation(model, { parameter: 'contacts[0][0]', max: 40 });
    expect(strata).toEqual({ age: ['0', '1'] });
    expectNear(points[0].r0, 1, 1e-6);
  });

  test('in a sweep', async () => {
    const { outputs } = await sweep(sir(70), {
      vary: { beta: [0.1 / 70] },
      measure: ['r0'],
      workers: 1,
    });
    expectNear(outputs.r0[0], dominant(generation(70)).value);
  });
});

test.each([
  [16, []],
  [10, [{ to: 'S', rate: 50 }, ...[...'SEIR'].map((from) => ({ from, rate: `0.002 * ${from}` }))]],
])('the endemic equilibrium of %i groups is where a long run ends', (n, turnover) => {
  const model = speedModel(n);
  model.flows.push(...turnover);
  const { state, stability } = analyze(model).equilibria[1];
  const { series } = simulate(model, { until: 2e4, points: 2, rtol: 1e-10 });
  expect(stability).toBe('stable');
  for (const [name, value] of Object.entries(state)) expectNear(series[name][1], value, 1e-7);
});

describe('Rt', () => {
  test.each([3, 20])('of %i groups is the radius of the matrix with S[i] / N[j]', (n) => {
    const cells = range(n).map((i) => `S[${i}]`);
    const { t, series } = simulate(sir(n), { series: ['Rt', ...cells], points: 7 });
    t.forEach((_, k) =>
      expectNear(series.Rt[k], dominant(generation(n, (i) => series[cells[i]][k])).value, 1e-9),
    );
  });

  test('of groups that never meet is that of the highest', () => {
    const own = (i) => 40 + i / 100;
    const contacts = { by: ['age', 'age'], values: square(20, (i, j) => Number(i === j) * own(i)) };
    const cells = range(20).map((i) => `S[${i}]`);
    const { t, series } = simulate(sir(20, { contacts }), { series: ['Rt', ...cells], points: 7 });
    const alone = (i, k) => (0.005 * own(i) * series[cells[i]][k]) / size(i) / recovery(i);
    t.forEach((_, k) => expectNear(series.Rt[k], Math.max(...range(20).map((i) => alone(i, k)))));
  });
});

test('the text report of many groups is short', () => {
  const text = analysisReport(analyze(sir(210)));
  expect(text).toMatch(/S = \d+, I = 0, R = 0\n/);
  expect(text).toMatch(/Shares of the new infections by age, largest first/);
  expect(text).toMatch(/and 186 more: see --format json/);
  expect(text.split('\n').length).toBeLessThan(70);
});

describe('what an analysis says of groups', () => {
  const sir = (values, ...flows) => ({
    strata: { age: ['child', 'adult'] },
    compartments: { S: { by: 'age', values }, I: 0, R: 0 },
    parameters: { beta: 2, size: { by: 'age', value: 1 } },
    flows: [
      { from: 'S', to: 'I', rate: 'beta * S * sum(I / (S + I + R))' },
      { from: 'I', to: 'R', rate: 'I' },
      ...flows,
    ],
    infected: ['I'],
  });

  test('a disease-free state out of reach is not denied', () => {
    const { warnings } = analyze(sir([10, 10], { to: 'S[child]', rate: 'S[adult]' }));
    expect(warnings[0]).toMatch(/^The initial state leads to no disease-free state/);
  });

  test('an empty group is named, and is no growth without limit', () => {
    const { warnings } = analyze(sir([0, 10]));
    expect(warnings).toEqual([expect.stringMatching(/^Nobody is in the group \[child\]\./)]);
    expect(analyze(sir([10, 10])).warnings).toEqual([]);
  });

  test('the command lists no cell whose elasticity is 0', () => {
    const report = (sensitivity) => analysisReport({ ...analyze(sir([10, 10])), sensitivity });
    expect(report({ size: 0, 'size[child]': 0 })).not.toContain('single cells');
    const text = report({ 'size[child]': 0, 'size[adult]': 1 });
    expect(text).toMatch(/single cells, largest first\n +size\[adult\] +\+1\n\n/);
  });
});
