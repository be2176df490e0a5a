import type { Analysis } from '../../analysis/result.js';
import { latexName } from '../../model/expression/latex.js';
import { isCellOf } from '../../plot/figures/groups.js';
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
} from '../document.js';
import type { Block, Phrase, Section } from '../document.js';
import { REPORT_LIMITS } from '../limits.js';
import { named } from './model.js';
import { shareTables } from './strata.js';

/** Calligraphic, since a model may have a compartment or a parameter R0. */
export const R0 = '\\mathcal{R}_0';

export const numericMatrix = (rows: readonly (readonly number[])[]): string =>
  matrix(rows.map((row) => row.map(digits)));

function matrices({ nextGeneration, strata }: Analysis): Block[] {
  const meaning = [
    math(R0),
    ' is the spectral radius of the next-generation matrix ',
    math('\\mathbf{F}\\mathbf{V}^{-1}'),
  ];
  if (!nextGeneration || (strata && nextGeneration.K.length > REPORT_LIMITS.matrix))
    return [paragraph(...meaning, ', which is too large to print.')];
  const { compartments, F, V, K } = nextGeneration;
  return [
    paragraph(
      ...meaning,
      '. Over ',
      ...joinedBy(', ', compartments.map(named)),
      ', the new infections and the other transitions give',
    ),
    ...equations([
      { left: '\\mathbf{F}', right: numericMatrix(F) },
      { left: '\\mathbf{V}', right: numericMatrix(V) },
      { left: '\\mathbf{F}\\mathbf{V}^{-1}', right: numericMatrix(K) },
    ]),
  ];
}

function elasticities(analysis: Analysis): Block[] {
  const { sensitivity } = analysis;
  const ranked = Object.keys(sensitivity).sort(
    (a, b) => Math.abs(sensitivity[b]) - Math.abs(sensitivity[a]),
  );
  const [show, cells] = [false, true].map((isCell) =>
    ranked.filter((name) => isCellOf(sensitivity, name) === isCell),
  );
  const rows = (names: string[]): Phrase[][] =>
    names.map((name) => [named(name), numeric(sensitivity[name])]);
  const strongest = cells.filter((name) => sensitivity[name]).slice(0, REPORT_LIMITS.groups / 2);
  return [
    paragraph(
      'An elasticity is the change in ',
      math(R0),
      ', in percent, for one percent more of a parameter.',
      cells.length > 0 ? ' That of a table is for all its cells together.' : '',
    ),
    figure((width) => plot(analysis, { kind: 'sensitivity', show, width, title: '' })),
    ...table('lr', ['Parameter', 'Elasticity'], rows(show)),
    ...(strongest.length > 0 ? [paragraph('The single cells that matter most are these.')] : []),
    ...table('lr', ['Cell', 'Elasticity'], rows(strongest)),
  ];
}

export function reproductionSections(analysis: Analysis, usesOrder: boolean): Section[] {
  const { r0, r0Formula, diseaseFree, strata, outbreakProbability } = analysis;
  if (r0 === null || !diseaseFree) return [];
  const used = new Set(r0Formula?.text.match(/[\p{L}\p{N}\p{M}_]+(?:\[[^\]]*\])*/gu));
  const starred = Object.entries(diseaseFree.state)
    .filter(([name]) => used.has(name))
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
    ...matrices(analysis),
    ...(types.length > 1 && !(strata && types.length > REPORT_LIMITS.matrix)
      ? table('lr', ['Type', 'Type reproduction number'], types)
      : []),
    ...(outbreakProbability === null
      ? []
      : [
          paragraph(
            'The initial infected start a major outbreak with probability ',
            numeric(outbreakProbability),
            '.',
          ),
        ]),
    ...shareTables(analysis.shares),
  ];
  return [
    { title: 'Reproduction number', blocks: reproduction },
    ...(Object.keys(analysis.sensitivity).length > 0
      ? [{ title: 'Sensitivity', blocks: elasticities(analysis) }]
      : []),
  ];
}
