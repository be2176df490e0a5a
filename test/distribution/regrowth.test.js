import { persistence } from 'epifrac';
import { expect, it } from 'vitest';
import { expectWithin } from '../support/checks.js';

/** From 2, by the recursion τ(i) = (1 + b(i) τ(i + 1)) / d(i) for the time from i to i − 1. */
function meanTime(birth, death) {
  let [step, total] = [0, 0];
  for (let i = 20_000; i > 0; i--) {
    step = (1 + birth(i) * step) / death(i);
    if (i <= 2) total += step;
  }
  return total;
}

const TREATMENT = [
  { to: 'X', rate: 'X * max(0, 1 - X / 2000)' },
  { from: 'X', rate: '0.3 * X + min(2 * X, 100)' },
];
const ALLEE = [
  { to: 'X', rate: 'X * (0.5 + 3 * X^2 / (X^2 + 200^2))' },
  { from: 'X', rate: 'X * (1 + X / 500)' },
];

it.each([
  [TREATMENT, (x) => x * Math.max(0, 1 - x / 2000), (x) => 0.3 * x + Math.min(2 * x, 100)],
  [ALLEE, (x) => x * (0.5 + (3 * x * x) / (x * x + 4e4)), (x) => x * (1 + x / 500)],
])('finds a distant state in which the chain lasts', (flows, birth, death) => {
  const { log10MeanTime } = persistence({ compartments: { X: 2 }, flows });
  expectWithin(log10MeanTime, Math.log10(meanTime(birth, death)), 1e-7);
});

it('warns of one in a model of several compartments', () => {
  const flows = [...ALLEE, { from: 'Y', rate: 'Y' }];
  const { warnings } = persistence({ compartments: { X: 2, Y: 1 }, flows });
  expect(warnings.join()).toMatch(/may grow again near X = /);
});
