// The pieces of an analysis's text, which stay short in a model with many groups.
import { baseOf } from '../model/strata/axes.js';
import { brief } from '../model/wording.js';

type Values = Readonly<Partial<Record<string, number>>>;

export const WIDTH = 96;
export const LONGEST_LIST = 24;

export const indent = (text: string): string => text.replace(/^(?=.)/gm, '  ');
export const section = (title: string, ...parts: string[]): string =>
  `${title}\n${indent(parts.join(''))}`;
export const heading = (text: string, rule = '='): string =>
  `${text}\n${rule.repeat(Math.min(WIDTH, text.length))}\n`;

/** Words, or other pieces that belong together, filled into lines. */
export function filled(pieces: string | readonly string[], separator = ' '): string {
  const lines = [''];
  for (const piece of typeof pieces === 'string' ? pieces.split(' ') : pieces) {
    const line = lines.pop() as string;
    if (line === '') lines.push(piece);
    else if (line.length + piece.length < WIDTH - 6) lines.push(line + separator + piece);
    else lines.push(line + separator.trimEnd(), piece);
  }
  return `${lines.join('\n')}\n`;
}

export const bulleted = (sentences: readonly string[]): string =>
  sentences.map((text) => `- ${indent(filled(text)).trimStart()}`).join('');

/** The first of some items as text, and then how to get the rest. */
export function shortened<T>(
  items: readonly T[],
  show: (first: T[]) => string,
  most = LONGEST_LIST,
): string {
  const rest = items.length > most ? `… and ${items.length - most} more: see --format json\n` : '';
  return items.length > 0 ? show(items.slice(0, most)) + rest : '';
}

export const listed = (pieces: readonly string[]): string =>
  shortened(pieces, (first) => filled(first, ', '));

/** Those of `changing` have no value. */
export const assignments = (values: Values, changing: readonly string[] = []): string =>
  listed(
    Object.entries(values).map(([name, value]) =>
      changing.includes(name) ? `${name} keeps changing` : `${name} = ${brief(value as number)}`,
    ),
  );

export const isCell = (name: string): boolean => name.endsWith(']');

/** The total of each compartment, and then the cells. */
export function stateText(state: Values, changing: readonly string[] = []): string {
  const totals = new Map<string, number>();
  for (const [name, value = 0] of Object.entries(state))
    totals.set(baseOf(name), (totals.get(baseOf(name)) ?? 0) + value);
  const cells = Object.fromEntries(Object.entries(state).filter(([name]) => isCell(name)));
  return (
    assignments(Object.fromEntries(totals), changing.map(baseOf)) + assignments(cells, changing)
  );
}
