// Models whose initial state is far from the disease-free one.
import { analyze, models } from 'epifrac';
import { expect, test } from 'vitest';
import { expectWithin } from '../support/checks.js';
import { expectRelative } from './checks.js';
import { deaths, flowModel } from './models.js';

const sirv = (S, parameters, flows = []) =>
  flowModel(
    { S, V: 999 - S, I: 1, R: 0 },
    { nu: 0, omega: 0, ...parameters },
    'I',
    [
      'S > V: nu * S',
      'V > S: omega * V',
      'S > I: 0.5 * S * I / N',
      'V > I: 0.05 * V * I / N',
      'I > R: 0.1 * I',
      ...flows,
    ],
    { definitions: { N: 'S + V + I + R' } },
  );

/** Kendall's chance that one case has a line at time T, 1 / (1 + ∫ γ e^ρ dt) with ρ = ∫ (γ − β(t)) dt. */
function kendall(susceptible, T) {
  let [rho, integral] = [0, 0];
  for (let h = 0.01, t = h / 2; t < T; t += h) {
    const step = h * (0.05 - 0.45 * susceptible(t));
    integral += h * 0.1 * Math.exp(rho + step / 2);
    rho += step;
  }
  return 1 / (1 + integral);
}

test('slow vaccination does not hide the first epidemic', () => {
  const { r0, warnings, outbreakProbability } = analyze(sirv(999, { nu: 0.001 }));
  expectRelative(r0, 0.5);
  expect(warnings[0]).toMatch(/^At the start the reproduction number is 5,/);
  expectWithin(
    outbreakProbability,
    kendall((t) => Math.exp(-0.001 * t), 200),
    1e-3,
  );
});

test('nor do slow births and deaths', () => {
  const model = sirv(999, { nu: 0.01 }, ['> S: 0.1', ...deaths('S V I R', 1e-4)]);
  expect(analyze(model).warnings[0]).toMatch(/number is 4.995,/);
});

test.each([0.001, 0.01, 0.1])('immunity that wanes at the rate %d lowers the chance', (omega) => {
  const { r0, warnings, outbreakProbability } = analyze(sirv(0, { omega }));
  expectRelative(r0, 5);
  const expected = kendall((t) => 1 - Math.exp(-omega * t), 1000);
  expectWithin(outbreakProbability, expected, 3e-3);
  expect(warnings.some((it) => /number is 0.5,/.test(it))).toBe(omega < 0.1);
});

test('fast vaccination leaves no outbreak, or one that is neither minor nor major', () => {
  expect(analyze(sirv(999, { nu: 2 })).outbreakProbability).toBe(0);
  const { outbreakProbability, notes } = analyze(sirv(999, { nu: 0.1 }));
  expect(outbreakProbability).toBeNull();
  expect(notes.join()).toMatch(/depends on what counts as major/);
});

test('a population that is all vaccinated in the end still has its number at the start', () => {
  const flows = ['S > V: 0.001 * S', 'S > I: S * I / 2000', 'I >: 0.1 * I'];
  const { r0, warnings } = analyze(flowModel({ S: 999, V: 0, I: 1 }, {}, 'I', flows));
  expect(r0).toBeNull();
  expect(warnings[0]).toMatch(/At the start the reproduction number is 5\./);
});

test('cases that are no few leave the chance of a model below R0 = 1 at 0', () => {
  expect(analyze(models.mseicr).outbreakProbability).toBe(0);
});

test.each([
  [3, 0.001, true],
  [80, 0.001, true],
  [80, 1e-6, false],
])('%d groups that are vaccinated at the rate %d', (groups, nu, warns) => {
  const flows = [
    'S > V: nu * S',
    'V > S: 1e-5 * V',
    'S > I: S * sum(I) / sum(S + V + I)',
    'I >: I / 5',
  ];
  const model = flowModel({ S: 999, V: 0, I: 1 }, { nu }, 'I', flows, {
    strata: { group: groups },
  });
  expect(/^At the start the reproduction number is 5,/.test(analyze(model).warnings[0])).toBe(
    warns,
  );
});

test.each(Object.keys(models))('%s has no warning of its start', (name) => {
  expect(analyze(models[name]).warnings.join()).not.toMatch(/At the start/);
});

const chronic = (C, incidence = 'b * S * I / (S + I + C + R)', flows = [], rest = {}) =>
  flowModel(
    { S: 999, I: 1, C, R: 0 },
    { b: 0.3, h: 0.1 },
    'I C',
    [`S > I: ${incidence}`, 'I > R: 0.1 * I', 'I > C: 0.02 * I', ...flows],
    rest,
  );

test.each([500, 2000])('%d cases in a dead end stay there', (C) => {
  const { r0, diseaseFree, outbreakProbability, notes } = analyze(chronic(C));
  const expected = 2500 / (1000 + C);
  expectRelative([r0, outbreakProbability], [expected, Math.max(0, 1 - 1 / expected)]);
  expectRelative(diseaseFree.state, [1000, 0, C, 0]);
  expect(notes.join()).toMatch(/cases in C can never infect again/);
  const seasonal = chronic(C, 'b * (1 + cos(2 * pi * t)) * S * I / (S + I + C + R)');
  expectRelative(analyze(seasonal, { season: 1 }).r0, expected, 1e-6);
});

test('so they do under a contact matrix', () => {
  const M = { by: ['age', 'age'], values: Array(10).fill(Array(10).fill(0.1)) };
  const rest = { strata: { age: 10 }, parameters: { b: 0.3, M } };
  const model = chronic(2000, 'b * S / (S + I + C + R) * mix(M, I)', [], rest);
  expectRelative(analyze(model).r0, 2.5 / 3);
});

test('cases that infect nobody go where they are bound, and those that can relapse are returned', () => {
  const { r0, sensitivity } = analyze(chronic(2000, undefined, ['C > R: h * C', 'C >: 0.1 * C']));
  // The share h / (h + 0.1) of them survives.
  expectRelative([r0, sensitivity.h], [1.25, -0.25]);
  expectRelative(analyze(chronic(2000, undefined, ['C > I: h * C'])).r0, 3);
});
