// Reads formulas back through the model language, and compares them with the numerical analysis.
import { analyze, defineModel, simulate } from 'epifrac';
import katex from 'katex';
import { expect } from 'vitest';

/** The values of formulas at some parameters, which may include further names such as compartments. */
export function valuesOf(model, { where }, formulas, overrides = {}) {
  if (formulas.length === 0) return [];
  const subterms = Object.entries(where).map(([name, { text }]) => [name, text]);
  const names = formulas.map((_, k) => `value_${k}_`);
  const byName = (values) => Object.fromEntries(names.map((name, k) => [name, values[k]]));
  const holder = defineModel({
    compartments: byName(formulas.map(({ text }) => text)),
    parameters: { ...model.parameters, ...Object.fromEntries(subterms), ...overrides },
    equations: byName(names.map(() => 0)),
  });
  const { series } = simulate(holder, { until: 1, points: 2 });
  return names.map((name) => series[name][0]);
}

export function expectClose(values, expected, tolerance = 1e-8) {
  const size = Math.max(...expected.map(Math.abs));
  expect(values.length).toBe(expected.length);
  values.forEach((value, i) => {
    const allowed = tolerance * Math.abs(expected[i]) + 1e-13 * size;
    expect(Math.abs(value - expected[i]), `${values} for ${expected}`).toBeLessThanOrEqual(allowed);
  });
}

const times = (p, q) =>
  Array.from({ length: p.length + q.length - 1 }, (_, k) =>
    q.reduce((sum, c, j) => sum + c * (p[k - j] ?? 0), 0),
  );

/** Checks every formula against a new analysis at other parameters. */
export function expectFormulasHold(model, symbolic, parameters = {}, options = {}) {
  const numbers = analyze(model, { ...options, parameters });
  const values = (formulas, more) =>
    valuesOf(model, symbolic, formulas, { ...parameters, ...more });
  const { r0, diseaseFree, endemic, endemicPolynomial, force, jacobian } = symbolic;
  if (r0) expectClose(values([r0]), [numbers.r0]);
  for (const key of ['F', 'V'])
    if (symbolic[key])
      expectClose(values(symbolic[key].flat()), numbers.nextGeneration[key].flat());
  if (diseaseFree)
    expectClose(values(Object.values(diseaseFree)), Object.values(numbers.diseaseFree.state));
  const found = numbers.equilibria.filter(({ kind, isolated }) => kind === 'endemic' && isolated);
  if (endemic) {
    const state = values(Object.values(endemic));
    const exists =
      state.every((x) => x >= 0) && model.infected.some((name) => values([endemic[name]])[0] > 0);
    expect(found.length).toBe(Number(exists));
    if (exists) expectClose(state, Object.values(found[0].state));
  }
  for (const { state } of endemicPolynomial ? found : []) {
    const [root] = values([force.rate], state);
    const terms = values(endemicPolynomial).map((c, k, all) => c * root ** (all.length - 1 - k));
    const size = Math.max(...terms.map(Math.abs));
    expect(Math.abs(terms.reduce((a, b) => a + b))).toBeLessThan(1e-8 * size);
    expectClose(values(Object.values(force.state), { [force.name]: root }), Object.values(state));
  }
  for (const { state, jacobian: slopes } of jacobian ? found : [])
    expectClose(values(jacobian.flat(), state), slopes.flat());
  const equilibria = { diseaseFree: numbers.equilibria[0], endemic: found[0] };
  for (const [kind, equilibrium] of Object.entries(equilibria)) {
    const [polynomial, conditions] = [symbolic.characteristic[kind], symbolic.conditions[kind]];
    if (!polynomial || !equilibrium) continue;
    const flat = values(polynomial.factors.flat());
    const expanded = polynomial.factors.map(({ length }) => flat.splice(0, length)).reduce(times);
    expectClose(expanded, equilibrium.characteristicPolynomial, 1e-7);
    const whole = values([polynomial], { [polynomial.variable]: 10 });
    expectClose(whole, [expanded.reduce((sum, c) => 10 * sum + c)]);
    if (conditions)
      expect(values(conditions).every(Boolean)).toBe(
        equilibrium.eigenvalues.every(({ re }) => re <= 0),
      );
  }
}

/** Every formula in a result. */
export const formulasIn = (part) =>
  part && typeof part === 'object'
    ? [
        ...(typeof part.latex === 'string' ? [part] : []),
        ...Object.values(part).flatMap(formulasIn),
      ]
    : [];

export function expectTypeset(symbolic) {
  for (const { latex, symbol = '' } of formulasIn(symbolic))
    katex.renderToString(`${symbol} ${latex}`, { strict: 'error' });
}
