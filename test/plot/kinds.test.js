import {
  analyze,
  bifurcation,
  deriveSde,
  distribution,
  models,
  persistence,
  simulate,
  sweep,
  threshold,
} from 'epifrac';
import { plot } from 'epifrac/plot';
import { expect, it } from 'vitest';
import { expectError } from '../support/checks.js';

const { sis } = models;

it.each([
  ['simulation', () => simulate(sis)],
  ['distribution', () => distribution(sis, { until: 1, points: 3 })],
  ['persistence', () => persistence(sis)],
  ['sweep', () => sweep(sis, { vary: { beta: [1, 2] }, measure: ['r0'] })],
  ['analysis', () => analyze(sis)],
  ['bifurcation', () => bifurcation(sis, { parameter: 'beta' })],
  ['threshold', () => threshold(sis, { parameter: 'beta' })],
])('draws the same %s if it was saved without "kind" and "events"', async (kind, make) => {
  const result = await make();
  expect(result.kind).toBe(kind);
  const saved = JSON.stringify(result, (_, x) => (ArrayBuffer.isView(x) ? [...x] : x));
  expect(plot({ ...JSON.parse(saved), kind: undefined, events: undefined })).toBe(plot(result));
});

it('goes by the kind, and refuses a result that is not whole or has no figure', () => {
  const found = threshold(sis, { parameter: 'beta' });
  expect(plot({ ...analyze(sis), ...found })).toBe(plot(found));
  for (const result of [{ kind: 'analysis' }, deriveSde(sis)])
    expectError(() => plot(result), 'invalid-option', /nothing to plot/);
});
