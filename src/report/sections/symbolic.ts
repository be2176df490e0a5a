// The analysis in symbols. Ask for the parts in the order in which they are printed, since each gives the
// named subterms that no earlier one has.
import type { Formula, Symbolic } from '../../analysis/symbolic/result.js';
import { KINDS, R0, Working, type Kind, type Line } from '../../analysis/symbolic/working.js';
import { latexName } from '../../model/expression/latex.js';
import {
  bullets,
  digits,
  equations,
  heading,
  joinedBy,
  math,
  matrix,
  paragraph,
} from '../document.js';
import type { Block, Equation } from '../document.js';
import { LINE, printedLength } from '../terms.js';
import { named } from './model.js';

/** The width of the gap between two columns. */
const GAP = 2.5;

const THRESHOLD = [
  'If the equilibrium is stable in the absence of infection, they all hold where ',
  math(`${R0} < 1`),
  ', and not where ',
  math(`${R0} > 1`),
  ' (van den Driessche and Watmough 2002).',
];

/** Numbers that the algebra has worked out get the report's digits. */
const shortened = (latex: string): string =>
  latex.replace(/\d+\.\d{7,}/g, (number) => String(Number(Number(number).toPrecision(6))));

const row = ([left, right]: Line): Equation => ({
  left: left.latex,
  right: shortened(right.latex),
});

/** A fraction in a matrix is as wide as its wider half, in smaller type. */
const widthOf = (latex: string): number =>
  printedLength(latex) * (latex.includes('\\frac') ? 0.55 : 1);

/** A matrix, and then those of its entries that had to give way to names for it to fit a line. */
function matrixRows(letter: string, entries: readonly (readonly Formula[])[]): Equation[] {
  const cells = entries.map((own) => own.map(({ latex }) => shortened(latex)));
  const apart: (Equation & { place: number })[] = [];
  for (;;) {
    const widths = cells.map((_, j) => Math.max(...cells.map((own) => widthOf(own[j]))));
    const most = Math.max(...widths);
    if (widths.reduce((all, width) => all + width + GAP, 0) <= LINE || most < 6) break;
    const j = widths.indexOf(most);
    const i = cells.findIndex((own) => widthOf(own[j]) === most);
    const left = `${letter}_{${i + 1}${cells.length > 9 ? ',' : ''}${j + 1}}`;
    apart.push({ left, right: cells[i][j], place: i * cells.length + j });
    cells[i][j] = left;
  }
  return [
    { left: `\\mathbf{${letter}}`, right: matrix(cells, 'c') },
    ...apart.sort((a, b) => a.place - b.place),
  ];
}

const isAssumption = (note: string): boolean => /^The (disease-free )?formulas /.test(note);
const isOnEndemic = (note: string): boolean => note.startsWith('The endemic state');

export class SymbolicBlocks {
  private readonly working: Working;
  private hasGivenState = false;

  constructor(readonly symbolic: Symbolic) {
    this.working = new Working(symbolic);
  }

  /** Those that no part has beside its formulas. */
  get notes(): string[] {
    const { notes, diseaseFree } = this.symbolic;
    return notes.filter((note) => !isOnEndemic(note) && !(diseaseFree && isAssumption(note)));
  }

  private where(formulas: readonly Formula[]): Block[] {
    const lines = this.working.where(formulas);
    return lines.length > 0 ? [paragraph('where'), ...equations(lines.map(row))] : [];
  }

  private state(kind: Kind, state: Readonly<Record<string, Formula>>, first: Line[] = []): Block[] {
    const [lines, [left, ...zeros]] = this.working.state(kind, state);
    const empty = left && {
      left: left.latex,
      right: [...zeros.map(({ latex }) => latex), '0'].join(' = '),
    };
    return [
      ...equations([...first, ...lines].map(row).concat(empty ?? [])),
      ...this.where([...first, ...lines].map(([, right]) => right)),
    ];
  }

  /** Only the first call gives it. */
  diseaseFree(): Block[] {
    const { diseaseFree } = this.symbolic;
    if (!diseaseFree || this.hasGivenState) return [];
    this.hasGivenState = true;
    const rates = this.working.rates().map(row);
    return [
      ...this.symbolic.notes.filter(isAssumption).map((note) => paragraph(note)),
      ...(rates.length > 0 ? [paragraph('For brevity, write'), ...equations(rates)] : []),
      paragraph('Without infection, the population settles at the disease-free equilibrium'),
      ...this.state('diseaseFree', diseaseFree),
    ];
  }

