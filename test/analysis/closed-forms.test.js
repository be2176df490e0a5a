import { analyze, defineModel, models } from 'epifrac';
import { describe, expect, test } from 'vitest';
import { expectRelative, formulaValue, verdicts } from './checks.js';
import * as cases from './models.js';

const { deaths, flowModel, openSir } = cases;
const INVADED = ['disease-free unstable', 'endemic stable'];

/** Analyses a model, and checks its R0 as a number and as a formula. */
function withR0(model, r0, options) {
  const analysis = analyze(model, options);
  expectRelative(analysis.r0, r0);
  expectRelative(formulaValue(model, analysis, options?.parameters), r0);
  return analysis;
}

describe('closed populations', () => {
  test('SIRS', () => {
    const analysis = withR0(cases.sirs, 2.5);
    expect(verdicts(analysis)).toEqual(INVADED);
    expectRelative(analysis.equilibria[1].state, [400, 600 / 21, 12000 / 21]);
    expectRelative(analysis.outbreakProbability, 1 - 0.4 ** 10);
  });

  test('SEIRD with a count of cases', () => {
    const { diseaseFree, r0Formula, equilibria } = withR0(cases.seird, 3);
    expectRelative(diseaseFree.state, [10000, 0, 0, 0, 0, 0]);
    expect(r0Formula.text).toBe('beta / (gamma + alpha)');
    expect(equilibria).toHaveLength(1);
  });

  test('those who start immune stay so', () => {
    expect(withR0(models.sir, 0.75, { initial: { S: 249, R: 750 } }).equilibria).toMatchObject([
      { stability: 'stable', isolated: false, setAside: 2 },
    ]);
  });

  test('two age groups keep their own totals', () => {
    const { diseaseFree, r0Formula } = withR0(cases.twoAges, (0.8 + Math.sqrt(0.12)) / 0.4);
    expectRelative(diseaseFree.state, [300, 0, 0, 700, 0, 0]);
    expect(r0Formula.text).toBe('(c11 + c22 + sqrt((c11 - c22)^2 + 4 * c12 * c21)) / (2 * gamma)');
  });

  test('an empty group infects nobody', () => {
    withR0(cases.twoAges, 2.5, { initial: { S2: 0 } });
  });

  test('equations, with the force of infection in a definition', () => {
    const model = defineModel({
      compartments: { S: 990, E: 4, I: 6, R: 0 },
      parameters: { beta: 0.3, sigma: 0.2, gamma: 0.1 },
      definitions: { force: 'beta * I / (S + E + I + R)' },
      equations: {
        S: '-force * S',
        E: 'force * S - sigma * E',
        I: 'sigma * E - gamma * I',
        R: 'gamma * I',
      },
      newInfections: { E: 'force * S' },
      infected: ['E', 'I'],
    });
    const { diseaseFree, outbreakProbability } = withR0(model, 3);
    expectRelative(diseaseFree.state, [1000, 0, 0, 0]);
    expectRelative(outbreakProbability, 1 - 3 ** -10);
  });

  test('bacteria in the water are not returned to the people', () => {
    const model = defineModel({
      compartments: { S: 99, I: 1, R: 0, W: 500 },
      equations: {
        S: '-0.001 * S * W',
        I: '0.001 * S * W - 0.2 * I',
        R: '0.2 * I',
        W: '3 * I - 0.5 * W',
      },
      newInfections: { I: '0.001 * S * W' },
      infected: ['I', 'W'],
    });
    expect(withR0(model, 3).diseaseFree.state.S).toBe(100);
  });

  test('with the susceptible eliminated', () => {
    const model = flowModel({ I: 1, R: 50 }, { beta: 0.5 }, 'I', [
      '> I: beta * (1000 - I - R) * I / 1000',
      'I > R: 0.2 * I',
      'R >: 0.01 * R',
    ]);
    expectRelative(withR0(model, 2.5).equilibria[1].state, [600 / 21, 12000 / 21]);
  });

  test('a compartment of 1e-16 of its total keeps its digits', () => {
    const { state } = analyze(cases.leakyVaccine, { parameters: { beta: 2e8 } }).equilibria[1];
    expectRelative(state.V, (0.5 * state.S) / (0.01 + 3e7 * state.I));
    expectRelative(state.S + 0.15 * state.V, 5e-9);
  });

  test('a trace of infection beside busy compartments is no equilibrium', () => {
    const model = flowModel({ S: 1.6e6, V: 0, A: 160, B: 0, C: 0, D: 0, E: 0 }, {}, 'A B C D E', [
      'S > A: 7.67 * S * D / 1.6e6',
      'S > E: 21.3 * S * D / (S + V + A + B + C + D + E)',
      ...[
        ['V', 'S', 0.00345],
        ['A', 'S', 0.718],
        ['B', 'V', 0.431],
        ['C', 'S', 1.23],
        ['D', 'V', 0.0038],
        ['E', 'S', 0.000412],
        ['A', 'B', 0.235],
        ['B', 'C', 0.00394],
        ['C', 'D', 6.76],
        ['D', 'E', 0.17],
        ['S', 'V', 0.00152],
      ].map(([from, to, rate]) => `${from} > ${to}: ${rate} * ${from}`),
    ]);
    expect(verdicts(analyze(model))).toEqual(['disease-free stable']);
  });

  test('twenty equal stages give their repeated eigenvalue exactly', () => {
    expect(verdicts(withR0(cases.staged(20, 0.5), 2.5))).toEqual(INVADED);
    const [{ eigenvalues, stability }] = analyze(cases.staged(20, 0)).equilibria;
    expect(eigenvalues.slice(2)).toEqual(Array(20).fill({ re: -4, im: 0 }));
    expect(stability).toBe('stable');
  });
});

