import { defineModel, fit, readTable, simulate, sweep } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectWithin } from '../support/checks.js';
import { range, speedModel } from '../support/strata.js';
import { split, twin, variant } from './two-groups.js';

const times = range(15).map((k) => 2 * k + 2);
const valuesOf = ({ estimates }) => Object.values(estimates).map(({ value }) => value);

/** Fits the series of a run, each in a column named like itself. */
function recover(model, series, truth, options) {
  const data = { t: times, ...simulate(model, { ...truth, times, series, rtol: 1e-11 }).series };
  const observe = Object.fromEntries(series.map((name) => [name, name]));
  return fit(model, data, { observe, starts: 1, ...options });
}

describe('a fit of a stratified model', () => {
  it('recovers a table, a cell of a matrix and a start, which simulate then takes', async () => {
    const truth = {
      parameters: { gamma: [0.15, 0.4], 'C[0-4][5+]': 0.006 },
      initial: { 'I[5+]': 3 },
    };
    const result = await recover(split, ['I', 'R[0-4]', 'incidence(infection)[5+]'], truth, {
      estimate: ['gamma', 'C[0-4][5+]', 'I[5+]'],
      parameters: { gamma: [0.3, 0.3] },
    });
    expect(Object.keys(result.estimates)).toEqual([
      'gamma[0-4]',
      'gamma[5+]',
      'C[0-4][5+]',
      'I[5+]',
    ]);
    expectWithin(valuesOf(result), [0.15, 0.4, 0.006, 3], 1e-5);
    expectWithin(simulate(split, result.options).series.R, simulate(split, truth).series.R, 1e-3);
  });

  it('recovers a cell of a large matrix, and the order', async () => {
    const model = defineModel(speedModel(9));
    const truth = { order: 0.9, parameters: { 'contacts[1][3]': 4 } };
    const estimate = ['contacts[1][3]', 'order'];
    const result = await recover(model, ['I[1]', 'I'], truth, { estimate });
    expectWithin(valuesOf(result), [4, 0.9], 1e-4);
    const bounds = { contacts: { min: -1 } };
    await expect(recover(model, ['I'], truth, { estimate, bounds })).rejects.toThrow(/0 or more/);
  });

  it("recovers the time of a group's event, under orders by compartment", async () => {
    const model = variant(
      { start: { by: 'age', values: [5.3, 8.6] } },
      { events: [{ at: 'start', set: { gamma: 0.6 } }] },
    );
    const order = { R: 0.8 };
    const truth = { order, parameters: { 'start[5+]': 9.2, 'gamma[0-4]': 0.25 } };
    const result = await recover(model, ['I', 'R'], truth, {
      estimate: ['start[5+]', 'gamma[0-4]'],
      order,
    });
    expectWithin(valuesOf(result), [9.2, 0.25], 1e-4);
  });

  it('gives the estimates and intervals of its twin on noisy data', async () => {
    const { series } = simulate(split, { times });
    const rows = times.map((t, k) => [
      t,
      series.I[k] + Math.sin(7 * k),
      series['R[5+]'][k] + Math.cos(5 * k),
    ]);
    const table = readTable(['t,I,R[5+]', ...rows].join('\n'));
    const [result, expected] = await Promise.all([
      fit(split, table, {
        observe: { I: 'I', 'R[5+]': 'R[5+]' },
        estimate: ['gamma'],
        profile: ['gamma'],
        starts: 1,
      }),
      fit(twin, table, {
        observe: { I: 'Ia + Ib', 'R[5+]': 'Rb' },
        estimate: ['gammaA', 'gammaB'],
        profile: true,
        starts: 1,
      }),
    ]);
    const ends = ({ estimates }) => Object.values(estimates).flatMap(Object.values);
    expectWithin(ends(result), ends(expected), 1e-4);
    expect(Object.keys(result.profiles)).toEqual(['gamma[0-4]', 'gamma[5+]']);
  });

  it("keeps each cell within the table's range, or the bounds that pick it most closely", async () => {
    const fitted = async (bounds) =>
      valuesOf(
        await recover(
          split,
          ['R[0-4]', 'R[5+]'],
          { parameters: { gamma: 2 } },
          { estimate: ['gamma'], bounds },
        ),
      );
    expect(await fitted()).toEqual([1, 1]);
    expect(await fitted({ 'gamma[5+]': { max: 0.4 }, gamma: { max: 0.5 } })).toEqual([0.5, 0.4]);
  });

  it.each([
    [{ estimate: ['gamma', 'gamma[5+]'] }, /"gamma\[5\+\]" twice/],
    [{ estimate: ['gamma[6+]'] }, /Unknown label/],
    [{ estimate: ['order[5+]'] }, /Unknown name/],
    [{ estimate: ['gamma[5+]'], bounds: { 'gamma[0-4]': { max: 1 } } }, /Unknown estimate/],
  ])('refuses %j', (options, message) =>
    expect(recover(split, ['I'], {}, options)).rejects.toThrow(message),
  );

  it('refuses a table of more cells than it can estimate', () =>
    expect(
      recover(defineModel(speedModel(11)), ['I'], {}, { estimate: ['contacts'] }),
    ).rejects.toThrow(/121 estimates/));
});

describe('a sweep of a stratified model', () => {
  it('measures totals and picks as its twin does, on any number of workers', async () => {
    const options = {
      vary: { 'seed[5+]': [0, 4], 'C[0-4][5+]': [0, 0.01], ageing: [0, 0.3], 'S[0-4]': [20] },
      measure: [
        'peak(I)',
        'peakTime(I[5+])',
        'final(R[0-4])',
        'final(incidence(infection)[5+])',
        'r0',
      ],
      parameters: { seed: [2, 2] },
      order: { R: 0.9 },
    };
    const result = await sweep(split, { ...options, workers: 1 });
    const expected = await sweep(twin, {
      vary: { seedB: [0, 4], Cab: [0, 0.01], ageing: [0, 0.3], Sa: [20] },
      measure: ['peak(Ia + Ib)', 'peakTime(Ib)', 'final(Ra)', 'final(incidence(b))', 'r0'],
      parameters: { seedA: 2 },
      order: { Ra: 0.9, Rb: 0.9 },
    });
    const flat = ({ outputs }) => Object.values(outputs).flatMap((values) => [...values]);
    expectWithin(flat(result), flat(expected), 1e-4);
    expect(await sweep(split, { ...options, workers: 2 })).toEqual(result);
  });

  it('varies a cell of a large matrix', async () => {
    const model = defineModel(speedModel(9));
    const { outputs } = await sweep(model, {
      vary: { 'contacts[1][3]': [0, 5] },
      measure: ['final(R[1])'],
      until: 30,
    });
    const expected = [0, 5].map((value) => {
      const contacts = structuredClone(model.parameters.contacts.values);
      contacts[1][3] = value;
      return simulate(model, { parameters: { contacts }, until: 30 }).series['R[1]'].at(-1);
    });
    expectWithin(outputs['final(R[1])'], expected, 1e-4);
  });

  it.each([
    [{ vary: { gamma: [1] } }, /cells of gamma differ.*such as gamma\[0-4\]/],
    [{ vary: { S: [1] } }, /cells of S differ/],
    [{ vary: { ageing: [1], 'ageing[5+]': [1] } }, /twice/],
    [{ vary: { ageing: [1] }, parameters: { 'ageing[5+]': 1 } }, /both varied and set/],
    [{ vary: { 'I[5+]': [-1] } }, /0 or more/],
  ])('refuses %j', (options, message) =>
    expect(sweep(split, { measure: ['peak(I)'], ...options })).rejects.toThrow(message),
  );
});
