import { analyze, bifurcation, defineModel, models } from 'epifrac';
import { expect, test } from 'vitest';
import { expectError } from '../support/checks.js';
import { expectRelative, verdicts } from './checks.js';
import { deaths, flowModel, openSir } from './models.js';

const SIR = ['S > I: 0.3 * S * I / (S + I + R)', 'I > R: 0.1 * I'];
const sir = (...flows) => flowModel({ S: 99, I: 1, R: 0 }, {}, 'I', [...SIR, ...flows]);
const seasonal = openSir('beta * (1 + a * cos(t)) * S * I', { a: 0.1 });
const unmarked = defineModel({
  compartments: { I: 0.1 },
  equations: { I: 'tanh(2 * I * (1 - I) - I)' },
  infected: ['I'],
});

test.each([
  ['births and no deaths', sir('> S: 1'), /S would never settle/],
  ['a decline under mass action', sir('S > I: S * I', ...deaths('S I R', 0.02)), /end up empty/],
  ['imported cases', sir('S > I: 0.001 * S'), /I changes even when nobody is infected/],
  ['relapse from outside "infected"', sir('R > I: 0.1 * R'), /can relapse/],
  ['no recovery', flowModel({ S: 9, I: 1 }, {}, 'I', ['S > I: S * I']), /I would never empty/],
  ['a root of the infected', openSir('beta * S * sqrt(I)'), /no finite slope, as I rises/],
  ['treatment at a constant rate', openSir('beta * S * I', {}, 'if(I > 0, 1, 0)'), /a rate jumps/],
  ['a negative rate', openSir('-beta * S * I'), /new infections of I negative/],
  ['seasons', seasonal, /depend on the time, through t/],
  ['an equation that has no terms', unmarked, /I would never empty/],
])('%s: no R0, and the reason', (_, model, reason) => {
  const analysis = analyze(model);
  expect(analysis).toMatchObject({ r0: null, r0Formula: null, outbreakProbability: null });
  expect(analysis.sensitivity).toEqual({});
  expect(analysis.warnings[0]).toMatch(reason);
});

test('equilibria do not need an R0', () => {
  expect(verdicts(analyze(unmarked))).toEqual(['disease-free unstable', 'endemic stable']);
  const imported = flowModel({ S: 1, I: 0 }, {}, 'I', ['S > I: S * I + S / 2', 'I > S: I']);
  expect(verdicts(analyze(imported))).toEqual(['endemic stable']);
  expectRelative(analyze(imported).equilibria[0].state, [0.5, 0.5]);
});

test('growth without limit is not an equilibrium', () => {
  expect(analyze(sir('> S: 1')).equilibria).toEqual([]);
  expect(analyze(defineModel({ compartments: { x: 0 }, equations: { x: 1 } })).equilibria).toEqual(
    [],
  );
});

test('rates that depend on the time can be held at one time', () => {
  expect(analyze(seasonal).equilibria).toEqual([]);
  const held = analyze(seasonal, { at: Math.PI });
  expectRelative(held.r0, 3.6);
  expect(held.warnings[0]).toMatch(/held at their values/);
  const beta = { times: [0, 30], values: [0.3, 0.05] };
  expectRelative(analyze(models.sir, { parameters: { beta }, at: 40 }).r0, 0.5);
  expect(analyze(seasonal, { parameters: { a: 0 } })).toMatchObject({ r0: 4, warnings: [] });
});

test('an outbreak probability needs whole cases', () => {
  const { outbreakProbability, notes } = analyze(models.sis, { initial: { I: 0.5 } });
  expect(outbreakProbability).toBeNull();
  expect(notes.join()).toMatch(/initial I is not a whole number/);
  expect(analyze(models.sis, { initial: { I: 0 } }).outbreakProbability).toBe(0);
});

test('bad input', () => {
  expectError(() => analyze(models.sir, { until: 3 }), 'unknown-option');
  expectError(() => analyze(models.sir, { order: 2 }), 'invalid-option');
  expectError(() => analyze(models.sir, { parameters: { bta: 1 } }), 'unknown-name', /beta/);
  const names = Array.from({ length: 201 }, (_, k) => `x${k}`);
  const large = flowModel(
    Object.fromEntries(names.map((name) => [name, 1])),
    { mu: 1 },
    '',
    deaths(names.join(' '), 'mu'),
  );
  expectError(() => bifurcation(large, { parameter: 'mu' }), 'limit-exceeded', /201 compartments/);
  expect(analyze(large)).toMatchObject({
    equilibria: [],
    notes: [expect.stringMatching(/more than 200/)],
  });
});

test('progress rises to 1, may cancel, and may start another analysis', () => {
  const shares = [];
  const onProgress = (share) =>
    shares.push(share) === 3 && analyze(models.sis, { parameters: { beta: 3 } });
  expect(analyze(models.sis, { onProgress })).toEqual(analyze(models.sis));
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(shares.at(-1)).toBe(1);
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: () => controller.abort() };
  expectError(() => analyze(models.sis, options), 'cancelled');
});
