import fc from 'fast-check';
import { expect, it } from 'vitest';
import { defineModel, simulate } from '../../src/index.ts';
import { randomPair } from '../support/strata.js';

it.each([
  ['order 1', { rtol: 1e-10 }, 1e-8],
  ['order 0.7', { order: 0.7, rtol: 1e-9 }, 1e-7],
  ['mixed orders', { order: { I: 0.8 }, step: 0.25 }, 1e-11],
  ['a stiff method', { method: 'stiff', rtol: 1e-9 }, 1e-7],
])('a random stratified model equals its twin in scalars, at %s', (_, options, tolerance) => {
  const check = ({ stratified, twin, names }) => {
    const cases = twin.infected.filter((name) => name !== 'W');
    const order = options.order?.I ? Object.fromEntries(cases.map((I) => [I, 0.8])) : options.order;
    const run = simulate(defineModel(stratified), { ...options, points: 5 }).series;
    const expected = simulate(defineModel(twin), { ...options, order, points: 5 }).series;
    expect(Object.keys(run).sort()).toEqual([...names.keys(), 'S', 'I', 'R'].sort());
    for (let k = 0; k < 5; k++) {
      for (const [cell, name] of names)
        expect(Math.abs(run[cell][k] - expected[name][k])).toBeLessThan(tolerance * 1000);
      const total = cases.reduce((sum, name) => sum + expected[name][k], 0);
      expect(Math.abs(run.I[k] - total)).toBeLessThan(tolerance * 1000 * cases.length);
    }
  };
  fc.assert(fc.property(randomPair, check), { numRuns: 20 });
});
