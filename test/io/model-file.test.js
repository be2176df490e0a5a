import { formatModel, models, parseModel, simulate } from 'epifrac';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { expectError } from '../support/checks.js';

const TEXT = `name: Café €
compartments: { S: 999, I: 1 }
parameters:
  beta: { value: 3e-1, min: 0, max: 2, description: transmission rate }
  gamma: 1 / 10
flows:
  - { from: S, to: I, rate: beta * S * I / (S + I) }
  - { from: I, to: S, rate: "gamma * I" }
until: 10
`;

it('reads YAML and JSON alike, and what formatModel writes', () => {
  const model = parseModel(TEXT);
  expect(parseModel(JSON.stringify(model, null, '\t'))).toEqual(model);
  expect(simulate(model).series.I.at(-1)).toBeGreaterThan(7);
  for (const original of [model, ...Object.values(models)]) {
    expect(parseModel(formatModel(original))).toEqual({ version: 1, ...original });
  }
});

it('reads files as editors save them', () => {
  const utf16 = Buffer.from(`\uFEFF${TEXT}`, 'utf16le');
  const files = [
    `\uFEFF${TEXT}`,
    TEXT.replaceAll('\n', '\r\n'),
    TEXT.replaceAll('\n', '\r'),
    Buffer.from(`\uFEFF${TEXT}`),
    utf16,
    utf16.subarray(2),
    Buffer.from(utf16).swap16(),
    Buffer.from(TEXT.replace('€', '\x80'), 'latin1'),
  ];
  for (const file of files) expect(parseModel(file)).toEqual(parseModel(TEXT));
});

it.each([
  ['"gamma * I"', '"I * gama"', 'unknown-name', 8, 34, /Did you mean "gamma"/],
  ['beta * S', 'beta * * S', 'syntax', 7, 36, /Unexpected "\*"/],
  ['until', 'untill', 'unknown-key', 9, 1, /Did you mean "until"/],
  ['to: S', 'to: R', 'unknown-name', 8, 20, /Unknown compartment/],
  ['I: 1 }', 'I: 1, S: 2 }', 'duplicate-name', 2, 31, /twice/],
  ['I: 1 }', 'I: 1,5 }', 'syntax', 2, 30, /decimals with a point/],
  ['"gamma * I"', 'min(I, 3)', 'syntax', 8, 36, /quotes around/],
  ['1 / 10', '.nan', 'invalid-model', 5, 10, /NaN/],
  ['  gamma', '\tgamma', 'syntax', 5, 1, /spaces/],
])('places the error when %s becomes %s', (right, wrong, code, line, column, message) => {
  const error = expectError(
    () => parseModel(TEXT.replace(right, wrong), { file: 'm.yaml' }),
    code,
    message,
  );
  expect(error.place).toMatchObject({ line, column });
  expect(error.message.startsWith(`m.yaml:${line}:${column}: `)).toBe(true);
});

it('refuses what is no model', () => {
  for (const text of ['', '# nothing', '[1]', 'words'])
    expectError(() => parseModel(text), 'invalid-model');
  expectError(() => parseModel('['.repeat(1e5)), 'limit-exceeded');
  expectError(() => parseModel('- '.repeat(1e4)), 'syntax');
  expectError(() => parseModel('compartments: &a { x: *a }\nequations: { x: 1 }'), 'invalid-model');
  const bomb = Array.from(
    { length: 30 },
    (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}, *a${i}]`,
  );
  expectError(
    () => parseModel(['a0: &a0 [1]', ...bomb].join('\n')),
    'limit-exceeded',
    /aliases written out/,
  );
});

it('gives a model or an EpifracError for any damaged file', () => {
  const insert = fc.constantFrom(
    ...'{}[]:,-&*!|>#"\'\n\t ?%@0e.'.split(''),
    '<<: ',
    'null',
    '- ',
    '---\n',
    '',
  );
  const edit = fc.tuple(fc.nat(TEXT.length), fc.nat(12), insert);
  const outcome = (edits) => {
    const text = edits.reduce(
      (old, [at, cut, added]) => old.slice(0, at) + added + old.slice(at + cut),
      TEXT,
    );
    try {
      return parseModel(text) && 'model';
    } catch (error) {
      return error.name === 'EpifracError' ? 'refused' : error.stack;
    }
  };
  const check = (edits) => void expect(['model', 'refused']).toContain(outcome(edits));
  fc.assert(fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), check), { numRuns: 1500 });
});
