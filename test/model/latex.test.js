import fc from 'fast-check';
import katex from 'katex';
import { expect, test } from 'vitest';
import { escapeLatex, latexExpression, latexName } from '../../src/model/expression/latex.ts';
import { parseExpression } from '../../src/model/expression/parse.ts';
import { randomExpression } from '../support/random-expressions.js';

const latex = (text) => latexExpression(parseExpression(text, { what: 'a test', path: [] }));

function expectValid(source) {
  expect(source).toMatch(/^[ -~]*$/);
  expect(() => katex.renderToString(source, { strict: 'error' }), source).not.toThrow();
}

test.each([
  ['eta1', String.raw`\eta_{1}`],
  ['muH', String.raw`\mu_{H}`],
  ['x_max', String.raw`x_{\mathrm{max}}`],
  ['β₁', String.raw`\beta_{1}`],
  ['Sh', 'S_{h}'],
  ['Lambda', String.raw`\Lambda`],
  ['c_1_2', 'c_{1,2}'],
  ['nurses', String.raw`\mathrm{nurses}`],
  ['__proto__', String.raw`\text{\_\_proto\_\_}`],
  ['café', String.raw`\text{caf\'{e}}`],
])('the name %s', (name, expected) => expect(latexName(name)).toBe(expected));

test.each([
  ['beta * S * I / N', String.raw`\frac{\beta \, S \, I}{N}`],
  ['a - (b - c)', String.raw`a - \left(b - c\right)`],
  ['a * -b', String.raw`a \, \left(-b\right)`],
  ['(-a)^2', String.raw`\left(-a\right)^{2}`],
  ['(a / b)^2', String.raw`\left(\frac{a}{b}\right)^{2}`],
  ['2 * 5.9e-7', String.raw`2 \cdot 5.9 \times 10^{-7}`],
  ['a * (t > 3)', String.raw`a \, \left[t > 3\right]`],
])('the expression %s', (text, expected) => expect(latex(text)).toBe(expected));

test('any expression, name and text is valid, and in ASCII', () => {
  fc.assert(fc.property(randomExpression, ({ text }) => expectValid(latex(text))));
  const unit = fc.oneof(
    fc.constantFrom(...'\\{}$&#^_~%<>|βΑµéçß₁²→–… \n', 'mu', 'H', '1'),
    fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
  );
  const check = (text) => {
    expectValid(`${latexName(text)}^{2}`);
    expectValid(`\\text{${escapeLatex(text)}}`);
  };
  fc.assert(fc.property(fc.string({ unit }), check), { numRuns: 500 });
});
