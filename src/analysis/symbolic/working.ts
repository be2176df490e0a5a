// The formulas in the order of a thesis. Each named subterm is given where it is first needed.
import { latexName } from '../../model/expression/latex.js';
import type { Formula, Symbolic } from './result.js';

export type Kind = 'diseaseFree' | 'endemic';

export const KINDS = { diseaseFree: 'disease-free', endemic: 'endemic' } as const;

/** After a name, in text and in LaTeX. */
const MARKS = { diseaseFree: ['free', '0'], endemic: ['star', '*'] };

/** The name of a compartment's value at an equilibrium. */
export function marked(kind: Kind, name: string): Formula {
  const [word, sign] = MARKS[kind];
  const plain = name.replace(/[^\p{L}\p{N}\p{M}_]+/gu, '_').replace(/_$/, '');
  return { text: `${plain}_${word}`, latex: `${latexName(name)}^{${sign}}` };
}

export type Line = readonly [left: Formula, right: Formula];

export class Working {
  private readonly given = new Set<string>();

  constructor(readonly symbolic: Symbolic) {}

  /** The subterms that some formulas need, and that have not been given yet. */
  where(formulas: readonly Formula[]): Line[] {
    const { where } = this.symbolic;
    const needed = new Set<string>();
    for (const pending = [...formulas]; pending.length > 0;) {
      for (const name of pending.pop()?.text.match(/[\p{L}\p{N}\p{M}_]+(?![^[]*\])/gu) ?? []) {
        if (!Object.hasOwn(where, name) || this.given.has(name)) continue;
        this.given.add(name);
        needed.add(name);
        pending.push(where[name]);
      }
    }
    return Object.entries(where)
      .filter(([name]) => needed.has(name))
      .map(([text, own]) => [{ text, latex: own.symbol }, own]);
  }

  /** A line that defines a name, which so is given. */
  line(left: Formula, right: Formula): Line {
    this.given.add(left.text);
    return [left, right];
  }

  /** The sums of rates, which most formulas use. */
  rates(): Line[] {
    const { where } = this.symbolic;
    const isRate = (name: string): boolean =>
      /^[khm]\d+$/.test(name) && !/_(free|star)/.test(where[name].text);
    return this.where(
      Object.keys(where)
        .filter(isRate)
        .map((text) => ({ text, latex: text })),
    );
  }

  r0(): Line | undefined {
    const { r0, where } = this.symbolic;
    const text = Object.keys(where).find((name) => where[name].symbol === R0);
    return r0 && text ? this.line({ text, latex: R0 }, r0) : undefined;
  }

  /** The force of infection's value, where it has one. */
  force(): Line | undefined {
    const { force, where } = this.symbolic;
    if (!force || !Object.hasOwn(where, force.name)) return undefined;
    return this.line({ text: force.name, latex: force.symbol }, where[force.name]);
  }

  /** The compartments that are not 0, and then the names of those that are. */
  state(kind: Kind, state: Readonly<Record<string, Formula>>): [Line[], Formula[]] {
    const { drifting } = this.symbolic;
    const lines = Object.entries(state)
      .filter(([name]) => kind === 'diseaseFree' || !drifting.includes(name))
      .map(([name, formula]) => this.line(marked(kind, name), formula));
    const isZero = ([, { text }]: Line): boolean => text === '0';
    return [lines.filter((line) => !isZero(line)), lines.filter(isZero).map(([left]) => left)];
  }
}

/** Calligraphic, since a model may have a compartment or a parameter R0. */
export const R0 = '\\mathcal{R}_0';
