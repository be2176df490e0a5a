import { defineModel, models, simulate } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectError, expectWithin, finalState } from '../support/checks.js';

const SIR = {
  compartments: { S: 99, I: 1 },
  parameters: { β: 0.3, gamma: 0.1 },
  flows: [{ from: 'S', to: 'I', rate: 'β * S * I' }],
};
const withRate = (rate) => ({ flows: [{ from: 'S', to: 'I', rate }] });
const oneStep = (spec, options) =>
  finalState(simulate(defineModel(spec), { until: 1, step: 1, method: 'euler', ...options }));

describe('a model', () => {
  it('is a frozen copy, and a spec itself', () => {
    const spec = structuredClone(SIR);
    const model = defineModel(spec);
    spec.flows[0].rate = '0';
    expect(model.flows[0].rate).toBe('β * S * I');
    expect(() => (model.parameters.gamma.value = 1)).toThrow(TypeError);
    expect(defineModel(JSON.parse(JSON.stringify(model)))).toEqual(model);
    expect(simulate(structuredClone(models.sir))).toEqual(simulate(models.sir));
  });

  it('may use any name but t', () => {
    const names = [
      'gamma',
      'lambda',
      'pi',
      'β',
      'constructor',
      '__proto__',
      'exp',
      'η₁',
      'toString',
    ];
    const parameters = Object.fromEntries(names.map((name, i) => [name, 2 ** i]));
    const equations = { E: names.join(' + '), I: 'exp(E) * pi' };
    expect(oneStep({ compartments: { E: 0, I: 0 }, parameters, equations })).toEqual([511, 4]);
    const odd = JSON.parse('{ "__proto__": 1, "constructor": 2 }');
    expect(oneStep({ compartments: odd, equations: odd })).toEqual([2, 4]);
  });

  it('knows pi unless it defines it', () => {
    expect(oneStep({ compartments: { x: 'pi' }, equations: { x: 'pi' } })).toEqual([2 * Math.PI]);
  });

  it('lets parameters and initial values follow an override', () => {
    const spec = {
      compartments: { x: 'N - 1' },
      parameters: { rate: '1 / days', days: 10, N: 5 },
      equations: { x: 'rate' },
    };
    expect(oneStep(spec)).toEqual([4.1]);
    expect(oneStep(spec, { parameters: { days: 2, N: 2 } })).toEqual([1.5]);
    expect(oneStep(spec, { parameters: { rate: 3 }, initial: { x: 0 } })).toEqual([3]);
  });

  it('sums births, deaths and other jumps', () => {
    const flows = [
      { to: 'P', rate: 1 },
      { from: 'Q', rate: 'Q / 2' },
      { change: { P: -2, Q: 1 }, rate: 3 },
    ];
    expect(oneStep({ compartments: { P: 10, Q: 4 }, flows })).toEqual([5, 5]);
  });

  it('gives an empty group no infections', () => {
    for (const options of [
      {},
      { order: 0.8 },
      { order: 0.8, step: 1 },
      { method: 'gl-implicit', step: 1 },
    ]) {
      expect(finalState(simulate(models.sir, { initial: { S: 0, I: 0 }, ...options }))).toEqual([
        0, 0, 0,
      ]);
    }
  });
});

it.each([
  [withRate('gama * I'), 'unknown-name', /"gama" in the rate of S → I. Did you mean "gamma"/],
  [withRate('βSI'), 'unknown-name', /Did you mean "β\*S\*I"/],
  [withRate('constructor'), 'unknown-name', /Define it/],
  [
    withRate(NaN),
    'invalid-model',
    /"flows\[0\].rate" must be a finite number or an expression, but it is NaN/,
  ],
  [withRate(undefined), 'invalid-model', /missing/],
  [{ definitions: { a: 'b', b: 'c + 1', c: 'a' } }, 'circular-definition', /a → b → c → a/],
  [{ parameters: { β: 'β' } }, 'circular-definition', /β → β/],
  [{ parameters: { β: 'S' } }, 'invalid-model', /Move it to "definitions"/],
  [{ parameters: { β: '1 / 0' } }, 'invalid-model', /Infinity/],
  [{ parameters: { β: { vaule: 1 } } }, 'unknown-key', /Did you mean "value"/],
  [{ parameters: { β: { value: 1, min: 2, max: 1 } } }, 'invalid-model', /Swap/],
  [{ parameters: { β: { times: [0, 0], values: [1, 2] } } }, 'invalid-model', /must increase/],
  [{ parameters: { β: { times: [0, 1], values: [1] } } }, 'invalid-model', /2 times and 1 values/],
  [
    { parameters: { β: '2 * c', c: { times: [0], values: [1] } } },
    'invalid-model',
    /schedule.*"definitions"/,
  ],
  [{ parameters: { β: 1, S: 1 } }, 'duplicate-name', /both "compartments" and "parameters"/],
  [{ parameters: { β: 1, t: 1 } }, 'invalid-model', /reserved/],
  [{ parameters: { β: 1, 'a b': 1 } }, 'invalid-model', /not a valid name/],
  [{ compartments: { S: -1, I: 0 } }, 'invalid-model', /0 or more/],
  [{ compartments: {} }, 'invalid-model', /no compartments/],
  [{ paramters: {} }, 'unknown-key', /Did you mean "parameters"/],
  [{ flows: [{ form: 'S', rate: 1 }] }, 'unknown-key', /Did you mean "from"/],
  [{ flows: [{ from: 's', rate: 1 }] }, 'unknown-name', /Did you mean "S"/],
  [{ flows: [{ rate: 1 }] }, 'invalid-model', /needs either/],
  [{ flows: undefined }, 'invalid-model', /no dynamics/],
  [{ equations: { S: 0, I: 0 } }, 'invalid-model', /Keep one/],
  [{ flows: undefined, equations: { S: 0 } }, 'invalid-model', /no equation for I/],
  [{ infected: ['X'] }, 'unknown-name', /The compartments are S, I/],
  [{ order: 1.5 }, 'invalid-model', /above 0 and at most 1/],
  [{ version: 2 }, 'unsupported', /upgrade/],
])('refuses %j', (change, code, message) => {
  expectError(() => defineModel({ ...SIR, ...change }), code, message);
});

it('describes every built-in parameter, with a range that holds its value', () => {
  expect(Object.keys(models).sort()).toEqual([
    'hbv',
    'malaria',
    'mseicr',
    'seicr',
    'seir',
    'seiv',
    'seiv-age',
    'sir',
    'sis',
  ]);
  for (const { value, values = [value], min, max, description } of Object.values(models).flatMap(
    (m) => Object.values(m.parameters),
  )) {
    expect(description.length).toBeGreaterThan(5);
    for (const each of values.flat()) expectWithin(each, (min + max) / 2, (max - min) / 2);
  }
});