describe('open populations', () => {
  test('a count of deaths does not hide the equilibria', () => {
    const analysis = withR0(cases.counted, 5);
    expect(verdicts(analysis)).toEqual(INVADED);
    expectRelative(analysis.equilibria[1].state, [200, 80, 0]);
    expect(analysis.equilibria[1].drifting).toEqual(['D']);
    expect(analysis.warnings).toEqual([expect.stringMatching(/^D keeps changing/)]);
  });

  test('logistic growth has R0 at its capacity, and an empty state besides', () => {
    const { equilibria } = withR0(cases.logistic, 4);
    expectRelative(
      equilibria.flatMap(({ state }) => [state.S, state.I]),
      [1e6, 0, 0, 0, 25e4, 375e3],
    );
    expect(equilibria.map(({ stability }) => stability)).toEqual([
      'unstable',
      'unstable',
      'stable',
    ]);
  });

  test('the fitter of two strains excludes the other', () => {
    const analysis = withR0(cases.twoStrains, 3);
    expectRelative(analysis.typeReproduction, [3, 2]);
    expect(verdicts(analysis)).toEqual([
      'disease-free unstable',
      'endemic unstable',
      'endemic stable',
    ]);
    expectRelative(analysis.equilibria[1].state, [0.5, 0, 1 / 9]);
    expectRelative(analysis.equilibria[2].state, [1 / 3, 1 / 3, 0]);
  });

  test('hosts and vectors with latent stages', () => {
    const [host, vector] = [(0.2 / 0.20004 / 0.15004) * 0.15 * 3, (0.1 / 0.17 / 0.07) * 0.2];
    const analysis = withR0(cases.dengue, Math.sqrt(host * vector));
    expectRelative(analysis.typeReproduction.Eh, host * vector);
    expect(verdicts(analysis)).toEqual(INVADED);
  });

  test('shedding counts as a new infection unless the flow says otherwise', () => {
    const r0 = (1e4 * 10) / (1e6 * 0.2 * 0.33);
    expect(withR0(cases.cholera(), Math.sqrt(r0)).notes.join()).toMatch(/birth → B/);
    const { equilibria, outbreakProbability } = withR0(cases.cholera(false), r0, {
      initial: { B: 0 },
    });
    expectRelative(equilibria[1].state.I, (1 - 1 / r0) / (0.2 * 1.0001));
    // A case infects a geometric number of others in the end, with the mean 10/0.2 × 0.01/0.33.
    const [shed, infect] = [10 / 0.2, 0.01 / 0.33];
    expectRelative(outbreakProbability, (shed * infect - 1) / (infect * (1 + shed)));
  });

  test('relapse', () => {
    const { r0Formula } = withR0(cases.relapse, (0.4 * 0.15) / (0.1 * 0.65));
    expect(r0Formula.text).toBe('beta * S * (delta + mu) / (100 * mu * (gamma + delta + mu))');
  });

  test('a cycle of three hosts has a cube root', () => {
    const flows = [0, 1, 2].flatMap((k) => [
      `> I${k}: b${k} * I${(k + 1) % 3}`,
      ...deaths(`I${k}`),
    ]);
    withR0(
      flowModel({ I0: 1, I1: 0, I2: 0 }, { b0: 1, b1: 2, b2: 4, mu: 4 }, 'I0 I1 I2', flows),
      0.5,
    );
  });

  test.each([
    ['beta * S * I / (1 + I / 2)', 30 / 7],
    ['if(I > 0, beta * S * I, 0)', 15],
    ['max(0, beta * S * I)', 15],
    ['beta * S * min(I, 5)', 10],
  ])('the incidence %s', (incidence, endemic) => {
    const analysis = withR0(openSir(incidence), 4);
    expect(verdicts(analysis)).toEqual(INVADED);
    expectRelative(analysis.equilibria[1].state.I, endemic);
  });

  test('limited treatment lets the infection persist below R0 = 1', () => {
    const analysis = withR0(openSir('beta * S * I', {}, 'gamma * I + min(2 * I, 1)'), 0.8);
    const roots = [-1, 1].map((sign) => 6.5 + sign * Math.sqrt(32.25));
    expectRelative(
      analysis.equilibria.map(({ state }) => state.I),
      [0, ...roots],
    );
    expect(verdicts(analysis)).toEqual([
      'disease-free stable',
      'endemic unstable',
      'endemic stable',
    ]);
    expect(analysis.warnings.join()).toMatch(/stable although R0 is below 1/);
  });

  test.each([
    { Lambda: 4e4, mu: 4e-5, beta: 3e-10, gamma: 0.1 },
    { Lambda: 0.1, mu: 1e-10, beta: 3e-9, gamma: 1 },
    { Lambda: 1e-13, mu: 1e-10, beta: 1e-6, gamma: 1e-10 },
  ])('extreme scales: %o', (parameters) => {
    const { Lambda, mu, beta, gamma } = parameters;
    const r0 = (beta * Lambda) / (mu * (gamma + mu));
    const analysis = withR0(openSir('beta * S * I', parameters), r0);
    expect(verdicts(analysis)).toEqual(INVADED);
    expectRelative(analysis.equilibria[1].state.I, (mu * (r0 - 1)) / beta);
  });
});

