export interface Token {
  readonly kind: 'number' | 'name' | 'symbol' | 'end';
  /** The token as written. */
  readonly text: string;
  /** For a symbol, its ASCII form. */
  readonly symbol?: string;
  readonly offset: number;
}

// Subscript digits may be part of a name; superscripts may not, since I² means a power.
const NAME = String.raw`[\p{L}_][\p{L}\p{M}\p{Nd}_\u2080-\u2089]*`;
const NUMBER = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+\u2212]?\d+)?`;
const TOKEN = new RegExp(String.raw`(${NUMBER})|(${NAME})|\*\*|[<>=!]=|&&|\|\||\S`, 'gu');
const WHOLE_NAME = new RegExp(`^${NAME}$`, 'u');

/** Signs as they are pasted from papers. */
const ASCII = new Map(
  Object.entries({
    '**': '^',
    '−': '-',
    '–': '-',
    '×': '*',
    '·': '*',
    '⋅': '*',
    '∗': '*',
    '÷': '/',
    '≤': '<=',
    '≥': '>=',
    '≠': '!=',
    '∧': '&&',
    '∨': '||',
    '¬': '!',
  }),
);

export const isName = (text: string): boolean => WHOLE_NAME.test(text);

/** The tokens in a text, counted without storing them, and no further than `most` + 1. */
export function countTokens(source: string, most: number): number {
  const pattern = new RegExp(TOKEN);
  let count = 0;
  while (count <= most && pattern.test(source)) count++;
  return count;
}

/** Splits an expression into tokens. Any stray character becomes a symbol, for the parser to refuse. */
export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  for (const { 0: text, 1: number, 2: name, index: offset } of source.matchAll(TOKEN)) {
    if (number) tokens.push({ kind: 'number', text, offset });
    else if (name) tokens.push({ kind: 'name', text, offset });
    else tokens.push({ kind: 'symbol', text, offset, symbol: ASCII.get(text) ?? text });
  }
  tokens.push({ kind: 'end', text: '', offset: source.length });
  return tokens;
}
