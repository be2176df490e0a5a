import { expect } from 'vitest';
import { defineModel, simulate } from 'epifrac';

/** Checks numbers to a share of their own size. A 0 must be exact. */
export function expectRelative(actual, expected, tolerance = 1e-10) {
  const [values, wanted] = [actual, expected].map((x) =>
    typeof x === 'object' && x ? Object.values(x) : [x],
  );
  expect(values.length, `${values}`).toBe(wanted.length);
  wanted.forEach((x, i) => {
    expect(values[i]).toBeTypeOf('number');
    expect(Math.abs(values[i] - x), `${values} for ${wanted}`).toBeLessThanOrEqual(
      tolerance * Math.abs(x),
    );
  });
}

/** The value of `r0Formula`, read back as an expression of the model language. */
export function formulaValue(model, { r0Formula, diseaseFree }, overrides = {}) {
  const parameters = { ...model.parameters, ...overrides, ...diseaseFree.state };
  const holder = defineModel({
    compartments: { value_: r0Formula.text },
    parameters,
    equations: { value_: 0 },
  });
  return simulate(holder, { until: 1, points: 2 }).series.value_[0];
}

export const verdicts = ({ equilibria }) =>
  equilibria.map(({ kind, stability }) => `${kind} ${stability}`);