describe('elasticities', () => {
  test('go through the disease-free state', () => {
    expectRelative(analyze(cases.counted).sensitivity, [1, -1.1, 1, -0.9]);
    const { phi, theta } = analyze(cases.leakyVaccine).sensitivity;
    expectRelative([phi, theta], [0.075 / 0.085 - 0.5 / 0.51, 0.01 / 0.085 - 0.01 / 0.51], 1e-8);
  });

  test('go through derived parameters and initial values', () => {
    const parameters = { N: 1000, beta: 3e-4, days: 10, gamma: '1 / days' };
    const model = flowModel({ S: 'N - 1', I: 1 }, parameters, 'I', [
      'S > I: beta * S * I',
      'I >: gamma * I',
    ]);
    expectRelative(analyze(model).sensitivity, [1, 1, 1, -1]);
    expectRelative(analyze(model, { parameters: { gamma: 0.2 } }).sensitivity, [1, 1, 0, -1]);
  });

  test('are left out where R0 has a kink or a jump', () => {
    const tie = analyze(cases.twoStrains, { parameters: { beta2: 0.6, gamma2: 0.1 } });
    expect(Object.keys(tie.sensitivity)).toEqual(['mu']);
    expect(tie.warnings.join()).toMatch(/routes of infection tie/);
    expect(analyze(openSir('beta * S * I^p', { p: 1 })).sensitivity).not.toHaveProperty('p');
  });
});

test('names that are special in JavaScript', () => {
  const model = defineModel(
    JSON.parse(`{ "compartments": { "constructor": 9, "__proto__": 1 }, "parameters": { "β": 0.2, "valueOf": 1 },
      "flows": [{ "from": "constructor", "to": "__proto__", "rate": "β * constructor * __proto__" },
        { "from": "__proto__", "to": "constructor", "rate": "valueOf * __proto__" }], "infected": ["__proto__"] }`),
  );
  const { typeReproduction, sensitivity, equilibria, r0Formula } = analyze(model);
  expect(Object.entries(typeReproduction)).toEqual([['__proto__', 2]]);
  expectRelative(sensitivity, [1, -1]);
  expectRelative(equilibria[1].state, [5, 5]);
  expect(r0Formula.text).toBe('β * constructor / valueOf');
});

describe('the edges of R0', () => {
  const sir = (...flows) =>
    flowModel({ S: 999, I: 1, R: 0, C: 0 }, { beta: 0.0003, gamma: 0.1 }, 'I C', [
      'S > I: beta * S * I',
      'I > R: gamma * I',
      ...flows,
    ]);

  test('an infected compartment that infects nobody and never empties is left out', () => {
    const { notes, outbreakProbability, nextGeneration } = withR0(sir('I > C: 0.05 * I'), 2);
    expect(notes.join()).toMatch(/R0 leaves out C/);
    expect(nextGeneration.compartments).toEqual(['I']);
    expectRelative(outbreakProbability, 0.5);
    withR0(sir('> C: beta * S * I'), 3, { initial: { C: 500 } });
  });

  test('but not if it infects, or multiplies', () => {
    for (const flow of ['S > I: S * C', { to: 'C', rate: 'C', infection: false }])
      expect(analyze(sir('I > C: I', flow)).warnings[0]).toMatch(/C would never empty/);
  });

  test.each([1.001, 1.01, 1.1, 1.5])('incidence in I^%d adds nothing to R0', (p) => {
    expect(analyze(openSir('30 * I^p * S', { p })).r0).toBe(0);
    expectRelative(analyze(openSir('beta * S * (I + I^p)', { p })).r0, 4, 1e-9);
  });

  test.each([0.99, 0.999])('incidence in I^%d has no R0', (p) => {
    expect(analyze(openSir('30 * I^p * S', { p })).warnings[0]).toMatch(/no finite slope/);
  });

  test('a slow recovery keeps its digits beside fast infection', () => {
    withR0(openSir('beta * S * I', { beta: 1, gamma: 0, mu: 1e-9, Lambda: 1e-7 }), 1e11);
  });

  test('an R0 of 1 but for rounding is not below 1', () => {
    const parameters = { beta: (0.51 / (0.01 + 0.15 * 0.5)) * (1 - 4e-16) };
    expect(analyze(cases.leakyVaccine, { parameters }).warnings.join()).not.toMatch(/below 1/);
  });
});
