// Populations that grow or shrink for ever. The closed forms are those of the equations for the shares.
import { analyze, bifurcation, simulate, sweep, threshold } from 'epifrac';
import { expect, test } from 'vitest';
import { expectRelative, formulaValue, verdicts } from './checks.js';
import { deaths, flowModel } from './models.js';

const parameters = { b: 0.03, mu: 0.015, beta: 500, sigma: 26, gamma: 52, alpha: 0 };
const compartments = { S: 9999, E: 0, I: 1, R: 0, D: 0 };
const definitions = { N: 'S + E + I + R' };
const seir = (incidence = 'beta * S * I / N') =>
  flowModel(
    compartments,
    parameters,
    'E I',
    [
      '> S: b * N',
      `S > E: ${incidence}`,
      'E > I: sigma * E',
      'I > R: gamma * I',
      'I > D: alpha * I',
      ...deaths('S E I R'),
    ],
    { definitions },
  );
const written = {
  compartments,
  parameters,
  definitions,
  equations: {
    S: 'b * N - beta * S * I / N - mu * S',
    E: 'beta * S * I / N - (sigma + mu) * E',
    I: 'sigma * E - (gamma + alpha + mu) * I',
    R: 'gamma * I - mu * R',
    D: 'alpha * I',
  },
  infected: ['E', 'I'],
};
const R0 = (500 * 26) / (26.03 * 52.03);

test.each([
  ['flows', seir()],
  ['equations', written],
])('a growing population in %s has the R0 of its shares', (_, model) => {
  const result = analyze(model);
  const { r0, diseaseFree, sensitivity, equilibria, notes, warnings } = result;
  expectRelative([r0, formulaValue(model, result), diseaseFree.growth], [R0, R0, 0.015]);
  expect(diseaseFree).toMatchObject({ state: { S: 1, R: 0 }, unique: true });
  expectRelative([sensitivity.b, sensitivity.mu], [-0.03 / 26.03 - 0.03 / 52.03, 0]);
  expect(verdicts(result)).toEqual(['disease-free unstable', 'endemic stable']);
  expectRelative(equilibria[1].state.S, 1 / R0);
  expectRelative(result.outbreakProbability, 1 - (26.015 * 52.015) / (500 * 26));
  expect(notes[0]).toMatch(/all states are shares.*not whether their number does/);
  expect(warnings).toEqual([]);
});

test.each([0.015, 0.05])(
  'with deaths from the disease and mu = %d, a run reaches the endemic shares',
  (mu) => {
    const options = { parameters: { mu, beta: 3, gamma: 0.5, alpha: 0.1 } };
    const { r0, diseaseFree, equilibria } = analyze(seir(), options);
    expectRelative([r0, diseaseFree.growth], [(3 * 26) / (26.03 * 0.63), 0.03 - mu]);
    const run = { ...options, series: ['S / N', 'I / N'], times: [500], rtol: 1e-10, atol: 1e-20 };
    const shares = Object.values(simulate(seir(), run).series).map((values) => values.at(-1));
    expectRelative([equilibria[1].state.S, equilibria[1].state.I], shares, 1e-6);
  },
);

test('it has its threshold, branches and sweep, also through balanced births', async () => {
  expectRelative(threshold(seir(), { parameter: 'beta' }).value, 500 / R0);
  expectRelative(
    bifurcation(seir(), { parameter: 'beta', max: 100 }).points[0].value,
    500 / R0,
    1e-7,
  );
  const { outputs } = await sweep(seir(), { vary: { mu: [0, 0.03, 0.1] }, measure: ['r0'] });
  expectRelative(outputs.r0, [R0, R0, R0]);
});

test('pathogen is counted per head', () => {
  const flows = ['> S: 0.03 * (S + I)', 'S > I: 2 * S * W / (S + I)', 'I > S: I', 'W >: 5 * W'];
  const model = flowModel({ S: 99, I: 1, W: 1e4 }, {}, 'I W', [
    ...flows,
    { to: 'W', rate: '9 * I', infection: false },
  ]);
  const { r0, diseaseFree, notes } = analyze(model);
  expectRelative([r0, diseaseFree.state.S], [18 / (1.03 * 5.03), 1]);
  expect(notes[0]).toMatch(/with W per head/);
});

test('the population may be a compartment of its own', () => {
  const equations = { I: '3 * (N - I) * I / N - I', N: '0.2 * N' };
  const { r0, equilibria } = analyze({
    compartments: { I: 1, N: 100 },
    equations,
    infected: ['I'],
  });
  expectRelative([r0, equilibria[1].state.I], [2.5, 0.6]);
});

test('age groups take their stable distribution', () => {
  const { r0, diseaseFree } = analyze({
    strata: { age: ['child', 'adult'] },
    compartments: { S: 500, I: 0 },
    parameters: { beta: { by: 'age', values: [3, 1] } },
    flows: [
      { to: 'S[child]', rate: '0.2 * (S[adult] + I[adult])' },
      { from: 'S', to: 'I', rate: 'beta * S * sum(I) / sum(S + I)' },
      { from: 'I', to: 'S', rate: 'I' },
      ...['S', 'I'].map((X) => ({ from: X, to: X, along: 'age', rate: `0.1 * ${X}` })),
    ],
    infected: ['I'],
  });
  // r (r + 0.1) = 0.2 · 0.1, so there are as many children as adults.
  expectRelative([diseaseFree.growth, diseaseFree.state['S[child]'], r0], [0.1, 0.5, 2 / 1.1]);
});

