import { formatModel, parseModel } from 'epifrac';
import { expect, it } from 'vitest';
import { expectError } from '../support/checks.js';

const TEXT = `version: 1
compartments:
  S: 99
  I: 1
  W: 0
parameters:
  b: 0.3
  beta: b^order
  k: 2
  start: 10
flows:
  - { change: { S: -k, I: k }, rate: "!(W > 1) * beta * S * I / 100" }
equations:
  W: ln(1 + I) - W
events:
  - { name: "a: #1", when: I > 20 && S > 5 || W > 9, atStart: true, after: 7, set: { beta: 0.05 } }
  - { at: start, every: 365, move: { from: S, to: I, share: 0.4 } }
  - { at: [ 30, 2 * start ], set: { I: "max(I, 5)" } }
  - { when: "! (I > 5)", set: { W: 1 } }
`;

it('writes events and the other parts as it reads them', () => {
  const model = parseModel(TEXT);
  expect(formatModel(model)).toBe(TEXT);
  expect(parseModel(JSON.stringify(model))).toEqual(model);
  expect(model.events[2]).toEqual({ at: [30, '2 * start'], set: { I: 'max(I, 5)' } });
});

// The place of each error is marked by ‸.
it.each([
  ['S > 5 ||', '‸Q > 5 ||', 'unknown-name'],
  ['&& S', '&& ‸* S', 'syntax'],
  ['atStart', '‸atstart', 'unknown-key'],
  ['after: 7', 'after: ‸-7', 'invalid-model'],
  ['{ beta: 0.05', '{ beta: 2 * ‸bta', 'unknown-name'],
  ['every: 365', 'every: ‸0', 'invalid-model'],
  ['to: I', 'to: ‸V', 'unknown-name'],
  ['share: 0.4', 'share: ‸4', 'invalid-model'],
  ['2 * start', '2 * ‸I', 'invalid-model'],
  ['{ at: start, every: 365,', '‸{', 'invalid-model'],
  ['I: k }', 'I: k * ‸S }', 'invalid-model'],
  ['W: ln', 'S: ‸0\n  W: ln', 'invalid-model'],
  ['"! (I > 5)"', '‸! (I > 5)', 'syntax'],
  ['"! (I > 5)"', '‸!(I > 5)', 'syntax'],
  ['"! (I > 5)"', '‸!!I', 'syntax'],
])('finds the line and column when %s becomes %s', (right, wrong, code) => {
  const marked = TEXT.replace(right, wrong);
  const lines = marked.slice(0, marked.indexOf('‸')).split('\n');
  const { place } = expectError(() => parseModel(marked.replace('‸', '')), code);
  expect([place.line, place.column]).toEqual([lines.length, lines.at(-1).length + 1]);
});

it('takes a ! for text in prose and comments, and still reads the standard tags', () => {
  const prose = 'name: !!str 1918\ndescription: |\n  ! Mind this # !\n# ! comment\n';
  expect(parseModel(prose + TEXT)).toMatchObject({
    name: '1918',
    description: '! Mind this # !\n',
  });
});
