import { defineModel } from 'epifrac';
import { plot } from 'epifrac/plot';
import fc from 'fast-check';
import katex from 'katex';
import { expect, it } from 'vitest';
import { latexExpression } from '../../src/model/expression/latex.ts';
import { parseExpression } from '../../src/model/expression/parse.ts';
import { reportHtml } from '../../src/report/html.ts';
import { reportLatex } from '../../src/report/latex.ts';
import { buildReport } from '../../src/report/report.ts';
import { LINE, printedLength, termsOf } from '../../src/report/terms.ts';
import { randomExpression } from '../support/random-expressions.js';
import { LETTERS, LONG, NAMES } from './models.js';

const latexOf = (text) => latexExpression(parseExpression(text));

it('prints names of any alphabet as their letters', () => {
  const model = defineModel(LETTERS);
  const report = buildReport(model);
  const [html, latex] = [reportHtml(report), reportLatex(report)];
  expect(html).not.toMatch(/\[U\+|<code>/);
  for (const name of NAMES) {
    expect(html).toContain(`<mtext>${name}</mtext>`);
    expect(plot(model)).toContain(`>${name}<`);
  }
  expect(latex).toContain('\\text{感染者}');
  expect(latex).toContain('\\DeclareUnicodeCharacter{0142}{\\l}');
  expect(latex).toContain('\\DeclareUnicodeCharacter{611F}{{[U+611F]}');
  expect(latex).toContain('stands for a letter');
});

it.each(Object.entries(LONG))('breaks and typesets 340 products in a %s', (_, spec) => {
  const report = buildReport(defineModel(spec), { points: 3 });
  const html = reportHtml(report);
  expect(html).not.toContain('<code>');
  expect(html.split('<wbr>').length).toBeGreaterThan(339);
  const [start] = reportLatex(report).split('\\section{Simulation}');
  expect(start).not.toMatch(/too (long|wide)/);
  for (const { rows } of report.sections[0].blocks.filter(({ type }) => type === 'equations'))
    expect(Math.max(...termsOf(rows[0].right).map(printedLength))).toBeLessThanOrEqual(LINE);
});

const WIDE = Array(30).fill('a').join(' + ');

it.each([
  ['(W) / b', String.raw`\frac{1}{b} \, \biggl(W\biggr)`],
  ['b / (W) * c', String.raw`\left(b\right) \, \bigl(W\bigr)^{-1} \, c`],
  [
    'mod(c, (W) / b)',
    String.raw`\biggl(c \bmod \biggl(\frac{1}{b} \, \biggl(W\biggr)\biggr)\biggr)`,
  ],
  ['sqrt(W)', String.raw`\bigl(W\bigr)^{1/2}`],
  ['if(c > 1, W, b)', String.raw`\bigl(W \; \text{if } c > 1, \; \text{otherwise } b\bigr)`],
])('keeps the meaning of %s, where W is wider than a line', (text, expected) => {
  const pieces = termsOf(latexOf(text.replace('W', WIDE)));
  expect(pieces.join(' ').replace(WIDE, 'W')).toBe(expected);
});

it('breaks any formula into pieces that are valid by themselves', () => {
  const check = ({ text }) => {
    for (const piece of termsOf(latexOf(text.replace(/\b[a-z]\b/g, `(${WIDE})`))))
      katex.renderToString(piece, { output: 'mathml', maxExpand: Infinity });
  };
  fc.assert(fc.property(randomExpression, check));
});
