import { defineModel, fit, models, simulate } from 'epifrac';
import seedrandom from 'seedrandom';
import { expect } from 'vitest';
import { expectError } from '../support/checks.js';

// British Medical Journal, 4 March 1978, as read off by De Vries et al. (2006).
export const IN_BED = [3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4];
export const FLU = { day: IN_BED.map((_, i) => i + 1), in_bed: IN_BED };
export const FLU_FIT = {
  observe: { in_bed: 'I' },
  estimate: ['beta', 'gamma'],
  initial: { S: 762 },
};

/** `count` times, `step` apart, from `step` on. */
export const every = (step, count) => Array.from({ length: count }, (_, i) => (i + 1) * step);

/** Seeded draws from the distributions that the losses stand for. */
export function noise(seed) {
  const random = seedrandom(String(seed));
  const exponential = () => -Math.log(1 - random());
  const normal = () => Math.sqrt(2 * exponential()) * Math.cos(2 * Math.PI * random());
  const poisson = (mean) => {
    let count = 0;
    for (let time = exponential(); time < mean; time += exponential()) count++;
    return count;
  };
  const gamma = (shape) => every(1, shape).reduce((total) => total + exponential(), 0);
  return { normal, poisson, negativeBinomial: (mean, k) => poisson((mean * gamma(k)) / k) };
}

export const expectRelative = (actual, expected, tolerance) =>
  expect(Math.abs(actual / expected - 1), `${actual} for ${expected}`).toBeLessThan(tolerance);

/** Like `expectError`, for a promise. */
export async function expectRejection(promise, code, message) {
  const error = await promise.then(
    () => undefined,
    (caught) => caught,
  );
  return expectError(
    () => {
      throw error;
    },
    code,
    message,
  );
}

export const fitFlu = (options) => fit(models.sir, FLU, { ...FLU_FIT, ...options });
export const valuesOf = ({ estimates }) => Object.values(estimates).map(({ value }) => value);

/** A table of one compartment of a run, with normal noise. */
export function synthetic(model, options, compartment, deviation = 0, seed = 1) {
  const { normal } = noise(seed);
  const { t, series } = simulate(model, options);
  return { t, y: series[compartment].map((value) => value + deviation * normal()) };
}

export const decay = defineModel({
  compartments: { A: 'dose', B: 0 },
  parameters: { halfLife: 1, dose: 50, k: 'log(2) / halfLife' },
  flows: [{ name: 'loss', from: 'A', to: 'B', rate: 'k * A' }],
});
