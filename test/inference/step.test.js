import { expect, it } from 'vitest';
import { dampedSteps } from '../../src/inference/fit/step.ts';
import { expectWithin } from '../support/checks.js';

const scaled = (size, values) => Float64Array.from(values, (value) => size * value);

// The line a + bt through (0, 1), (1, 3) and (2, 5), from a = b = 0: JᵀJ = [3 3; 3 5], −Jᵀr = [9, 13].
it.each([1, 1e-150, 1e150])('solves the damped normal equations in units of %d', (size) => {
  const columns = [scaled(size, [1, 1, 1]), scaled(size, [0, 1, 2])];
  const stepAt = dampedSteps(columns, scaled(size, [-1, -3, -5]));
  expectWithin(stepAt(1), [51 / 71, 77 / 71], 1e-14);
  expectWithin(stepAt(0), [1, 2], 1e-14);
});

it('needs damping for equal columns, and then shares the step between them', () => {
  const stepAt = dampedSteps([Float64Array.of(1), Float64Array.of(1)], Float64Array.of(-3));
  expect(stepAt(0)).toBeUndefined();
  expectWithin(stepAt(1), [1, 1], 1e-14);
});