  generation(infected: readonly string[]): Block[] {
    const { F, V } = this.symbolic;
    if (!F || !V) return [];
    return [
      paragraph(
        'There, the slopes of the new infections and of the other transitions in ',
        ...joinedBy(', ', infected.map(named)),
        ' are',
      ),
      ...equations([...matrixRows('F', F), ...matrixRows('V', V)]),
      ...this.where([F, V].flat(2)),
    ];
  }

  r0(value: number): Block[] {
    const line = this.working.r0();
    if (!line) return [];
    const { left, right } = row(line);
    const isNumber = Number(line[1].text) >= 0;
    return [
      ...equations([{ left, right: isNumber ? digits(value) : `${right} = ${digits(value)}` }]),
      ...this.where([line[1]]),
      ...(Object.keys(this.symbolic.where).some((name) => /^[KMG](12|21)$/.test(name))
        ? [
            paragraph(
              'The last are the entries of that matrix among the compartments that new infections enter.',
            ),
          ]
        : []),
    ];
  }

  endemic(): Block[] {
    const { endemic, force } = this.symbolic;
    const remarks = this.symbolic.notes.filter(isOnEndemic).map((note) => paragraph(note));
    if (!force) return remarks.length > 0 ? [heading('The endemic equilibrium'), ...remarks] : [];
    const own = this.working.force();
    const meaning = force.on ? ['The force of infection on ', named(force.on), ' is'] : ['Write'];
    const definition = {
      left: force.symbol.replace(/\^\{\*\}$/, ''),
      right: shortened(force.rate.latex),
    };
    const lead =
      'A star marks a value at the equilibrium. Setting the derivatives to 0, with infection present, ';
    const solved = [
      ...(own || force.polynomial ? [paragraph(...meaning), ...equations([definition])] : []),
      paragraph(lead, force.polynomial ? 'leads to' : 'gives'),
      ...(force.polynomial
        ? [
            ...equations([{ left: force.polynomial.latex, right: '0' }]),
            ...this.where([force.polynomial, force.rate]),
            paragraph('Each positive root gives the state'),
          ]
        : []),
    ];
    return [
      heading('The endemic equilibrium'),
      ...solved,
      ...this.state('endemic', endemic ?? force.state ?? {}, own && [own]),
      paragraph('The equilibrium exists where each of these formulas, other than 0, is positive.'),
      ...remarks,
    ];
  }

  private polynomial(kind: Kind): Block[] {
    const [polynomial, conditions] = [
      this.symbolic.characteristic[kind],
      this.symbolic.conditions[kind],
    ];
    if (!polynomial) return [];
    const hasZero = polynomial.factors.some(([, first, second]) => !second && first.text === '0');
    const roots = hasZero
      ? 'A root 0 belongs to a conserved total, a counter or a continuum. The other roots'
      : 'All the roots';
    const verdicts = (conditions ?? []).map(({ latex, holds }) => [
      math(shortened(latex)),
      holds === null ? '' : `, which ${holds ? 'holds' : 'fails'} at the parameters above`,
    ]);
    const rule =
      verdicts.length > 0
        ? 'have negative real parts if and only if these Routh–Hurwitz conditions hold:'
        : 'are negative.';
    return [
      paragraph(`At the ${KINDS[kind]} equilibrium, its characteristic polynomial is`),
      ...equations([
        { left: `\\chi(${latexName(polynomial.variable)})`, right: shortened(polynomial.latex) },
      ]),
      ...this.where([polynomial]),
      ...(conditions ? [paragraph(`${roots} ${rule}`), ...bullets(verdicts)] : []),
      ...(conditions?.[0]?.holds === null
        ? [paragraph('This equilibrium does not exist at the parameters above.')]
        : []),
    ];
  }

  stability(isFractional: boolean): Block[] {
    const { jacobian, conditions } = this.symbolic;
    if (!jacobian) return [];
    const hasConditions = !!(conditions.diseaseFree ?? conditions.endemic);
    return [
      heading('Local stability'),
      paragraph('The Jacobian, with the compartments in the order of the equations, is'),
      ...equations(matrixRows('J', jacobian)),
      ...this.where(jacobian.flat()),
      ...this.polynomial('diseaseFree'),
      ...(conditions.diseaseFree && this.symbolic.F ? [paragraph(...THRESHOLD)] : []),
      ...this.polynomial('endemic'),
      ...(isFractional && hasConditions
        ? [
            paragraph(
              'At a common order below 1, these conditions suffice for stability but are not necessary.',
            ),
          ]
        : []),
    ];
  }
}
