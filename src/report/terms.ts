// Neither MathML nor amsmath breaks a long formula, so the writers break it between its terms.

const TOKEN = /\\(?:left|right|begin|end)(?![a-z])|\\.|[{}]| [-+=] /g;
/** About the characters that fill a line. */
export const LINE = 70;

const WIDTHS = new Map([
  ...['\\left', '\\right', '\\frac', '\\mathrm', '\\text'].map((token) => [token, 0] as const),
  ...['+', '-', '=', '\\sqrt', '\\times', 'W'].map((token) => [token, 2] as const),
  ['\\,', 0.4],
]);

/** Roughly how many characters wide a formula prints. */
export function printedLength(latex: string): number {
  const tokens = latex.match(/\\[a-z]+|\\.|[^{}_^ ]/gi) ?? [];
  return tokens.reduce((length, token) => length + (WIDTHS.get(token) ?? 1), 0);
}

/** Splits before each `+`, `-` and `=` that no brace, bracket or environment encloses. */
function outerTerms(latex: string): string[] {
  const terms: string[] = [];
  let [depth, start] = [0, 0];
  for (const { 0: token, index } of latex.matchAll(TOKEN)) {
    if (['{', '\\left', '\\begin'].includes(token)) depth++;
    else if (['}', '\\right', '\\end'].includes(token)) depth--;
    else if (depth === 0 && token.startsWith(' ')) {
      terms.push(latex.slice(start, index));
      start = index + 1;
    }
  }
  return [...terms, latex.slice(start)];
}

export const isTall = (latex: string): boolean => /\\(frac|begin)/.test(latex);

/** The outermost brackets at a fixed size, which unlike `\left(` and `\right)` may be on two lines. */
function openBrackets(latex: string): string {
  const size = isTall(latex) ? '\\bigg' : '\\big';
  let depth = 0;
  return latex.replace(
    /\\(?:left|right)[()]|\\(?:left|right|begin|end)(?![a-z])|\\.|[{}]/g,
    (token) => {
      if (/^(\{|\\left|\\begin)/.test(token))
        return depth++ === 0 && token === '\\left(' ? `${size}l(` : token;
      if (/^(\}|\\right|\\end)/.test(token))
        return --depth === 0 && token === '\\right)' ? `${size}r)` : token;
      return token;
    },
  );
}

/** A formula in pieces between which a line may end. Each but the first starts with its sign. */
export function termsOf(latex: string): string[] {
  return outerTerms(latex).flatMap((term) => {
    const isLong =
      printedLength(term) > (isTall(term) ? LINE : LINE / 2) && !term.includes('\\begin');
    return isLong ? outerTerms(openBrackets(term)) : [term];
  });
}
