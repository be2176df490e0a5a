import { defineModel, formatModel, models, parseModel, simulate } from 'epifrac';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { expectError } from '../support/checks.js';

describe('quoted numbers', () => {
  const spec = (n) => ({
    version: n(1),
    compartments: { x: 1, y: 1 },
    parameters: {
      a: { value: 1, min: n(-1), max: n(3e-7) },
      b: { times: [n(0), n(9), n(10)], values: [n(1), n(0.5), 0] },
    },
    equations: { x: '-a * b * x', y: 0 },
    until: n(100),
  });

  it.each([(n) => n(0.5), (n) => [n(0.5), 1], (n) => ({ x: n(0.5) })])('are numbers', (order) => {
    const [quoted, plain] = [String, Number].map((n) => ({ ...spec(n), order: order(n) }));
    expect(parseModel(JSON.stringify(quoted))).toEqual(defineModel(plain));
    quoted.parameters.a = 1;
    expect(simulate(quoted, { points: 3 }).series).toEqual(simulate(plain, { points: 3 }).series);
  });

  it.each(['', ' ', '0x10', '1,000', '100 days', 'Infinity'])('do not include "%s"', (until) => {
    expectError(() => defineModel({ ...spec(Number), until }), 'invalid-model', /the text/);
  });
});

describe('aliases', () => {
  const HEAD = 'compartments: { x: 1 }\nequations: { x: 0 }\nparameters:\n';

  it.each([120, 20_000])('may be %d', (count) => {
    const lines = Array.from({ length: count }, (_, i) => `  p${i}: *a\n`).join('');
    const { parameters } = parseModel(`${HEAD}  a: &a { value: 2, max: 3 }\n${lines}`);
    expect(parameters[`p${count - 1}`]).toEqual({ value: 2, max: 3 });
  });

  it('name the latest anchor, and merge', () => {
    const text = `${HEAD}  a: &a 1\n  b: &a { value: 2, max: 3 }\n  c: { <<: *a, value: 1 }`;
    expect(parseModel(text).parameters.c).toEqual({ value: 1, max: 3 });
  });

  it('are refused with their place and cause', () => {
    expectError(() => parseModel(`${HEAD}  a: *b`), 'syntax', /^Line 4, column 6: .*no anchor/);
    const long = `a: &a ${'x'.repeat(1e5)}\nb: [${'*a, '.repeat(60)}]`;
    expectError(() => parseModel(long), 'limit-exceeded', /^Line 2.*aliases written out/);
  });
});

describe('formatModel', () => {
  const WORDS = [
    ...'on Off y N no null ~ = << 1_000 1:30 0o17 017 0b1 0x1F 1e3 .5 .inf a? :a'.split(' '),
    ...['2020-03-23', '2020-03-23 10:00:00.', '', 'a\tb', 'a\u2028b', 'a\x85b', 'a\u00a0b'],
    ...['a\n```\nb', ' a\nb \n'],
  ];
  const modelOf = (text, number = 3e-7) =>
    defineModel({
      name: text,
      compartments: { on: number, y: '1e3', N: 1, no: 1, null: 1 },
      parameters: { Off: { value: number, description: text } },
      equations: { on: 'y', y: 'N', N: 'no', no: 'null', null: 'Off' },
    });
  const expectAlike = (model) => {
    const text = formatModel(model);
    expect(parse(text, { version: '1.1' })).toEqual(parse(text));
    expect(parseModel(text)).toEqual({ version: 1, ...model });
    return text;
  };

  it.each(WORDS)('quotes %j, for YAML 1.1 and 1.2 alike', (word) => {
    expect(expectAlike(modelOf(word))).toMatch(/^name: "[ -~]*"$/m);
  });

  // PyYAML keeps to the 1.1 specification here, and the yaml package does not.
  it.each([
    [3e-7, '3.0e-7'],
    [-1e21, '-1.0e+21'],
    [2.5e-9, '2.5e-9'],
    [100, '100'],
  ])('writes %d as %s', (number, text) => {
    expect(expectAlike(modelOf('a', number))).toContain(`"on": ${text}\n`);
  });

  it('writes any text, any number and the built-in models so', () => {
    const unit = fc.constantFrom(...WORDS, ...' \n\r-:#"\'\\,[{é');
    const number = fc.double({ noNaN: true, noDefaultInfinity: true });
    const check = (text, value) => void expectAlike(modelOf(text, value));
    fc.assert(fc.property(fc.string({ unit, maxLength: 4 }), number, check), { numRuns: 300 });
    Object.values(models).forEach(expectAlike);
  });
});

it.each([
  ['"name": "\\gamma"', 'syntax', /Double each backslash/],
  ['"parameters": { "a": NaN }', 'unknown-name', /Write a finite number/],
])('names the remedy for %s', (entry, code, message) => {
  const text = `{ "compartments": { "x": 1 }, "equations": { "x": 0 }, ${entry} }`;
  expectError(() => parseModel(text), code, message);
});
