import type { Analysis, R0Formula } from '../../analysis/result.js';
import { R0 } from '../../analysis/symbolic/working.js';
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
import type { SymbolicBlocks } from './symbolic.js';

export const numericMatrix = (rows: readonly (readonly number[])[]): string =>
  matrix(rows.map((row) => row.map(digits)));

const RADIUS = [
  ' the spectral radius of the next-generation matrix ',
  math('\\mathbf{F}\\mathbf{V}^{-1}'),
];

/** R0 with its formula in the disease-free state, if it has one. */
function inState(r0: number, formula: R0Formula | null, state: Record<string, number>): Block[] {
  const used = new Set(formula?.text.match(/[\p{L}\p{N}\p{M}_]+(?:\[[^\]]*\])*/gu));
  const starred = Object.entries(state)
    .filter(([name]) => used.has(name))
    .map(([name, value]) => math(`${latexName(name)}^{*} = ${digits(value)}`));
  return [
    ...equations([{ left: R0, right: formula ? `${formula.latex} = ${digits(r0)}` : digits(r0) }]),
    ...(starred.length > 0
      ? [paragraph('Here a star marks a disease-free value: ', ...joinedBy(', ', starred), '.')]
      : []),
  ];
}

/** They need no explanation if they have been given in symbols. */
function matrices({ nextGeneration, strata }: Analysis, areKnown: boolean): Block[] {
  const meaning = [math(R0), ' is', ...RADIUS];
  if (!nextGeneration || (strata && nextGeneration.K.length > REPORT_LIMITS.matrix))
    return [paragraph(...meaning, ', which is too large to print.')];
  const { compartments, F, V, K } = nextGeneration;
  const over = ['. Over ', ...joinedBy(', ', compartments.map(named))];
  return [
    areKnown
      ? paragraph('At the parameters above, the matrices are')
      : paragraph(...meaning, ...over, ', the new infections and the other transitions give'),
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

export function reproductionSections(
  analysis: Analysis,
  usesOrder: boolean,
  symbols?: SymbolicBlocks,
): Section[] {
  const { r0, r0Formula, diseaseFree, strata, outbreakProbability, nextGeneration } = analysis;
  if (r0 === null || !diseaseFree) return [];
  const types = Object.entries(analysis.typeReproduction).map(([name, value]) => [
    named(name),
    numeric(value as number),
  ]);
  const dependence =
    usesOrder || diseaseFree.growth !== undefined
      ? ` at order ${analysis.order as number}`
      : ', which does not depend on the order,';
  const state = symbols?.diseaseFree() ?? [];
  const working = symbols?.generation(nextGeneration?.compartments ?? []) ?? [];
  const formula = symbols?.r0(r0) ?? [];
  const reproduction = [
    ...state,
    ...working,
    paragraph(
      `The basic reproduction number${dependence} is`,
      ...(working.length > 0 ? [...RADIUS, ':'] : []),
    ),
    ...(formula.length > 0 ? formula : inState(r0, r0Formula, diseaseFree.state)),
    ...matrices(analysis, working.length > 0),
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
