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

const patternsOf = (name: string): { token: RegExp; name: RegExp } => ({
  token: new RegExp(String.raw`(${NUMBER})|(${name})|\*\*|[<>=!]=|&&|\|\||\S`, 'gu'),
  name: new RegExp(`^${name}$`, 'u'),
});

const PLAIN = patternsOf(String.raw`[A-Za-z_]\w*`);
let anyAlphabet: typeof PLAIN | undefined;

/** Unicode's classes take milliseconds to compile, so text in ASCII does without them. */
const patternsFor = (text: string): typeof PLAIN =>
  /[\u0080-\uffff]/.test(text) ? (anyAlphabet ??= patternsOf(NAME)) : PLAIN;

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

export const isName = (text: string): boolean => patternsFor(text).name.test(text);

/** The tokens in a text, counted without storing them, and no further than `most` + 1. */
export function countTokens(source: string, most: number): number {
  const pattern = new RegExp(patternsFor(source).token);
  let count = 0;
  while (count <= most && pattern.test(source)) count++;
  return count;
}

/** Splits an expression into tokens. Any stray character becomes a symbol, for the parser to refuse. */
export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  for (const { 0: text, 1: number, 2: name, index: offset } of source.matchAll(
    patternsFor(source).token,
  )) {
    if (number) tokens.push({ kind: 'number', text, offset });
    else if (name) tokens.push({ kind: 'name', text, offset });
    else tokens.push({ kind: 'symbol', text, offset, symbol: ASCII.get(text) ?? text });
  }
  tokens.push({ kind: 'end', text: '', offset: source.length });
  return tokens;
}
