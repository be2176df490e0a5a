// The results of an analysis as text for a person.
import type {
  Analysis,
  Bifurcation,
  Branch,
  CentreManifold,
  Eigenvalue,
  Equilibrium,
  Threshold,
} from '../analysis/index.js';
import { elasticityRows } from '../analysis/equilibria/elasticity-table.js';
import { brief } from '../model/wording.js';
import {
  assignments,
  bulleted,
  filled,
  heading,
  isCell,
  listed,
  LONGEST_LIST,
  section,
  shortened,
  stateText,
} from './analysis-text.js';
import { r0Text, symbolicSections } from './symbolic-text.js';
import { textTable } from './text-table.js';

/** A larger matrix or table would not fit a terminal. JSON has them all. */
const MOST_COLUMNS = 10;
/** The rows of the tables of elasticities. */
const MOST_PARAMETERS = 50;
const MOST_CELLS = 10;

function matrix(
  title: string,
  names: readonly string[],
  rows: readonly (readonly number[])[],
): string {
  if (rows.length === 0) return '';
  if (rows.length > MOST_COLUMNS) return `${title}: see --format json\n`;
  return section(
    title,
    textTable([['', ...names], ...rows.map((row, i) => [names[i], ...row.map(brief)])]),
  );
}

const power = (n: number): string => (n === 0 ? '' : n === 1 ? 'λ' : `λ^${n}`);

function polynomial(coefficients: readonly number[]): string {
  const degree = coefficients.length - 1;
  const terms = coefficients.flatMap((c, k) => {
    if (k === 0) return power(degree);
    return c === 0
      ? []
      : `${c < 0 ? '-' : '+'} ${brief(Math.abs(c))} ${power(degree - k)}`.trimEnd();
  });
  return shortened(terms, filled);
}

const complex = ({ re, im }: Eigenvalue): string =>
  im === 0 ? brief(re) : `${brief(re)} ± ${brief(im)}i`;

function routhSection({ routh }: Equilibrium): string {
  if (!routh || routh.table.length < 2) return '';
  const { table, signChanges, notes } = routh;
  const title = `Routh table, with ${signChanges} ${signChanges === 1 ? 'change' : 'changes'} of sign`;
  if (table[0].length > MOST_COLUMNS) return `${title}: see --format json\n`;
  const rows = table.map((row, k) => [power(table.length - 1 - k) || '1', ...row.map(brief)]);
  return section(title, textTable(rows), ...notes.map((note) => filled(note)));
}

function cubicSection({ cubic }: Equilibrium): string {
  if (!cubic) return '';
  const [a1, a2, a3] = cubic.coefficients;
  const rows = cubic.conditions.map(({ statement, holds }) => [
    holds ? 'holds' : 'fails',
    statement,
  ]);
  const title = 'Conditions on the cubic, of which any one proves stability';
  return section(title, assignments({ a1, a2, a3, D: cubic.discriminant }), textTable(rows));
}

function orderSentence(critical: number | null): string {
  if (critical === null) return '';
  if (critical === 0) return ' It is unstable at every common order.';
  if (critical > 1)
    return ` It is stable at every common order: the critical one is ${brief(critical)}.`;
  return ` It is stable at common orders below ${brief(critical)}.`;
}

/** Of the totals, by each parameter or whole table that moves one. */
function endemicElasticities({ sensitivity }: Equilibrium): string {
  const [names, rows] = elasticityRows(sensitivity);
  if (rows.length === 0) return '';
  const title = 'Elasticities: the % change in a compartment for 1% more of a parameter';
  if (names.length > MOST_COLUMNS) return `${title}: see --format json\n`;
  const cells = rows.map(([name, values]) => [name, ...values.map((x) => x.toFixed(3))]);
  return section(
    title,
    shortened(cells, (first) => textTable([['', ...names], ...first]), MOST_PARAMETERS),
  );
}

const directionText = ({ direction, a, b }: Partial<CentreManifold>): string =>
  direction ? `${direction}, with a = ${brief(a as number)} and b = ${brief(b as number)}` : '';

function transcriticalSection({ transcritical }: Analysis): string {
  if (!transcritical) return '';
  const { parameter, value, scaled, w, v } = transcritical;
  const where = scaled
    ? `With ${brief(value)} times ${parameter}`
    : `At ${parameter} = ${brief(value)}`;
  return section(
    `Bifurcation at R0 = 1: ${directionText(transcritical)}`,
    `${where}, by the theorem of Castillo-Chavez and Song.\n`,
    section('Right null vector, w', assignments(w)),
    section('Left null vector, v', assignments(v)),
  );
}

function equilibriumSection(equilibrium: Equilibrium, index: number): string {
  const { kind, state, stability, reason, eigenvalues, setAside, characteristicPolynomial } =
    equilibrium;
  const labels = [
    kind === 'other' ? '' : kind,
    stability,
    equilibrium.isolated ? '' : 'one of a continuum',
  ];
  const aside = `Zeros set aside, for conserved totals, counters or a continuum: ${setAside}\n`;
  const values = eigenvalues.filter(({ im }) => im >= 0).map(complex);
  return section(
    `Equilibrium ${index + 1}: ${labels.filter(Boolean).join(', ')}`,
    stateText(state, equilibrium.drifting),
    filled(reason + orderSentence(equilibrium.criticalOrder)),
    matrix('Jacobian', Object.keys(state), equilibrium.jacobian),
    values.length > 0 ? section('Eigenvalues', listed(values), setAside > 0 ? aside : '') : '',
    characteristicPolynomial.length > 0
      ? section('Characteristic polynomial', polynomial(characteristicPolynomial))
      : '',
    routhSection(equilibrium),
    cubicSection(equilibrium),
    endemicElasticities(equilibrium),
  );
}

