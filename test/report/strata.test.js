import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { defineModel, systemOf } from '../../src/model/define.ts';
import { evaluate } from '../../src/model/expression/evaluate.ts';
import { latexName } from '../../src/model/expression/latex.ts';
import { Input } from '../../src/model/input.ts';
import { parameterValue, readScenario } from '../../src/model/scenario.ts';
import { models } from '../../src/index.ts';
import { reportLatex } from '../../src/report/latex.ts';
import { buildReport } from '../../src/report/report.ts';
import { modelSection } from '../../src/report/sections/model.ts';
import { Symbols } from '../../src/report/symbols.ts';
import { randomPair, speedModel } from '../support/strata.js';
import { AWKWARD_GROUPS, GROUP_EVENTS, ROUTES } from './models.js';
import { readFormula } from './read-formula.js';

/** Checks the printed equations, in every group, against those of the cells that the solvers run. */
function checkEquations(spec) {
  const model = defineModel(spec);
  const system = systemOf(model);
  const scenario = readScenario(system, Input.options({}, []));
  const { blocks } = modelSection(model, scenario, [[0.5]], new Symbols(system));
  const [slopes, defined = []] = blocks
    .filter((it) => it.type === 'equations')
    .map((it) => it.rows);
  const letters = blocks
    .find((it) => it.type === 'table')
    .rows.map((row) => row[1].latex.split(', '));
  const state = new Map(system.compartments.map((name, i) => [name, 20 + 9 * Math.sin(i * i)]));

  const names = Object.keys({ ...model.compartments, ...model.parameters, ...model.definitions });
  const indicesIn = (left, name) =>
    (/_\{(.*)\}$/.exec(left)?.[1].split(',') ?? []).slice(Number(latexName(name).includes('_')));
  const valueOf = ({ left, right }, name, labels) =>
    readFormula(
      right,
      world,
    )(Object.fromEntries(indicesIn(left, name).map((it, k) => [it, labels[k]])));
  const known = new Map();
  const world = {
    labels: (letter) =>
      system.strata.arrays.strata[letters.findIndex((it) => it.includes(letter))].labels,
    value(head, subscripts) {
      const key = JSON.stringify([head, subscripts]);
      if (!known.has(key)) known.set(key, this.lookUp(head, subscripts));
      return known.get(key);
    },
    lookUp(head, subscripts) {
      const numbered = names.find((it) => latexName(it) === `${head}_{${subscripts[0]}}`);
      const name = numbered ?? names.find((it) => latexName(it) === head);
      const labels = subscripts.slice(Number(Boolean(numbered)));
      if (!name && head === '\\delta') return Number(labels[0] === labels[1]);
      if (labels.includes(undefined)) return NaN;
      const definition = defined[[...system.strata.written.definitions.keys()].indexOf(name)];
      if (definition) return valueOf(definition, name, labels);
      const cell = name + labels.map((it) => `[${it}]`).join('');
      return (
        state.get(cell) ?? parameterValue(scenario, cell) ?? (model.parameters[name].entries && 0)
      );
    },
  };
  system.compartments.forEach((cell, i) => {
    const [name, ...labels] = cell.split(/\]?\[|\]/).filter(Boolean);
    const row = slopes[Object.keys(model.compartments).indexOf(name)];
    const expected = evaluate(
      system.equations[i],
      (it) => state.get(it) ?? scenario.values.get(it),
    );
    expect(valueOf(row, name, labels), `${cell}: ${row.right}`).toBeCloseTo(expected, 9);
  });
}

describe('the printed equations are those of the cells', () => {
  it.each([
    ['seiv-age', models['seiv-age']],
    ['every route', ROUTES],
    [
      'a model that has a δ of its own',
      { ...ROUTES, parameters: { ...ROUTES.parameters, delta: 1 } },
    ],
  ])('%s', (_, model) => checkEquations(model));

  it('random models', () => {
    fc.assert(
      fc.property(randomPair, ({ stratified }) => checkEquations(stratified)),
      { seed: 1, numRuns: 6 },
    );
  });
});

const latexOf = (model, options) => reportLatex(buildReport(defineModel(model), options));
/** Rates that depend on the time are not analysed, which saves a long search for equilibria. */
const unanalysed = (model) => ({
  ...model,
  flows: [...model.flows, { from: 'I', rate: '0.001 * t * I' }],
  until: 1,
});

it('writes SEIRS by age as a paper does, and sums up what is large', () => {
  const latex = latexOf(speedModel(85), { until: 1, orders: [0.9] });
  expect(latex).toContain(
    String.raw`\beta \, S_{a} \, \sum_{b} \mathrm{contacts}_{a,b} \, \frac{I_{b}}{N_{b}}`,
  );
  expect(latex).toContain('age & $a, b$ & $85$ & 0, 1, 2, \\ldots{}, 84');
  expect(latex).toContain('7225 values');
  expect(latex.split('\n').length).toBeLessThan(260);
});

it('takes no letter for an index that is part of a name', () => {
  // The model has a and beta_i.
  expect(latexOf(AWKWARD_GROUPS)).toContain(String.raw`\beta_{i,j,k}`);
  const parameters = Object.fromEntries([...'abcdefghijklmnopqrsuvwxyz'].map((it) => [it, 1]));
  const model = {
    strata: { age: 2 },
    compartments: { X: 1 },
    parameters: { ...parameters, i1: 1 },
  };
  expect(latexOf({ ...model, equations: { X: '-X' } })).toContain('-X_{i_{2}}');
});

it('prints small tables in full, with the values of the call', () => {
  const latex = latexOf(unanalysed(ROUTES), {
    parameters: { 'home[child][adult]': 7 },
    orders: [{ S: 0.9 }],
  });
  for (const row of [
    'child & $3$ & $7$ & $0.5$',
    'north & adult & $2$ & $0$ & $0$',
    '75+ & $0.1$ & $0.03$',
    '$S_{a,i}$ & $2345$ & $100$ to $900$',
    'D^{0.9} S_{a,i}',
    'D^{1} R_{i,a}',
  ])
    expect(latex).toContain(row);
});

it('states each event once', () => {
  const latex = latexOf(unanalysed(GROUP_EVENTS));
  for (const words of [
    String.raw`Each time that $\sum_{a} I_{a,i} > 50$ turns true, in each group of town by itself: sets $\mathrm{open}_{i}$ to $0$`,
    String.raw`$10 \, g_{\text{75+}}$ of $S_{\text{75+},i}$ to $R_{i,\text{75+}}$.`,
    'of $D_{i}$ to $D_{i+1}$, but not beyond the last group of town.',
  ])
    expect(latex).toContain(words);
});

it('gives the shares of the infections', () => {
  // Under proportionate mixing the shares follow the sizes times the susceptibilities: 1 to 6.
  const latex = latexOf({
    strata: { age: ['young', 'old'] },
    compartments: { S: { by: 'age', values: [100, 300] }, I: 0 },
    parameters: { u: { by: 'age', values: [0.001, 0.002] } },
    flows: [
      { from: 'S', to: 'I', rate: 'u * S * sum(I)' },
      { from: 'I', to: 'S', rate: '0.35 * I' },
    ],
    infected: ['I'],
  });
  for (const words of ['\\mathcal{R}_0 = 2$', 'young & $0.142857$', 'old & $0.857143$'])
    expect(latex).toContain(words);
});
