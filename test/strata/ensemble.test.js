import { defineModel, ensemble, mergeEnsembles, simulate } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectWithin, magnitude } from '../support/checks.js';
import { range, speedModel } from '../support/strata.js';
import { split, SPLIT, twin, variant } from './two-groups.js';

const OPTIONS = { runs: 60, seed: 1, points: 5, workers: 1 };

describe('an ensemble of a stratified model', () => {
  it('has the totals and the cells of simulate, and the runs of its twin', async () => {
    const result = await ensemble(split, OPTIONS);
    const { series, strata, by } = simulate(split);
    expect(Object.keys(result.mean)).toEqual(Object.keys(series));
    expect(result).toMatchObject({ strata, by, infected: ['I'] });
    const expected = await ensemble(twin, { ...OPTIONS, series: ['Ib', 'Ra + Rb'] });
    expect(result.peak['I[5+]']).toEqual(expected.peak.Ib);
    expect(result.final.R).toEqual(expected.final['Ra + Rb']);
    expectWithin(result.sd.R, expected.sd['Ra + Rb'], 1e-12);
    expect(result.extinct).toEqual(expected.extinct);
    expect((await ensemble(split, { ...OPTIONS, series: ['R[0-4]'] })).extinct).toEqual(
      result.extinct,
    );
  });

  const events = [{ at: 3, move: { from: 'I', to: 'I', along: 'age', share: 1 } }];
  it.each([
    ['few flows', split, {}],
    ['a move within the total', variant({}, { events }), {}],
    ['a jump', variant({}, { events: [{ at: 3, set: { I: 'I + 40' } }] }), {}],
    ['dtmc', split, { method: 'dtmc', step: 1 / 64 }],
    ['leaps', split, { method: 'tau-leap', step: 1 / 4 }],
    ['an SDE', split, { method: 'sde', step: 1 / 8 }],
  ])('finds the peak of a total between the outputs, with %s', async (_, model, method) => {
    for (const seed of range(6)) {
      const options = { method: 'gillespie', ...method, seed, until: 32 };
      const { peak, peakTime } = await ensemble(model, { ...options, runs: 1, points: 2 });
      const { t, series } = simulate(model, { ...options, points: 2 ** 18 + 1, series: ['I'] });
      const top = magnitude(series.I);
      expectWithin(peak.I.mean, top, 1e-9);
      expectWithin(peakTime.I.mean, t[series.I.indexOf(top)], 1e-3);
    }
  });

  it('has the same bits on any number of workers, and merges from saved parts', async () => {
    const model = defineModel({
      ...speedModel(10),
      compartments: { S: 50, E: 0, I: 'seed', R: 0 },
    });
    const options = { ...OPTIONS, until: 50, parameters: { 'contacts[3][3]': 9 } };
    const whole = await ensemble(model, options);
    expect(await ensemble(model, { ...options, workers: 2 })).toEqual(whole);
    const saved = async (firstRun) => {
      const part = await ensemble(model, { ...options, firstRun, runs: 30 });
      return JSON.parse(JSON.stringify(part, (_, x) => (ArrayBuffer.isView(x) ? [...x] : x)));
    };
    const merged = mergeEnsembles([await saved(30), await saved(0)]);
    expect(merged).toMatchObject({
      strata: whole.strata,
      by: whole.by,
      quantiles: whole.quantiles,
    });
    expect(merged.peak.I.probabilities).toEqual(whole.peak.I.probabilities);
  });

  it('has a digest that tells strata, tables and routes apart', async () => {
    const large = { ...speedModel(10), compartments: { S: 5, E: 0, I: 1, R: 0 } };
    const { by, values } = large.parameters.contacts;
    const turned = values.with(0, values[0].toReversed());
    const formula = (C) => variant({ M: SPLIT.parameters.C, C });
    const travel = (entries) =>
      variant({ T: { by, entries } }, { flows: [{ ...SPLIT.flows[2], via: 'T' }] });
    const cases = [
      [split],
      [variant({}, { strata: { age: ['0-4', '5-9'] } })],
      [variant({ gamma: { by: 'age', values: [0.3, 0.2] } })],
      [formula('M')],
      [formula('2 * M')],
      [travel([[0, 1, 1]])],
      [travel([[1, 0, 1]])],
      [large],
      [large, { 'contacts[9][0]': 0 }],
      [large, { contacts: turned }],
      [{ ...large, parameters: { ...large.parameters, contacts: { by, values: turned } } }],
    ];
    const studies = new Set();
    for (const [model, parameters] of cases)
      studies.add(
        (await ensemble(model, { ...OPTIONS, runs: 1, until: 1, parameters })).tally.study,
      );
    expect(studies.size).toBe(cases.length);
  });
});
