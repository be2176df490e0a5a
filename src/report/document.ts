// A report's content, apart from its format. A string is plain text, and a writer escapes it.
import { EpifracError, ERROR_KINDS } from '../errors.js';
import { latexNumber } from '../model/expression/latex.js';
import { REPORT_LIMITS } from './limits.js';

/** LaTeX for math mode. Only the expression printer and this folder write it, and never a user. */
export interface Formula {
  readonly latex: string;
}

export type Phrase = string | Formula | readonly (string | Formula)[];

export interface Equation {
  readonly left: string;
  readonly right: string;
}

export type Block =
  | { readonly type: 'heading'; readonly text: string }
  | { readonly type: 'paragraph'; readonly text: Phrase }
  | { readonly type: 'list'; readonly items: readonly Phrase[] }
  | { readonly type: 'equations'; readonly rows: readonly Equation[] }
  | Table
  /** Drawn only by a writer that shows it, at a width in pixels. */
  | { readonly type: 'figure'; draw(width: number): string };

export interface Table {
  readonly type: 'table';
  readonly head: readonly Phrase[];
  readonly rows: readonly (readonly Phrase[])[];
  /** A letter for each column: `l` for left, `r` for right, or `p` for prose that may wrap. */
  readonly align: string;
}

export interface Section {
  readonly title: string;
  readonly blocks: readonly Block[];
}

export interface Report {
  readonly title: string;
  readonly lead: readonly Block[];
  readonly sections: readonly Section[];
  /** Reasons to doubt the results, and what could not be computed. They are among the blocks too. */
  readonly warnings: readonly string[];
}

export const partsOf = (phrase: Phrase): readonly (string | Formula)[] => [phrase].flat();

export const joinedBy = (separator: string, phrases: readonly Phrase[]): (string | Formula)[] =>
  phrases.flatMap((each, i) => (i > 0 ? [separator, ...partsOf(each)] : partsOf(each)));

export const math = (latex: string): Formula => ({ latex });
export const heading = (text: string): Block => ({ type: 'heading', text });
export const paragraph = (...text: (string | Formula)[]): Block => ({ type: 'paragraph', text });
export const figure = (draw: (width: number) => string): Block => ({ type: 'figure', draw });
export const bullets = (items: readonly Phrase[]): Block[] =>
  items.length > 0 ? [{ type: 'list', items }] : [];

/** A computed number, to six digits. */
export function digits(value: number): string {
  if (Number.isNaN(value)) return '\\text{undefined}';
  const rounded = Number(value.toPrecision(6));
  const size = Math.abs(rounded);
  if (size === 0 || size === Infinity || (size >= 1e-4 && size < 1e6)) return latexNumber(rounded);
  const [mantissa, exponent] = rounded.toExponential().split('e');
  return `${mantissa} \\times 10^{${Number(exponent)}}`;
}

export const numeric = (value: number): Formula => math(digits(value));

const cutShort = (count: number, what: string): Block[] =>
  count > REPORT_LIMITS.rows
    ? [paragraph(`These are the first ${REPORT_LIMITS.rows} of ${count} ${what}.`)]
    : [];

export function table(align: string, head: readonly Phrase[], rows: Table['rows']): Block[] {
  if (rows.length === 0) return [];
  return [
    { type: 'table', align, head, rows: rows.slice(0, REPORT_LIMITS.rows) },
    ...cutShort(rows.length, 'rows'),
  ];
}

export const bounded = (latex: string): string =>
  latex.length > REPORT_LIMITS.formula ? '\\text{(too long to print)}' : latex;

export function equations(all: readonly Equation[]): Block[] {
  const rows = all
    .slice(0, REPORT_LIMITS.rows)
    .map(({ left, right }) => ({ left, right: bounded(right) }));
  return rows.length > 0 ? [{ type: 'equations', rows }, ...cutShort(all.length, 'equations')] : [];
}

/** A matrix of formulas, or a word on its size if no page could hold it. */
export function matrix(rows: readonly (readonly string[])[], align = 'r'): string {
  if (Math.max(rows.length, rows[0].length) > REPORT_LIMITS.matrix) {
    return `\\text{(a matrix of $${rows.length} \\times ${rows[0].length}$, too large to print)}`;
  }
  const isTall = rows.some((row) => row.some((cell) => cell.includes('\\frac')));
  const body = rows.map((row) => row.join(' & ')).join(isTall ? ' \\\\[3pt] ' : ' \\\\ ');
  return `\\left(\\begin{array}{${align.repeat(rows[0].length)}} ${body} \\end{array}\\right)`;
}

/** What `work` gives, or the reason why this model does not allow it. Bad input is still thrown. */
export function orReason<T>(work: () => T): T | string {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof EpifracError) || error.code === 'cancelled') throw error;
    const beyond = error.code === 'unsupported' || error.code === 'limit-exceeded';
    if (beyond || ERROR_KINDS[error.code] === 'computation') return error.message;
    throw error;
  }
}
