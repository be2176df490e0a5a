import { defineModel, fit, models, simulate } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectWithin } from '../support/checks.js';
import { decay, every, expectRejection, synthetic, valuesOf } from './support.js';

const times = [0, 10, 20];
const values = [0.5, 0.15, 0.3];
const flat = { times, values: [0.3, 0.3, 0.3] };
const cases = (options) => synthetic(models.sir, { times: every(2, 15), ...options }, 'I');
const data = cases({ parameters: { beta: { times, values } } });
const fitBeta = (options, table = data) =>
  fit(models.sir, table, {
    observe: { y: 'I' },
    estimate: ['beta'],
    parameters: { beta: flat },
    ...options,
  });

describe('the values of a schedule', () => {
  it.each([
    ['step', 1],
    ['linear', 1],
    ['step', 0.8],
  ])('are each estimated, when it is %s and the order is %d', async (interpolate, order) => {
    const table = cases({ order, parameters: { beta: { times, values, interpolate } } });
    const result = await fitBeta({ order, parameters: { beta: { ...flat, interpolate } } }, table);
    expect(Object.keys(result.estimates)).toEqual(['beta@0', 'beta@10', 'beta@20']);
    expectWithin(valuesOf(result), values, 1e-6);
    expect(result.options.parameters.beta.values).toEqual(valuesOf(result));
    const again = simulate(models.sir, { ...result.options, times: table.t });
    expectWithin(again.series.I, table.y, 1e-4);
  });

  it('match a closed form, in a schedule of the model', async () => {
    const k = { times: [0, 1.5], values: [1, 1] };
    const model = defineModel({ ...decay, parameters: { dose: 50, k } });
    const t = [1, 2, 3];
    const y = t.map(
      (time) => 50 * Math.exp(-0.2 * Math.min(time, 1.5) - 0.7 * Math.max(0, time - 1.5)),
    );
    const { estimates } = await fit(model, { t, y }, { observe: { y: 'A' }, estimate: ['k'] });
    expectWithin([estimates['k@0'].value, estimates['k@1.5'].value], [0.2, 0.7], 1e-7);
  });

  it('can be picked one at a time', async () => {
    const beta = { times, values: values.with(1, 1) };
    const result = await fitBeta({ estimate: ['beta@10.0'], parameters: { beta } });
    expect(Object.keys(result.estimates)).toEqual(['beta@10']);
    expectWithin(result.options.parameters.beta.values, values, 1e-6);
  });

  it('are named by dates in a model with a start', async () => {
    const model = defineModel({ ...models.sir, start: '2020-02-25' });
    const beta = { times: ['2020-02-25', '2020-03-06', 20], values: [0.5, 1, 1] };
    const { estimates } = await fit(model, data, {
      observe: { y: 'I' },
      estimate: ['beta@2020-03-06', 'beta@20'],
      parameters: { beta },
      bounds: { 'beta@10': { max: 1.5 } },
    });
    expect(Object.keys(estimates)).toEqual(['beta@2020-03-06', 'beta@2020-03-16']);
    expectWithin(valuesOf({ estimates }), values.slice(1), 1e-6);
  });

  it('take bounds and profiles, together or alone', async () => {
    const bounds = { 'beta@0': { min: 1.5 }, beta: { min: 0.6 } };
    const { estimates, profiles } = await fitBeta({ bounds, profile: ['beta@20'], starts: 1 });
    expect([estimates['beta@0'].value, estimates['beta@10'].value]).toEqual([1.5, 0.6]);
    expect(Object.keys(profiles)).toEqual(['beta@20']);
  });

  it('are reported where no data bears on them', async () => {
    const beta = { times: [...times, 30, 40], values: [...flat.values, 0.2, 0.1] };
    const result = await fitBeta({ parameters: { beta } });
    expectWithin(valuesOf(result), [...values, 0.2, 0.1], 1e-6);
    expect(result.estimates['beta@30']).toEqual({ value: 0.2, lower: null, upper: null });
    expect(result.warnings).toEqual([
      expect.stringMatching(/beta@30: .* no effect/),
      expect.stringMatching(/beta@40: .* no effect/),
    ]);
  });

  it('are estimated for a cell of a table', async () => {
    const model = defineModel({
      ...decay,
      strata: { age: ['young', 'old'] },
      compartments: { A: { by: ['age'], value: 50 }, B: { by: ['age'], value: 0 } },
      parameters: { k: { by: ['age'], values: [0.1, 0.2] } },
    });
    const truth = { 'k[old]': { times: [0, 2], values: [0.3, 0.6] } };
    const table = synthetic(model, { times: every(1, 5), parameters: truth }, 'A[old]');
    const { estimates, options } = await fit(model, table, {
      observe: { y: 'A[old]' },
      estimate: ['k[old]'],
      parameters: { 'k[old]': { times: [0, 2], values: [1, 1] } },
      bounds: { k: { max: 5 } },
    });
    expect(Object.keys(estimates)).toEqual(['k[old]@0', 'k[old]@2']);
    expectWithin(options.parameters['k[old]'].values, [0.3, 0.6], 1e-6);
  });

  it.each([
    [{ estimate: ['beta@11'] }, 'unknown-name', /no time "11".* 0, 10, 20/],
    [{ estimate: ['beta@'] }, 'unknown-name', /no time ""/],
    [{ estimate: ['gamma@10'] }, 'invalid-option', /gamma is no schedule/],
    [{ estimate: ['beta', 'beta@10'] }, 'duplicate-name', /"beta@10" twice/],
    [{ bounds: { 'beta@11': { max: 1 } } }, 'unknown-name', /"beta@11"/],
  ])('refuse %j', (options, code, message) => expectRejection(fitBeta(options), code, message));
});
