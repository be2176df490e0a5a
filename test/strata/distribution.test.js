import { defineModel, deriveSde, distribution, generatorMatrix, persistence } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectError, expectWithin } from '../support/checks.js';
import { range } from '../support/strata.js';
import { split, twin } from './two-groups.js';

/** SIS among people who are each a group. All meet all alike, so the total is a chain of its own. */
const household = (n) =>
  defineModel({
    strata: { person: n },
    compartments: { S: '1 - I0', I: 'I0' },
    parameters: {
      I0: { by: 'person', entries: [[0, 1]] },
      C: { by: ['person', 'person'], values: range(n).map(() => range(n).map(() => 0.2)) },
    },
    flows: [
      { from: 'S', to: 'I', rate: 'S * mix(C, I)' },
      { from: 'I', to: 'S', rate: 'I' },
    ],
    infected: ['I'],
  });
const pooled = (n) =>
  defineModel({
    compartments: { S: n - 1, I: 1 },
    flows: [
      { from: 'S', to: 'I', rate: '0.2 * S * I' },
      { from: 'I', to: 'S', rate: 'I' },
    ],
    infected: ['I'],
  });

describe('the exact distribution of a stratified model', () => {
  it.each([3, 9])('has the totals of the pooled chain, in %i groups', (n) => {
    const [result, expected] = [household(n), pooled(n)].map((it) =>
      distribution(it, { times: [1, 4] }),
    );
    for (const key of ['mean', 'sd']) expectWithin(result[key].I, expected[key].I, 1e-9);
    expectWithin(result.extinct, expected.extinct, 1e-9);
    expect(result).toMatchObject({ infected: ['I'], by: { I: ['person'] } });
    expect(Object.keys(result.states)).toEqual(Object.keys(result.mean));
    const [lasting, reference] = [household(n), pooled(n)].map((it) => persistence(it));
    expectWithin(lasting.meanTime, reference.meanTime, 1e-9);
    expectWithin(lasting.quasiStationary.sd.I, reference.quasiStationary.sd.I, 1e-7);
  });

  it('has the cells and the generator of its twin, within maxCounts by name or by pick', () => {
    const options = { initial: { S: [3, 4] }, maxCounts: { 'I[5+]': 4, I: 2 } };
    const same = { initial: { Sa: 3, Sb: 4 }, maxCounts: { Ia: 2, Ib: 4 } };
    const [result, expected] = [
      [split, options],
      [twin, same],
    ].map(([model, it]) => distribution(model, { ...it, times: [5] }));
    expectWithin(result.mean['I[5+]'], expected.mean.Ib, 1e-12);
    expectWithin(result.lost, expected.lost, 1e-12);
    expectWithin(generatorMatrix(split, options).values, generatorMatrix(twin, same).values, 1e-12);
  });

  it('follows the Fokker–Planck equation of its twin', () => {
    const flows = (X) => [
      { to: X, rate: 20 },
      { from: X, rate: X },
    ];
    const options = { method: 'fokker-planck', times: [1] };
    const cells = distribution(
      defineModel({ strata: { g: 1 }, compartments: { X: 30 }, flows: flows('X') }),
      options,
    );
    const plain = distribution(
      defineModel({ compartments: { X: 30 }, flows: flows('X') }),
      options,
    );
    for (const name of ['X', 'X[0]']) expectWithin(cells.sd[name], plain.sd.X, 1e-9);
  });

  it('has an SDE in its cells, unless a matrix is too large to write out', () => {
    const { compartments, drift } = deriveSde(split);
    expect(drift[compartments.indexOf('R[5+]')]).toBe('gamma[5+] * I[5+]');
    expectError(() => deriveSde(household(9)), 'unsupported', /matrix C/);
  });
});
