import { EpifracError } from '../errors.js';
import { checkLimit } from '../limits.js';
import { add } from '../model/expression/build.js';
import { latexExpression, latexName } from '../model/expression/latex.js';
import { printExpression } from '../model/expression/print.js';
import { isLiteral, ZERO, type Expr } from '../model/expression/tree.js';
import { Input } from '../model/input.js';
import type { Model } from '../model/spec.js';
import { labelsOf } from '../simulate/result.js';
import { CHAIN_LIMITS } from './limits.js';
import { wienerProcesses } from './noise.js';
import type { SdeOptions } from './options.js';
import { readStochasticScenario } from './request.js';
import type { DerivedSde } from './result.js';

type Matrix = readonly (readonly Expr[])[];

const textOf = (matrix: Matrix): string[][] => matrix.map((row) => row.map(printExpression));

const environment = (name: string, rows: readonly string[]): string =>
  `\\begin{${name}} ${rows.join(' \\\\ ')} \\end{${name}}`;

const latexMatrix = (matrix: Matrix): string =>
  environment(
    'pmatrix',
    matrix.map((row) => row.map((entry) => latexExpression(entry)).join(' & ')),
  );

/** dX = drift dt + coefficient dW₁ + …, without the terms that are 0. */
function latexEquation(name: string, drift: Expr, coefficients: readonly Expr[]): string {
  const terms = [drift, ...coefficients].flatMap((expr, k) => {
    if (isLiteral(expr, 0)) return [];
    const text = latexExpression(expr);
    const factor = ['+', '-', 'if'].includes(expr.op) ? `\\left(${text}\\right)` : text;
    return [`${factor} \\, \\mathrm{d}${k === 0 ? 't' : `W_{${k}}`}`];
  });
  const signed = terms.map((term, i) => (i === 0 || term.startsWith('-') ? term : `+ ${term}`));
  return `\\mathrm{d}${latexName(name)} &= ${signed.join(' ') || 0}`;
}

/**
 * The Itô SDE of a model in symbols: its drift vector, and its diffusion and covariance matrices.
 * @throws EpifracError for a model with neither flows nor noise, and for an order below 1.
 */
export function deriveSde<C extends string>(model: Model<C>, options?: SdeOptions): DerivedSde<C> {
  const { system } = readStochasticScenario(model, Input.options(options, ['order']), 'sde');
  const { compartments, equations } = system;
  for (const name of system.strata?.matrices.keys() ?? []) {
    const problem = `An SDE in symbols has a term for each pair of groups, and the matrix ${name} is too large for that.`;
    const remedy = 'Derive it for a few groups, or sample this one with "ensemble".';
    throw new EpifracError('unsupported', `${problem} ${remedy}`, { path: ['parameters', name] });
  }
  const processes = wienerProcesses(system);
  const formulas = compartments.length * Math.max(compartments.length, processes.length);
  checkLimit(formulas, CHAIN_LIMITS.formulas, 'formulas', 'Use a model with fewer groups.');
  const diffusion = compartments.map(() => processes.map<Expr>(() => ZERO));
  const covariance = compartments.map(() => compartments.map<Expr>(() => ZERO));
  processes.forEach(({ moved, coefficient, product }, k) => {
    for (const i of moved) {
      diffusion[i][k] = coefficient(i);
      for (const j of moved.filter((other) => other >= i)) {
        covariance[j][i] = covariance[i][j] = add(covariance[i][j], product(i, j));
      }
    }
  });
  return {
    kind: 'sde',
    compartments: [...compartments] as C[],
    processes: processes.map(({ label }) => label),
    drift: equations.map(printExpression),
    diffusion: textOf(diffusion),
    covariance: textOf(covariance),
    latex: {
      drift: latexMatrix(equations.map((entry) => [entry])),
      diffusion: latexMatrix(diffusion),
      covariance: latexMatrix(covariance),
      equations: environment(
        'aligned',
        compartments.map((name, i) => latexEquation(name, equations[i], diffusion[i])),
      ),
    },
    ...labelsOf(model),
  };
}
