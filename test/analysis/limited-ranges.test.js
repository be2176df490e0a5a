// A parameter such as a share makes sense only up to some value.
import { bifurcation, defineModel, threshold } from 'epifrac';
import { expect, test } from 'vitest';
import { expectRelative } from './checks.js';
import { deaths, flowModel } from './models.js';

// R0 = 25 (1 − p e), for a coverage p and an efficacy e.
const parameters = { p: 0.5, e: 0.8 };
const flows = flowModel({ S: 1, I: 0, V: 0 }, parameters, 'I', [
  '> S: 1 - p',
  '> V: p',
  'S > I: 25 * S * I',
  'V > I: 25 * (1 - e) * V * I',
  ...deaths('S I V', 1),
]);
const equations = defineModel({
  compartments: { S: 1, I: 0, V: 0 },
  parameters,
  equations: {
    S: '1 - p - 25 * S * I - S',
    V: 'p - 25 * (1 - e) * V * I - V',
    I: '25 * (S + (1 - e) * V) * I - I',
  },
  newInfections: { I: '25 * (S + (1 - e) * V) * I' },
  infected: ['I'],
});
const closed = flowModel({ S: '1 - p', I: 0, V: 'p' }, parameters, 'I', [
  'S > I: 25 * S * I',
  'V > I: 25 * (1 - e) * V * I',
  'I >: I',
]);

test.each([
  [flows, { parameter: 'p' }, /Even p = 1 leaves R0 at 5, above 1.*rate of birth → S is negative/],
  [flows, { parameter: 'p', max: 1 }, /Even p = 1 leaves R0 at 5,/],
  [flows, { parameter: 'p', parameters: { p: 1.2 } }, /Even p = 1 leaves R0 at 5,/],
  [flows, { parameter: 'e' }, /Even e = 1 leaves R0 at 12.5,.*rate of V → I is negative/],
  [equations, { parameter: 'p' }, /Even p = 1 leaves R0 at 5,.*inflow of S is negative/],
  [equations, { parameter: 'e' }, /Even e = 1 leaves R0 at 12.5,.*"1 - e" is negative/],
  [closed, { parameter: 'p' }, /Even p = 1 leaves R0 at 5,.*initial value of S/],
])('the search for a share ends at 1, and says why (%#)', (model, options, warning) => {
  expect(threshold(model, options)).toMatchObject({
    value: null,
    max: 1,
    warnings: [expect.stringMatching(warning)],
  });
});

test('a range that is given is searched, with a warning on a crossing that has no meaning', () => {
  const { value, warnings } = threshold(flows, { parameter: 'e', max: 3 });
  expectRelative(value, 1.92);
  expect(warnings).toEqual([
    expect.stringMatching(/^With e above 1, the rate of V → I is negative/),
    'At the crossing e = 1.92, the rate of V → I is negative.',
  ]);
});

test('a square has no second crossing past 1', () => {
  const masks = flowModel({ S: 1, I: 0 }, { p: 0.2 }, 'I', [
    'S > I: 4 * (1 - p)^2 * S * I',
    'I > S: I',
  ]);
  expectRelative(
    threshold(masks, { parameter: 'p' }).crossings.map(({ value }) => value),
    [0.5],
  );
});

test('logistic growth may be negative, and a duration may be searched from 0', () => {
  const model = flowModel({ S: 1000, I: 1 }, { K: 1000, D: 1, gamma: '1 / D' }, 'I', [
    '> S: S * (1 - S / K)',
    'S > I: 0.01 * S * I',
    'I >: gamma * I',
  ]);
  for (const [parameter, value] of Object.entries({ K: 100, D: 0.1 })) {
    const result = threshold(model, { parameter });
    expectRelative(result.value, value);
    expect(result).toMatchObject({ min: 0, warnings: [] });
  }
});

test('a bifurcation diagram ends there too', () => {
  const { max, points } = bifurcation(flows, { parameter: 'p', parameters: { e: 1 } });
  expectRelative([max, points[0].value], [1, 0.96]);
});

test('a crossing above 1 has a warning where a factor 1 − e p suggests a share', () => {
  const model = flowModel({ S: 1, I: 0 }, parameters, 'I', [
    'S > I: 25 * (1 - e * p) * S * I',
    'I > S: I',
  ]);
  const { value, warnings } = threshold(model, { parameter: 'p' });
  expectRelative(value, 1.2);
  expect(warnings).toEqual([expect.stringMatching(/p = 1.2 is above 1.*"1 - e \* p"/)]);
  expect(threshold(model, { parameter: 'p', parameters: { e: 1 } }).warnings).toEqual([]);
});

const pulsed = flowModel(
  { S: 1, I: 0, V: 0 },
  { p: 0.5, T: 1 },
  'I',
  ['S > I: 25 * S * I', 'I > S: I', 'V > S: V'],
  { events: [{ at: 0, every: 'T', move: { from: 'S', to: 'V', share: 'p' } }] },
);

test('the share that a pulse moves is searched up to 1', () => {
  const { max, warnings } = threshold(pulsed, { parameter: 'p', season: 1 });
  expect(max).toBe(1);
  // S = 1 − e⁻ᵗ has the mean 1 / e.
  expect(warnings).toEqual([expect.stringMatching(/Even p = 1 leaves R0 at 9.1969/)]);
});

test('nothing is claimed of the intervals that do not divide the season', () => {
  const { warnings } = threshold(pulsed, { parameter: 'T', season: 1, min: 0.6, max: 3 });
  expect(warnings.at(-1)).toMatch(/^R0 was found only at T = 1,.*is not known/);
});
