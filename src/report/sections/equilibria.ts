import { elasticityRows } from '../../analysis/equilibria/elasticity-table.js';
import type { Analysis, Eigenvalue, Equilibrium } from '../../analysis/result.js';
import { baseOf } from '../../model/strata/axes.js';
import { totalsOf } from '../../plot/figures/groups.js';
import { plot } from '../../plot/index.js';
import {
  bullets,
  digits,
  equations,
  figure,
  heading,
  joinedBy,
  math,
  numeric,
  paragraph,
  table,
} from '../document.js';
import type { Block, Phrase, Section } from '../document.js';
import { REPORT_LIMITS } from '../limits.js';
import { transcriticalBlocks } from './bifurcation.js';
import { named } from './model.js';
import { numericMatrix } from './reproduction.js';
import type { SymbolicBlocks } from './symbolic.js';

const lambda = (power: number): string =>
  power > 1 ? `\\lambda^{${power}}` : '\\lambda'.repeat(power);

/** A note on a Routh table, with its powers of λ typeset. */
const withPowers = (note: string): Phrase =>
  note.split(/λ\^(\d+)/).map((part, i) => (i % 2 === 0 ? part : math(`\\lambda^{${part}}`)));

/** A condition on a cubic, such as `D > 0 and a1 a2 > a3`, with each comparison typeset. */
const withComparisons = (statement: string): Phrase =>
  statement
    .split(/(, | and )/)
    .map((part, i) =>
      i % 2 === 1
        ? part
        : math(
            part.replace(/a(\d)/g, '\\tilde{a}_$1').replace('≥', '\\ge').replace('α', '\\alpha'),
          ),
    );

function polynomial([, ...coefficients]: readonly number[]): string {
  const terms = coefficients.map((value, k) =>
    value === 0
      ? ''
      : ` ${value < 0 ? '-' : '+'} ${digits(Math.abs(value))}\\,${lambda(coefficients.length - 1 - k)}`,
  );
  return lambda(coefficients.length) + terms.join('');
}

const conjugates = ({ re, im }: Eigenvalue): string =>
  im === 0 ? digits(re) : `${digits(re)} \\pm ${digits(im)}\\,i`;

/** It lists at most `most` eigenvalues. */
function spectrum(
  { jacobian, eigenvalues, characteristicPolynomial, setAside }: Equilibrium,
  most: number,
): Block[] {
  if (eigenvalues.length === 0) return [];
  const values = eigenvalues.filter(({ im }) => im >= 0);
  const listed = joinedBy(', ', values.slice(0, most).map(conjugates).map(math));
  const zeros = setAside === 1 ? 'One zero is' : `${setAside} zeros are`;
  const aside =
    setAside > 0 ? ` ${zeros} set aside, for a conserved total, a counter or a continuum.` : '';
  const printable =
    characteristicPolynomial.length > 0 && eigenvalues.length <= 2 * REPORT_LIMITS.matrix;
  return [
    ...(jacobian.length > 0
      ? [
          paragraph('The Jacobian is'),
          ...equations([{ left: '\\mathbf{J}', right: numericMatrix(jacobian) }]),
        ]
      : []),
    ...(printable
      ? [
          paragraph('with the characteristic polynomial'),
          ...equations([{ left: '\\chi(\\lambda)', right: polynomial(characteristicPolynomial) }]),
        ]
      : []),
    paragraph(
      'The eigenvalues are ',
      ...listed,
      values.length > most ? ', and so on to lower real parts.' : '.',
      aside,
    ),
  ];
}

function routhTable({ routh }: Equilibrium): Block[] {
  if (!routh || routh.table.length < 2) return [];
  const { table: rows, signChanges, notes } = routh;
  const changes = `${signChanges || 'no'} ${signChanges > 1 ? 'changes' : 'change'} of sign`;
  const roots =
    signChanges > 1 ? `${signChanges} roots have` : `${signChanges ? 'one' : 'no'} root has`;
  const sentence = `The Routh table’s first column has ${changes}, so ${roots} a positive real part.`;
  if (rows.length > REPORT_LIMITS.matrix + 1)
    return [paragraph(`${sentence} The table is too large to print.`)];
  const cells = rows.map((row, k) => [
    math(`\\lambda^{${rows.length - 1 - k}}`),
    ...rows[0].map((_, j) => (j < row.length ? numeric(row[j]) : '')),
  ]);
  return [
    paragraph(sentence),
    ...table('l'.padEnd(cells[0].length, 'r'), [], cells),
    ...bullets(notes.map(withPowers)),
  ];
}