function workingSections({ nextGeneration, typeReproduction }: Analysis): string[] {
  if (!nextGeneration) return [];
  const { compartments, F, V, K } = nextGeneration;
  // A note lists those that are infinite, which with many groups is all of them.
  const types = Object.values(typeReproduction).some((it) => it && it < Infinity)
    ? assignments(typeReproduction)
    : '';
  return [
    matrix('New infections, F', compartments, F),
    matrix('Transitions, V', compartments, V),
    matrix('Next-generation matrix, F V⁻¹', compartments, K),
    types && section('Type reproduction numbers', types),
  ];
}

/** A stratum with more labels than can be listed has its largest shares first. */
function sharesSections({ shares, strata = {} }: Analysis): string[] {
  return Object.entries(shares).map(([stratum, byLabel]) => {
    const labels = [...strata[stratum]];
    const isCut = labels.length > LONGEST_LIST;
    if (isCut) labels.sort((a, b) => byLabel[b] - byLabel[a]);
    const pieces = labels.map(
      (label) => `${label}: ${Number((100 * byLabel[label]).toPrecision(3))}%`,
    );
    return section(
      `Shares of the new infections by ${stratum}${isCut ? ', largest first' : ''}`,
      listed(pieces),
    );
  });
}

function elasticitySections({ sensitivity }: Analysis): string[] {
  const rows = Object.entries(sensitivity)
    .filter(([name, value]) => value !== 0 || !isCell(name))
    .sort(([, a], [, b]) => Math.abs(b) - Math.abs(a))
    .map(([name, value]) => [name, (value > 0 ? '+' : value < 0 ? '' : ' ') + brief(value)]);
  const [wholes, cells] = [false, true].map((wanted) =>
    shortened(
      rows.filter(([name]) => isCell(name) === wanted),
      textTable,
      wanted ? MOST_CELLS : MOST_PARAMETERS,
    ),
  );
  return [
    wholes && section('Elasticities: the % change in R0 for 1% more of a parameter', wholes),
    cells && section('Elasticities of single cells, largest first', cells),
  ];
}

function reproductionSections(analysis: Analysis): string[] {
  const { r0, r0Formula, diseaseFree, outbreakProbability } = analysis;
  if (r0 === null || !diseaseFree) return ['R0 is not defined.\n'];
  return [
    section(
      `R0 = ${brief(r0)}`,
      r0Formula && !analysis.symbolic?.r0 ? r0Text(r0Formula) : '',
      section('At the disease-free state', stateText(diseaseFree.state)),
      ...workingSections(analysis),
    ),
    ...sharesSections(analysis),
    outbreakProbability === null
      ? ''
      : `Probability of a major outbreak: ${brief(outbreakProbability)}\n`,
    ...elasticitySections(analysis),
  ];
}

export function analysisReport(analysis: Analysis): string {
  const {
    name = 'The model',
    order,
    equilibria,
    notes,
    warnings,
    symbolic,
    nextGeneration,
  } = analysis;
  const orders =
    typeof order === 'number' ? `order ${order}` : `orders ${assignments(order).trimEnd()}`;
  const remarks = bulleted([...warnings, ...notes]);
  return [
    heading(`${name}, at ${orders}`),
    ...(symbolic ? symbolicSections(symbolic, nextGeneration?.compartments ?? []) : []),
    ...reproductionSections(analysis),
    transcriticalSection(analysis),
    ...equilibria.map(equilibriumSection),
    remarks && section('Notes', remarks),
  ]
    .filter(Boolean)
    .join('\n');
}

export function thresholdReport({ parameter, target, crossings, min, max }: Threshold): string {
  const lines = crossings.map(({ value, controlled }) => {
    const side = `${parameter} is just ${controlled} that`;
    return `R0 = ${target} at ${parameter} = ${Number(value.toPrecision(10))}. R0 is lower where ${side}.\n`;
  });
  return (
    lines.join('') ||
    `R0 does not cross ${target} for ${parameter} from ${brief(min)} to ${brief(max)}.\n`
  );
}

/** The stretches of a branch that have one verdict. */
function stretches({ kind, values, stability }: Branch, index: number): string[][] {
  const rows: string[][] = [];
  for (let first = 0, k = 1; k <= values.length; k++) {
    if (stability[k] === stability[first]) continue;
    const [from, to] = [first - 1, k].map((next, side) =>
      stability[next] === 'inconclusive' ? next : side ? k - 1 : first,
    );
    if (k - first > 1)
      rows.push([
        String(index + 1),
        kind,
        brief(values[from]),
        brief(values[to]),
        stability[first],
      ]);
    first = k;
  }
  return rows;
}

export function bifurcationReport({
  name = 'The model',
  parameter,
  min,
  max,
  branches,
  points,
}: Bifurcation): string {
  const events = points.map(({ kind, value, r0, state, ...manifold }) =>
    section(
      `${kind} at ${parameter} = ${brief(value)}${r0 === null ? '' : `, where R0 = ${brief(r0)}`}`,
      manifold.direction ? `It is ${directionText(manifold)}.\n` : '',
      stateText(state),
    ),
  );
  return [
    heading(`${name}, along ${parameter} from ${brief(min)} to ${brief(max)}`),
    textTable([['branch', 'kind', 'from', 'to', 'stability'], ...branches.flatMap(stretches)]),
    events.join('') || 'No bifurcation was found in this range.\n',
  ].join('\n');
}