test('groups that never mix their members keep their initial shares, and so do the elasticities', () => {
  const table = (...values) => ({ by: 'risk', values });
  const { r0, diseaseFree, sensitivity } = analyze({
    strata: { risk: ['low', 'high'] },
    compartments: { S: table(300, 'n'), I: 0 },
    parameters: { n: 100, beta: table(1, 5) },
    definitions: { cases: 'beta * S * sum(I) / sum(S + I)' },
    equations: { S: '0.25 * (S + I) - cases + I', I: 'cases - I' },
    infected: ['I'],
  });
  // R0 = (300 + 5 n) / (300 + n) / 1.25
  expectRelative([r0, sensitivity.n], [1.6, 500 / 800 - 100 / 400]);
  expect(diseaseFree.unique).toBe(false);
});

test.each([2, 3, 5, 150])('%d groups that grow alike have the elasticity of their births', (n) => {
  const table = (value) => ({ by: 'group', values: Array.from({ length: n }, (_, k) => value(k)) });
  const { diseaseFree, sensitivity, warnings } = analyze(
    flowModel(
      { S: table((k) => 100 + 13 * k), I: 1 },
      { b: 0.03, beta: table((k) => 1 + (k % 2)) },
      'I',
      ['> S: b * (S + I)', 'S > I: beta * S * sum(I) / sum(S + I)', 'I > S: I / 2'],
      { strata: { group: n } },
    ),
  );
  expectRelative(sensitivity.b, -0.03 / 0.53);
  expect([diseaseFree.unique, warnings]).toEqual([false, []]);
});

const vectors = (births) =>
  flowModel({ S: 99, I: 1, U: 400, Y: 0 }, {}, 'I Y', [
    '> S: 0.02 * (S + I)',
    'S > I: S * Y / (S + I)',
    'I > S: I',
    `> U: ${births}`,
    'U > Y: U * I / (S + I)',
    ...deaths('U Y', 0.5),
  ]);

test('hosts and vectors that grow alike keep their ratio', () => {
  expectRelative(analyze(vectors('0.52 * (U + Y)')).r0, Math.sqrt(4 / (1.02 * 0.52)));
});

test.each([
  ['mass action', seir('beta * S * I'), {}, /With mass action, beta \* S \* I, it has none/],
  ['mass action and a decline', seir('beta * S * I'), { parameters: { mu: 1 } }, /mass action/],
  ['a fractional order', seir(), { order: 0.8 }, /only at order 1/],
  ['vectors that fall behind', vectors('0.5 * (U + Y)'), {}, /U, Y grows more slowly/],
  ['vectors that outgrow their hosts', vectors('0.6 * (U + Y)'), {}, /S, I grows more slowly/],
  ['vectors at a fixed supply', vectors('200'), {}, /every rate is in proportion/],
])('%s: no R0', (_, model, options, reason) => {
  const { r0, warnings } = analyze(model, options);
  expect(r0).toBeNull();
  expect(warnings[0]).toMatch(reason);
});

test('results say that they are shares if only the varied values make the population grow', async () => {
  const options = { parameter: 'b', parameters: { b: 0.015, beta: 52.1 }, min: 0.01, max: 0.05 };
  for (const { warnings } of [
    threshold(seir(), options),
    bifurcation(seir(), options),
    await sweep(seir(), { vary: { b: [0.015, 0.03] }, measure: ['r0'], workers: 1 }),
  ])
    expect(warnings).toEqual([expect.stringMatching(/all states are shares/)]);
});

test('a population that shrinks only while it is infected has a warning with its endemic shares', () => {
  const flows = ['S > I: beta * S * I / (S + I)', 'I > S: 0.1 * I', 'I >: 0.1 * I'];
  const model = flowModel({ S: 999, I: 1 }, { beta: 0.3 }, 'I', flows);
  // i′ / i = (β − α)(1 − i) − γ
  expect(analyze(model).warnings).toEqual([expect.stringMatching(/S = 0.5, I = 0.5/)]);
  expect(bifurcation(model, { parameter: 'beta' }).warnings).toEqual([
    expect.stringMatching(/no endemic branch.*does not burn out/),
  ]);
  expect(analyze(model, { parameters: { beta: 0.1 } }).warnings).toEqual([]);
});

test('so does one that the infection ends', () => {
  const flows = ['S > I: S * I / (S + I) + S * I / 1e4', 'I > S: 0.1 * I', 'I >: 0.1 * I'];
  const { warnings } = analyze(flowModel({ S: 999, I: 1 }, {}, 'I', flows));
  expect(warnings).toEqual([expect.stringMatching(/ends the population of S, I/)]);
});
