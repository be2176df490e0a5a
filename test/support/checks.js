import { expect } from 'vitest';

/** The state at a run's horizon, in the model's order. */
export const finalState = (run) => Object.values(run.series).map((series) => series.at(-1));

/** The largest difference between two lists of the same length; NaN if either holds one. */
export function distance(actual, expected) {
  expect(actual.length).toBe(expected.length);
  let largest = 0;
  for (let i = 0; i < actual.length; i++)
    largest = Math.max(largest, Math.abs(actual[i] - expected[i]));
  return largest;
}

export const magnitude = (values) => values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);

export function expectWithin(actual, expected, tolerance) {
  const lists = typeof expected === 'number' ? [[actual], [expected]] : [actual, expected];
  expect(distance(...lists), `${String(actual).slice(0, 200)}`).toBeLessThanOrEqual(tolerance);
}

/** The largest difference between two runs, as a share of the second one's largest value. */
export function relativeDistance(run, reference) {
  const names = Object.keys(reference.series);
  const scale = magnitude(names.map((name) => magnitude(reference.series[name])));
  return (
    magnitude(names.map((name) => distance(run.series[name], reference.series[name]))) /
    (scale || 1)
  );
}

/** Checks that `action` throws an EpifracError with this code and message, and returns the error. */
export function expectError(action, code, message = /./) {
  let error;
  try {
    action();
  } catch (caught) {
    error = caught;
  }
  expect(error?.name, error?.stack).toBe('EpifracError');
  expect(error.message).toMatch(message);
  expect(error.code, error.message).toBe(code);
  return error;
}