function cubicConditions({ cubic }: Equilibrium): Block[] {
  if (!cubic) return [];
  const values = cubic.coefficients.flatMap((value, k) => [
    math(`\\tilde{a}_${k + 1} = ${digits(value)}`),
    ', ',
  ]);
  const rows = cubic.conditions.map(({ statement, holds }) => [
    withComparisons(statement),
    holds ? 'holds' : 'fails',
  ]);
  return [
    paragraph(
      'The cubic that decides has ',
      ...values,
      'and the discriminant ',
      math(`D = ${digits(cubic.discriminant)}`),
      '. Any one of these conditions proves stability at the order ',
      math('\\alpha'),
      '.',
    ),
    ...table('ll', ['Condition', 'Verdict'], rows),
  ];
}

function elasticities({ sensitivity }: Equilibrium): Block[] {
  const [names, rows] = elasticityRows(sensitivity);
  if (rows.length === 0 || names.length > REPORT_LIMITS.matrix) return [];
  const cells = rows.map(([name, values]) => [
    named(name),
    ...values.map((x) => math(String(Number(x.toFixed(3))))),
  ]);
  return [
    paragraph('One percent more of a parameter changes each compartment by these percentages.'),
    ...table('l'.padEnd(names.length + 1, 'r'), ['Parameter', ...names.map(named)], cells),
  ];
}

function working(equilibrium: Equilibrium, index: number, most: number): Block[] {
  const { kind, stability, reason, isolated } = equilibrium;
  return [
    heading(`Equilibrium ${index + 1}: ${kind === 'other' ? '' : `${kind}, `}${stability}`),
    paragraph(reason, isolated ? '' : ' It is one of a continuum of equilibria.'),
    ...spectrum(equilibrium, most),
    ...routhTable(equilibrium),
    ...cubicConditions(equilibrium),
    ...elasticities(equilibrium),
  ];
}

/** Up to four equilibria side by side, which is what a page holds. */
function overview(equilibria: readonly Equilibrium[]): Block[] {
  return equilibria.flatMap((_, first) => {
    if (first % 4 > 0) return [];
    const some = equilibria.slice(first, first + 4);
    const totals = some.map(({ state }) => totalsOf(state));
    const drifting = some.map((it) => new Set(it.drifting.map(baseOf)));
    const rows: Phrase[][] = [
      ['Kind', ...some.map(({ kind }) => kind)],
      ['Stability', ...some.map(({ stability }) => stability)],
      [
        'Critical order',
        ...some.map(({ criticalOrder }) =>
          criticalOrder === null ? 'open' : numeric(criticalOrder),
        ),
      ],
      ...[...totals[0].keys()].map((name) => [
        named(name),
        ...totals.map((total, k) =>
          drifting[k].has(name) ? 'keeps changing' : numeric(total.get(name) as number),
        ),
      ]),
    ];
    return table(
      'l'.padEnd(some.length + 1, 'r'),
      ['Equilibrium', ...some.map((_, k) => `${first + k + 1}`)],
      rows,
    );
  });
}

export function equilibriumSection(
  analysis: Analysis,
  usesOrder: boolean,
  symbols?: SymbolicBlocks,
): Section[] {
  const { order, strata } = analysis;
  const equilibria = analysis.equilibria.slice(0, REPORT_LIMITS.equilibria);
  if (equilibria.length === 0) return [];
  const judged =
    typeof order === 'number' ? ['order ', numeric(order)] : ['the orders of the equations above'];
  const more =
    analysis.equilibria.length > equilibria.length
      ? ` These are the first ${equilibria.length} of ${analysis.equilibria.length}.`
      : '';
  const drawable = equilibria.some(({ eigenvalues }) => eigenvalues.length > 0);
  const inSymbols = symbols
    ? [
        ...symbols.diseaseFree(),
        ...symbols.endemic(),
        ...symbols.stability(typeof order === 'number' && order < 1 && !usesOrder),
      ]
    : [];
  const blocks = [
    ...inSymbols,
    ...(inSymbols.length > 0 ? [heading('At the given parameters')] : []),
    paragraph(
      'Stability is judged at ',
      ...judged,
      usesOrder
        ? '. The rates change with the order, so the critical order is left open.'
        : '. An equilibrium is stable at every common order below its critical order, and unstable above it.',
      more,
      strata ? ' The table has each compartment’s total over its groups.' : '',
    ),
    ...overview(equilibria),
    ...(drawable
      ? [figure((width) => plot(analysis, { kind: 'eigenvalues', width, title: '' }))]
      : []),
    ...equilibria.flatMap((it, i) =>
      working(it, i, strata ? REPORT_LIMITS.matrix : REPORT_LIMITS.rows),
    ),
    ...transcriticalBlocks(analysis),
  ];
  return [{ title: 'Equilibria', blocks }];
}
