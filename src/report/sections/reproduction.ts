import type { Analysis } from '../../analysis/result.js';
import { latexName } from '../../model/expression/latex.js';
import { plot } from '../../plot/index.js';
import {
  digits,
  equations,
  figure,
  joinedBy,
  math,
  matrix,
  numeric,
  paragraph,
  table,
  type Section,
} from '../document.js';
import { named } from './model.js';

/** Calligraphic, since a model may have a compartment or a parameter R0. */
export const R0 = '\\mathcal{R}_0';

export const numericMatrix = (rows: readonly (readonly number[])[]): string =>
  matrix(rows.map((row) => row.map(digits)));

export function reproductionSections(analysis: Analysis, usesOrder: boolean): Section[] {
  const { r0, r0Formula, nextGeneration, diseaseFree, outbreakProbability } = analysis;
  if (r0 === null || !nextGeneration || !diseaseFree) return [];
  const { compartments, F, V, K } = nextGeneration;
  const starred = Object.entries(diseaseFree.state)
    .filter(([name]) => r0Formula?.text.split(/[^\p{L}\p{N}\p{M}_]+/u).includes(name))
    .map(([name, value]) => math(`${latexName(name)}^{*} = ${digits(value)}`));
  const types = Object.entries(analysis.typeReproduction).map(([name, value]) => [
    named(name),
    numeric(value as number),
  ]);
  const dependence = usesOrder
    ? ` at order ${analysis.order as number}`
    : ', which does not depend on the order,';
  const reproduction = [
    paragraph(`The basic reproduction number${dependence} is`),
    ...equations([
      { left: R0, right: r0Formula ? `${r0Formula.latex} = ${digits(r0)}` : digits(r0) },
    ]),
    ...(starred.length > 0
      ? [paragraph('A star marks a disease-free value: ', ...joinedBy(', ', starred), '.')]
      : []),
    paragraph(
      math(R0),
      ' is the spectral radius of the next-generation matrix ',
      math('\\mathbf{F}\\mathbf{V}^{-1}'),
      '. Over ',
      ...joinedBy(', ', compartments.map(named)),
      ', the new infections and the other transitions give',
    ),
    ...equations([
      { left: '\\mathbf{F}', right: numericMatrix(F) },
      { left: '\\mathbf{V}', right: numericMatrix(V) },
      { left: '\\mathbf{F}\\mathbf{V}^{-1}', right: numericMatrix(K) },
    ]),
    ...(types.length > 1 ? table('lr', ['Type', 'Type reproduction number'], types) : []),
    ...(outbreakProbability === null
      ? []
      : [
          paragraph(
            'The initial infected start a major outbreak with probability ',
            numeric(outbreakProbability),
            '.',
          ),
        ]),
  ];
  const elasticities = Object.entries(analysis.sensitivity)
    .sort(([, a], [, b]) => Math.abs(b) - Math.abs(a))
    .map(([name, value]) => [named(name), numeric(value)]);
  const sensitivity = [
    paragraph(
      'An elasticity is the change in ',
      math(R0),
      ', in percent, for one percent more of a parameter.',
    ),
    figure((width) => plot(analysis, { kind: 'sensitivity', width, title: '' })),
    ...table('lr', ['Parameter', 'Elasticity'], elasticities),
  ];
  return [
    { title: 'Reproduction number', blocks: reproduction },
    ...(elasticities.length > 0 ? [{ title: 'Sensitivity', blocks: sensitivity }] : []),
  ];
}
