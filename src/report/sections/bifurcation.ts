import type { Analysis } from '../../analysis/result.js';
import { R0 } from '../../analysis/symbolic/working.js';
import { latexName } from '../../model/expression/latex.js';
import {
  digits,
  equations,
  heading,
  math,
  numeric,
  paragraph,
  table,
  type Block,
} from '../document.js';
import { REPORT_LIMITS } from '../limits.js';
import { named } from './model.js';

const VERDICTS = {
  forward: [
    '< 0',
    ', the bifurcation is forward: the small endemic equilibria lie where ',
    `${R0} > 1`,
  ],
  backward: [
    '> 0',
    ', the bifurcation is backward: there are endemic equilibria where ',
    `${R0} < 1`,
  ],
  degenerate: ['= 0', ', terms of a higher degree decide the direction at ', `${R0} = 1`],
};

/** The bifurcation at R0 = 1. */
export function transcriticalBlocks({ transcritical, sensitivity }: Analysis): Block[] {
  if (!transcritical) return [];
  const { parameter, value, scaled, direction, a, b, w, v } = transcritical;
  const varied = scaled ? 'c' : latexName(parameter);
  const rows = Object.keys(w).map((name) => [named(name), numeric(w[name]), numeric(v[name] ?? 0)]);
  const mark = ['a', 'b'].some((name) => Object.hasOwn(sensitivity, name)) ? '_{\\mathrm{CS}}' : '';
  const [sign, words, side] = VERDICTS[direction];
  const slope = (by: string): string =>
    `\\frac{\\partial^2 x_k'}{\\partial x_i \\, \\partial ${by}}`;
  return [
    heading('The direction of the bifurcation'),
    paragraph(
      ...(scaled ? ['With a factor ', math('c'), ' on all of ', named(parameter), ', '] : []),
      math(`${R0} = 1`),
      ' at ',
      math(`${varied} = ${digits(value)}`),
      '. There the Jacobian has a right null vector ',
      math('\\mathbf{w}'),
      ', whose infected entries are scaled to add up to 1, and a left one ',
      math('\\mathbf{v}'),
      ', with ',
      math('\\mathbf{v} \\cdot \\mathbf{w} = 1'),
      '.',
    ),
    ...(rows.length <= REPORT_LIMITS.matrix
      ? table('lrr', ['Compartment', math('\\mathbf{w}'), math('\\mathbf{v}')], rows)
      : []),
    paragraph(
      'With ',
      math('x_k'),
      ' for the compartments, the coefficients of Castillo-Chavez and Song (2004) are',
    ),
    ...equations([
      { left: `a${mark}`, right: `\\sum_{k,i,j} v_k w_i w_j ${slope('x_j')} = ${digits(a)}` },
      { left: `b${mark}`, right: `\\sum_{k,i} v_k w_i ${slope(varied)} = ${digits(b)}` },
    ]),
    paragraph('Since ', math(`a${mark} ${sign}`), words, math(side), '.'),
  ];
}
