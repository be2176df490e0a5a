// Small models, and plain dense versions of the computations on their chains.
import { defineModel } from 'epifrac';
import { Matrix } from 'ml-matrix';

export const sum = (values) => values.reduce((a, b) => a + b, 0);

export const birthDeath = (birth, death, X, more = {}) =>
  defineModel({
    compartments: { X },
    flows: [
      { to: 'X', rate: birth },
      { from: 'X', rate: death },
    ],
    until: 10,
    ...more,
  });

/** S → I → R → S, or with `wane` 0 SIR. */
export const sirs = (N, { beta = 1, wane = 0.5 } = {}) =>
  defineModel({
    compartments: { S: N - 2, I: 2, R: 0 },
    flows: [
      { from: 'S', to: 'I', rate: `${beta} * S * I / ${N}` },
      { from: 'I', to: 'R', rate: '0.25 * I' },
      { from: 'R', to: 'S', rate: `${wane} * R` },
    ],
    infected: ['I'],
    until: 20,
  });

/** Each of N people leaves A for B at the rate `leave`, and comes back at the rate `back`. */
export const switching = (N, leave, back, more = {}) =>
  defineModel({
    compartments: { A: N, B: 0 },
    flows: [
      { from: 'A', to: 'B', rate: leave },
      { from: 'B', to: 'A', rate: back },
    ],
    until: 10,
    ...more,
  });

const logFactorial = (n) => sum(Array.from({ length: n }, (_, i) => Math.log(i + 1)));

export const poisson = (mean) => (k) => Math.exp(k * Math.log(mean) - mean - logFactorial(k));

export const binomial = (n, p) => (k) =>
  Math.exp(logFactorial(n) - logFactorial(k) - logFactorial(n - k)) * p ** k * (1 - p) ** (n - k);

export function dense({ size, rows, columns, values }) {
  const matrix = Matrix.zeros(size, size);
  values.forEach((value, k) => matrix.set(rows[k], columns[k], value));
  return matrix;
}

/** exp(t Q), by a Taylor series and repeated squaring. */
export function exponential(generator, t) {
  const halvings = Math.max(0, Math.ceil(Math.log2(-8 * t * generator.min())));
  const small = Matrix.mul(generator, t / 2 ** halvings);
  let result = Matrix.eye(generator.rows);
  for (let k = 14; k > 0; k--) result = small.mmul(result).div(k).add(Matrix.eye(generator.rows));
  for (let k = 0; k < halvings; k++) result = result.mmul(result);
  return result;
}
