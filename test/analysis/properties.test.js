import { analyze, simulate } from 'epifrac';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { distance, finalState, magnitude } from '../support/checks.js';
import { between } from '../support/random-models.js';
import { expectRelative, formulaValue } from './checks.js';
import { deaths, flowModel, leakyVaccine } from './models.js';

const runs = (numRuns) => ({ numRuns: numRuns * Number(process.env.RUNS ?? 1) });

/** Up to three uninfected and four infected compartments, open or closed, at any scale. */
const randomEpidemic = fc
  .tuple(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 1, max: 4 }))
  .chain(([healthy, ill]) => {
    const [S, I] = [
      ['S', healthy],
      ['I', ill],
    ].map(([letter, n]) => Array.from({ length: n }, (_, k) => letter + k));
    const [anyS, anyI] = [S, I].map((names) => fc.constantFrom(...names));
    const move = (from, to) => fc.tuple(from, to, between(0.05, 1));
    const incidence = fc.constantFrom('size', 'N', '(size + 3 * I0)');
    return fc.record({
      S: fc.constant(S),
      I: fc.constant(I),
      infections: fc.array(fc.tuple(anyS, anyI, anyI, between(0.1, 6), incidence), {
        minLength: 1,
        maxLength: 4,
      }),
      moves: fc.array(fc.oneof(move(anyS, anyS), move(anyI, anyI), move(anyI, anyS)), {
        maxLength: 6,
      }),
      size: fc.constantFrom(1, 1000, 1e9),
      mu: fc.constantFrom(0, 0.02, 0.3),
    });
  })
  .map(({ S, I, infections, moves, size, mu }) => {
    const parameters = { size, mu };
    const rate = (value) => {
      const name = `k${Object.keys(parameters).length}`;
      parameters[name] = value;
      return name;
    };
    const all = [...S, ...I];
    const flows = [
      '> S0: mu * size',
      ...deaths(all.join(' ')),
      ...infections.map(
        ([s, to, by, k, over]) => `${s} > ${to}: ${rate(k)} * ${s} * ${by} / ${over}`,
      ),
      ...moves
        .filter(([from, to]) => from !== to)
        .map(([from, to, k]) => `${from} > ${to}: ${rate(k)} * ${from}`),
      ...all.slice(1).map((name, k) => `${name} > S0: ${rate(0.2 + 0.13 * k)} * ${name}`),
    ];
    const start = Object.fromEntries(all.map((name) => [name, size / all.length]));
    return flowModel(start, parameters, I.join(' '), flows, {
      definitions: { N: all.join(' + ') },
    });
  });

test('R0 is below 1 exactly when the disease-free state is stable', () => {
  const check = (model) => {
    const { r0, equilibria } = analyze(model);
    fc.pre(Math.abs(r0 - 1) > 1e-9);
    expect(equilibria[0].stability).toBe(r0 < 1 ? 'stable' : 'unstable');
    if (r0 > 1) expect(equilibria.some(({ kind }) => kind === 'endemic')).toBe(true);
  };
  fc.assert(fc.property(randomEpidemic, check), runs(60));
});

test("Routh's changes of sign count the eigenvalues with a positive real part", () => {
  const check = (model) => {
    for (const { routh, eigenvalues, jacobian, characteristicPolynomial } of analyze(model)
      .equilibria) {
      expect(routh.signChanges).toBe(eigenvalues.filter(({ re }) => re > 0).length);
      const expected = leVerrier(jacobian);
      expect(distance(characteristicPolynomial, expected)).toBeLessThan(1e-9 * magnitude(expected));
    }
  };
  fc.assert(fc.property(randomEpidemic, check), runs(40));
});

/** The characteristic polynomial from traces of powers, without any eigenvalue. */
function leVerrier(a) {
  const coefficients = [1];
  let m = a.map((row) => row.map(() => 0));
  for (let k = 1; k <= a.length; k++) {
    const shifted = m.map((row, i) => row.map((x, j) => x + (i === j ? coefficients[k - 1] : 0)));
    m = a.map((row) => row.map((_, j) => row.reduce((sum, x, l) => sum + x * shifted[l][j], 0)));
    coefficients.push(-m.reduce((sum, row, i) => sum + row[i], 0) / k);
  }
  return coefficients;
}

test('a run that starts near a stable equilibrium approaches it', () => {
  const check = (model, order) => {
    const { equilibria } = analyze(model, { order });
    for (const { state, stability, isolated } of equilibria) {
      if (stability !== 'stable' || !isolated) continue;
      const target = Object.values(state);
      const mean = target.reduce((a, b) => a + b) / target.length;
      const start = target.map(
        (x, i) => x + 1e-3 * (mean - x + (i === 0 ? -0.5 : 0.5 / (target.length - 1)) * mean),
      );
      const initial = Object.fromEntries(Object.keys(state).map((name, i) => [name, start[i]]));
      const end = finalState(simulate(model, { initial, order, times: [1e8] }));
      expect(distance(end, target)).toBeLessThan(1e-5 * mean);
    }
  };
  fc.assert(fc.property(randomEpidemic, fc.constantFrom(1, 0.8), check), runs(25));
});

test('the formula gives R0, also at other parameters, and its slopes are the elasticities', () => {
  let formulas = 0;
  const check = (model, choice) => {
    const analysis = analyze(model);
    const names = Object.keys(model.parameters).filter((name) => name !== 'size');
    const name = names[choice % names.length];
    const [up, down] = [1 + 1e-5, 1 - 1e-5].map((factor) => {
      const parameters = { [name]: model.parameters[name].value * factor };
      return { ...analyze(model, { parameters }), parameters };
    });
    if (name in analysis.sensitivity) {
      expect(analysis.sensitivity[name]).toBeCloseTo((up.r0 - down.r0) / (2e-5 * analysis.r0), 6);
    }
    if (!analysis.r0Formula) return;
    formulas++;
    expectRelative(formulaValue(model, analysis), analysis.r0);
    expectRelative(
      formulaValue(model, { ...up, r0Formula: analysis.r0Formula }, up.parameters),
      up.r0,
    );
  };
  fc.assert(fc.property(randomEpidemic, fc.nat(), check), runs(30));
  expect(formulas).toBeGreaterThan(24);
});

test('the search finds both roots of a backward bifurcation, at any scale', () => {
  const check = (beta, phi, theta, sigma, N) => {
    // The endemic I / N solve a x² + b x + c = 0, with γ = 1.
    const a = sigma * beta ** 2;
    const b = beta * (theta + sigma * phi + sigma - sigma * beta);
    const c = theta + phi - beta * (theta + sigma * phi);
    const D = b * b - 4 * a * c;
    fc.pre(Math.abs(D) > 1e-9 && Math.abs(c) > 1e-9);
    const roots = [-1, 1]
      .map((sign) => (N * (-b + sign * Math.sqrt(D))) / (2 * a))
      .filter((x) => x > 0);
    const { equilibria } = analyze(leakyVaccine, {
      parameters: { beta: beta / N, phi, theta, sigma },
      initial: { S: N, I: 0 },
    });
    expectRelative(
      equilibria.slice(1).map(({ state }) => state.I),
      roots,
      1e-8,
    );
  };
  const scale = fc.constantFrom(1e-3, 1, 1e9);
  fc.assert(
    fc.property(
      between(2, 8),
      between(0.1, 1),
      between(0.001, 0.03),
      between(0.05, 0.25),
      scale,
      check,
    ),
    runs(100),
  );
});
