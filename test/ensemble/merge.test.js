import { ensemble, mergeEnsembles, models } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectError, expectWithin } from '../support/checks.js';

const throughJson = (value) =>
  JSON.parse(JSON.stringify(value, (_, item) => (ArrayBuffer.isView(item) ? [...item] : item)));

const range = (firstRun, runs, options) =>
  ensemble(models.sir, { seed: 7, points: 9, workers: 1, ...options, firstRun, runs });

describe.each([{ method: 'gillespie' }, { method: 'sde', step: 0.5 }])('under %o', (options) => {
  it('ranges merge into the whole, in any order and through JSON', async () => {
    const whole = await range(0, 3000, options);
    const [a, b, c] = await Promise.all([
      range(0, 1, options),
      range(1, 2199, options),
      range(2200, 800, options),
    ]);
    const merged = mergeEnsembles([throughJson(mergeEnsembles([c, a])), throughJson(b)]);
    for (const key of [
      't',
      'runs',
      'firstRun',
      'seed',
      'quantiles',
      'extinct',
      'stats',
      'warnings',
      'name',
    ]) {
      expect(merged[key], key).toEqual(whole[key]);
    }
    for (const key of ['mean', 'sd', 'standardError'])
      expectWithin(merged[key].I, whole[key].I, 1e-11);
    expect(merged.peakTime.I.probabilities).toEqual(whole.peakTime.I.probabilities);
    expect(mergeEnsembles([c, b, a])).toEqual(mergeEnsembles([a, b, c]));
  });
});

it('refuses ranges that overlap', async () => {
  const parts = [await range(0, 10), await range(9, 10)];
  expectError(() => mergeEnsembles(parts), 'invalid-option', /hold run 9/);
});

it.each([
  { seed: 8 },
  { parameters: { beta: 0.31 } },
  { initial: { I: 2 } },
  { until: 100 },
  { method: 'tau-leap' },
  { quantiles: [0.5] },
])('refuses a range with %o', async (options) => {
  const parts = [await range(0, 10), await range(10, 10, options)];
  expectError(
    () => mergeEnsembles(parts),
    'invalid-option',
    /"ensembles\[1\]" differs from the first/,
  );
});

it('refuses what is not a whole ensemble', async () => {
  const part = throughJson(await range(0, 10));
  const damaged = (change) => [{ ...part, tally: { ...part.tally, ...change } }];
  const [series, outcomes] = part.tally.histograms;
  for (const [ensembles, message] of [
    [[], /at least one/],
    [part, /a list/],
    [[null], /a result of "ensemble"/],
    [[{ ...part, tally: undefined }], /no "tally"/],
    [[{ ...part, stats: undefined }], /stats/],
    [damaged({ ranges: [[0, 11]] }), /damaged/],
    [damaged({ ranges: [[]] }), /ranges/],
    [damaged({ moments: [1] }), /damaged/],
    [damaged({ histograms: [series] }), /damaged/],
    [damaged({ histograms: [series.with(1, 1e9), outcomes] }), /damaged/],
  ]) {
    expectError(() => mergeEnsembles(ensembles), 'invalid-option', message);
  }
});
