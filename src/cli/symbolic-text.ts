// The analysis in symbols as text, in the model's language.
import { nameRepeats } from '../analysis/symbolic/repeats.js';
import type { Formula, Symbolic } from '../analysis/symbolic/result.js';
import { KINDS, Working, type Kind, type Line } from '../analysis/symbolic/working.js';
import { parseExpression } from '../model/expression/parse.js';
import { printExpression } from '../model/expression/print.js';
import { bulleted, filled, heading, section, WIDTH } from './analysis-text.js';
import { textTable } from './text-table.js';

/** What is left of a line inside two sections. */
const ROOM = WIDTH - 4;

/** Breaks a formula before an operator: the outermost that leaves a line a third full. */
function broken(text: string): string {
  const lines: string[] = [];
  let rest = text;
  while (rest.length > ROOM) {
    let [end, least, depth] = [0, Infinity, 0];
    for (let i = 0; i < rest.length && (i <= ROOM || end === 0); i++) {
      depth += Number(rest[i] === '(') - Number(rest[i] === ')');
      const binding = rest[i] === ' ' && rest[i + 2] === ' ' ? '>+-/*'.indexOf(rest[i + 1]) : -1;
      const cost = 3 * depth + [0, 0.5, 0.5, 1, 2][binding];
      if (i > ROOM / 3 && cost <= least) [end, least] = [i, cost];
    }
    if (end === 0) break;
    lines.push(rest.slice(0, end));
    rest = `   ${rest.slice(end)}`;
  }
  return `${[...lines, rest].join('\n')}\n`;
}

const equations = (lines: readonly Line[]): string =>
  lines.map(([left, right]) => broken(`${left.text} = ${right.text}`)).join('');

const whereText = (lines: string): string => lines && section('where', lines);

/** The formula for R0 on a line, or else with names for its sums. */
export function r0Text({ text }: Formula): string {
  if (text.length < 2 * ROOM) return broken(`R0 = ${text}`);
  let [letter, count] = ['k', 0];
  while (new RegExp(`\\b${letter}\\d`).test(text)) letter += 'k';
  const { definitions } = nameRepeats(
    [parseExpression(text)],
    ['R0'],
    () => true,
    () => `${letter}${++count}`,
  );
  const [first, ...rest] = [...definitions].map(([name, expr]) =>
    broken(`${name} = ${printExpression(expr)}`),
  );
  return `${first}${whereText(rest.join(''))}With --symbolic, it is worked out in parameters alone.\n`;
}

/** As a table if it fits, and otherwise entry by entry. */
function matrix(
  letter: string,
  names: readonly string[],
  rows: readonly (readonly Formula[])[],
): string {
  const table = textTable([
    [letter, ...names],
    ...rows.map((row, i) => [names[i], ...row.map(({ text }) => text)]),
  ]);
  if (table.split('\n').every((line) => line.length <= ROOM)) return table;
  const entries = rows.flatMap((row, i) =>
    row.flatMap(({ text }, j) =>
      text === '0' ? [] : broken(`${letter}(${names[i]}, ${names[j]}) = ${text}`),
    ),
  );
  return `${entries.join('')}The other entries of ${letter} are 0.\n`;
}

class SymbolicText {
  private readonly working: Working;

  constructor(private readonly symbolic: Symbolic) {
    this.working = new Working(symbolic);
  }

  private where(formulas: readonly Formula[]): string {
    return whereText(equations(this.working.where(formulas)));
  }

  private state(kind: Kind, state: Readonly<Record<string, Formula>>): [text: string, Formula[]] {
    const [lines, zeros] = this.working.state(kind, state);
    const empty = zeros.length > 0 ? filled([...zeros.map(({ text }) => `${text} =`), '0']) : '';
    return [equations(lines) + empty, lines.map(([, right]) => right)];
  }

  rates(): string {
    const lines = equations(this.working.rates());
    return lines && section('Sums of rates', lines);
  }

  diseaseFree(): string {
    const { diseaseFree } = this.symbolic;
    if (!diseaseFree) return '';
    const [text, formulas] = this.state('diseaseFree', diseaseFree);
    return section('Disease-free equilibrium', text, this.where(formulas));
  }

  generation(infected: readonly string[]): string {
    const { F, V } = this.symbolic;
    if (!F || !V) return '';
    const matrices = [matrix('F', infected, F), matrix('V', infected, V)].join('\n');
    return section('New infections, F, and transitions, V', matrices, this.where([F, V].flat(2)));
  }

  r0(): string {
    const line = this.working.r0();
    return line
      ? section('Basic reproduction number', equations([line]), this.where([line[1]]))
      : '';
  }

  endemic(): string {
    const { endemic, force } = this.symbolic;
    const state = endemic ?? force?.state;
    if (!state || !force) return '';
    const [text, formulas] = this.state('endemic', state);
    const own = this.working.force();
    const meaning = force.on ? `, the force of infection on ${force.on}` : '';
    const lead =
      own || force.polynomial ? broken(`With ${force.name} = ${force.rate.text}${meaning}:`) : '';
    const equation = force.polynomial
      ? broken(`${force.polynomial.text} = 0`)
      : equations(own ? [own] : []);
    const used = [force.rate, force.polynomial ?? own?.[1] ?? [], formulas].flat();
    return section('Endemic equilibrium', lead, equation, text, this.where(used));
  }

  jacobian(): string {
    const { jacobian, compartments: names } = this.symbolic;
    return jacobian
      ? section('Jacobian', matrix('J', names, jacobian), this.where(jacobian.flat()))
      : '';
  }

  stability(kind: Kind): string {
    const [polynomial, conditions] = [
      this.symbolic.characteristic[kind],
      this.symbolic.conditions[kind],
    ];
    if (!polynomial) return '';
    const verdicts = (conditions ?? []).map(({ text, holds }) =>
      broken(`${text}${holds === null ? '' : holds ? '  (holds)' : '  (fails)'}`),
    );
    return section(
      `Stability of the ${KINDS[kind]} equilibrium`,
      broken(`det(${polynomial.variable} - J) = ${polynomial.text}`),
      this.where([polynomial]),
      verdicts.length > 0 ? section('Routh–Hurwitz conditions', ...verdicts) : '',
    );
  }
}

export function symbolicSections(symbolic: Symbolic, infected: readonly string[]): string[] {
  const text = new SymbolicText(symbolic);
  return [
    heading('In symbols', '-'),
    bulleted(symbolic.notes),
    text.rates(),
    text.diseaseFree(),
    text.generation(infected),
    text.r0(),
    text.endemic(),
    text.jacobian(),
    text.stability('diseaseFree'),
    text.stability('endemic'),
    heading('In numbers', '-'),
  ];
}
