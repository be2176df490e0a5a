// What the model says: its diagram and its equations.
import { latexExpression, latexName } from '../../model/expression/latex.js';
import { indexedEquations } from '../../model/indexed/equations.js';
import type { Scenario } from '../../model/scenario.js';
import type { Model } from '../../model/spec.js';
import { writtenOf, type System } from '../../model/system.js';
import { plot } from '../../plot/index.js';
import { digits, equations, figure, math, paragraph } from '../document.js';
import type { Formula, Section } from '../document.js';
import type { Symbols } from '../symbols.js';
import { conventions, strataTable } from './strata.js';

export const named = (name: string): Formula => math(latexName(name));

/** The first of the usual letters for an order that the model leaves free. */
function orderSymbol(system: System): string {
  const taken = [
    ...system.compartments,
    ...system.parameters.keys(),
    ...system.definitions.keys(),
  ].map(latexName);
  return (
    ['\\alpha', 'q', '\\nu', '\\vartheta'].find((letter) => !taken.includes(letter)) ??
    '\\tilde{\\alpha}'
  );
}

/** `orders` has the order of each compartment, for each run. */
export function modelSection(
  model: Model,
  { system }: Scenario,
  orders: readonly (readonly number[])[],
  symbols: Symbols,
): Section {
  const [written, notation] = [writtenOf(system), symbols.indexed?.notation];
  const { compartments, definitions } = written;
  const slopes = system.strata ? indexedEquations(model, system.strata) : written.equations;
  const [first] = orders;
  const uniform = orders.every((run) => run.every((order) => order === run[0]));
  const fractional = orders.flat().some((order) => order < 1);
  const letter = orderSymbol(written);
  const derivative = (name: string, i: number): string =>
    fractional
      ? `D^{${uniform ? letter : digits(first[i])}} ${name}`
      : `\\frac{\\mathrm{d}${/^\\(mathrm|text)\{/.test(name) ? '\\,' : ''}${name}}{\\mathrm{d}t}`;
  const caputo = uniform
    ? paragraph(
        math(`D^{${letter}}`),
        ' is Caputo’s derivative, of order ',
        math(`${letter} = ${orders.map(([order]) => digits(order)).join(',\\ ')}`),
        '.',
      )
    : paragraph(math('D'), ' is Caputo’s derivative. Mixed orders do not conserve the total.');
  const defined = [...definitions].map(([name, expr]) => ({
    left: symbols.name(name),
    right: symbols.formula(expr, name),
  }));
  return {
    title: 'Model',
    blocks: [
      ...(notation ? strataTable(notation) : []),
      figure((width) => plot(model, { width, title: '' })),
      paragraph('The model’s equations are'),
      ...equations(
        compartments.map((name, i) => ({
          left: derivative(symbols.name(name), i),
          right: notation?.latex(slopes[i]) ?? latexExpression(slopes[i]),
        })),
      ),
      ...(defined.length > 0 ? [paragraph('where'), ...equations(defined)] : []),
      ...(notation ? conventions(slopes, notation) : []),
      ...(fractional ? [caputo] : []),
    ],
  };
}
