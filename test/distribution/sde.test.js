import { defineModel, deriveSde, models } from 'epifrac';
import katex from 'katex';
import { Matrix } from 'ml-matrix';
import { expect, it } from 'vitest';
import { evaluate } from '../../src/model/expression/evaluate.ts';
import { parseExpression } from '../../src/model/expression/parse.ts';
import { expectError, expectWithin } from '../support/checks.js';

const a = '(beta + alpha) * S * I / N';

it('gives each flow a Wiener process with the coefficient √rate', () => {
  const { compartments, processes, drift, diffusion, covariance } = deriveSde(models.hbv);
  expect([compartments, processes]).toEqual([
    ['S', 'I', 'R'],
    ['infection', 'recovery'],
  ]);
  expect(drift).toEqual([`-${a}`, `${a} - gamma * I`, 'gamma * I']);
  expect(diffusion[1]).toEqual([`sqrt(${a})`, '-sqrt(gamma * I)']);
  expect(covariance[1]).toEqual([`-${a}`, `${a} + gamma * I`, '-gamma * I']);
});

const jumps = [
  { change: { P: -2, Q: 3 }, rate: 'P + Q' },
  { from: 'Q', rate: 'Q - 1' },
];
const noise = [{ P: 'P - Q', Q: '-Q' }, { Q: -2 }];

it.each([
  ['jumps of any size', { flows: jumps }],
  ['its own noise', { flows: jumps, noise }],
])('has a covariance of diffusion times its transpose for a model with %s', (_, spec) => {
  const { diffusion, covariance } = deriveSde(
    defineModel({ compartments: { P: 0, Q: 0 }, ...spec }),
  );
  const valueOf = (text) =>
    evaluate(
      parseExpression(text, { what: 'a formula', path: [] }),
      (name) => ({ P: 7, Q: 3 })[name],
    );
  const [G, C] = [diffusion, covariance].map(
    (rows) => new Matrix(rows.map((row) => row.map(valueOf))),
  );
  expectWithin(G.mmul(G.transpose()).to1DArray(), C.to1DArray(), 1e-12);
  expect(C.get(0, 0)).toBe(spec.noise ? 16 : 40);
});

it('writes LaTeX that KaTeX accepts', () => {
  const model = {
    compartments: { X: 1 },
    parameters: { mu: 1, sigma: 1 },
    equations: { X: 'mu - X' },
    noise: [{ X: '-sigma * X' }],
  };
  expect(deriveSde(model).latex.equations).toBe(
    String.raw`\begin{aligned} \mathrm{d}X &= \left(\mu - X\right) \, \mathrm{d}t -\sigma \, X \, \mathrm{d}W_{1} \end{aligned}`,
  );
  // KaTeX counts each thin space towards its limit, which the cells of a stratified model pass.
  const options = { displayMode: true, strict: true, maxExpand: Infinity };
  for (const withFlows of Object.values(models).filter(({ flows }) => flows)) {
    for (const text of Object.values(deriveSde(withFlows, { order: 1 }).latex)) {
      expect(katex.renderToString(text, options)).toContain('mtable');
    }
  }
});

it('refuses a model without an SDE', () => {
  expectError(
    () => deriveSde({ compartments: { X: 1 }, equations: { X: '-X' } }),
    'unsupported',
    /"noise"/,
  );
  expectError(() => deriveSde(models.mseicr), 'unsupported', /order 1/);
});
