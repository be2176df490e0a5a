// Neither MathML nor amsmath breaks a long formula, so the writers break it between its terms.

/** About the characters that fill a line. */
export const LINE = 70;

const WIDTHS = new Map([
  ...['\\left', '\\right', '\\frac', '\\mathrm', '\\text'].map((token) => [token, 0] as const),
  ...['+', '-', '=', '\\sqrt', '\\times', 'W'].map((token) => [token, 2] as const),
  ['\\,', 0.4],
]);

/** Roughly how many characters wide a formula prints. */
export function printedLength(latex: string): number {
  // The first pattern is a Cyrillic letter. Other code points may print as they stand.
  const tokens = latex.match(/\[U\+04[0-5].\]|\\[a-z]+|\\.|[^{}_^ ]/gi) ?? [];
  return tokens.reduce((length, token) => length + (WIDTHS.get(token) ?? 1), 0);
}

export const isTall = (latex: string): boolean => /\\(frac|begin|sum)/.test(latex);

const FENCE = String.raw`(?:[()[\]|]|\\[lr](?:floor|ceil))`;
const BRACKET = new RegExp(
  String.raw`(\\left${FENCE}|\\begin\{\w+\}|\{)|(\\right${FENCE}|\\end\{\w+\}|\})|\\.`,
  'g',
);

/** The formula with `#` for each character that a brace, a bracket or an environment encloses. */
function outline(latex: string): string {
  let [result, depth] = ['', 0];
  for (const { 0: token, 1: opening, 2: closing, index } of latex.matchAll(BRACKET)) {
    if (opening && depth++ === 0) result += latex.slice(result.length, index + token.length);
    if (closing && --depth === 0) result = result.padEnd(index, '#');
  }
  return result + latex.slice(result.length);
}

/** Splits at each match that nothing encloses. */
function split(latex: string, separator: RegExp): string[] {
  const parts: string[] = [];
  let start = 0;
  for (const { 0: token, index } of outline(latex).matchAll(separator)) {
    parts.push(latex.slice(start, index));
    start = index + token.length;
  }
  return [...parts, latex.slice(start)];
}

/** Replaces each match that nothing encloses by what `change` makes of its groups, if anything. */
function rewrite(
  latex: string,
  pattern: RegExp,
  change: (...groups: string[]) => string | false,
): string {
  let [result, end] = ['', 0];
  for (const { indices, index } of outline(latex).matchAll(new RegExp(pattern, 'gd'))) {
    const [whole, ...groups] = (indices ?? []).map((range) => latex.slice(...range));
    result += latex.slice(end, index) + (change(...groups) || whole);
    end = index + whole.length;
  }
  return result + latex.slice(end);
}

export const isWide = (latex: string): boolean => printedLength(latex) > LINE;
const round = (latex: string): string => `\\left(${latex}\\right)`;

/** The same formula, with brackets for the fractions, roots and cases that no line could hold. */
function withBrackets(latex: string): string {
  const quotient = (a: string, b: string): string =>
    isWide(b) ? `${round(a)} \\, ${round(b)}^{-1}` : `\\frac{1}{${b}} \\, ${round(a)}`;
  let result = rewrite(latex, /((?:\\bmod )?)\\frac\{(#+)\}\{(#+)\}/, (mod, a, b) => {
    return (isWide(a) || isWide(b)) && (mod ? mod + round(quotient(a, b)) : quotient(a, b));
  });
  result = rewrite(result, /\\sqrt\{(#+)\}/, (a) => isWide(a) && `${round(a)}^{1/2}`);
  result = rewrite(result, /\\begin\{cases\} ?(#+)\\end\{cases\}/, (rows) => {
    const [a, condition, b] = split(rows, / & | \\\\ /g);
    const words = `${a.trim()} \\; ${condition}, \\; \\text{otherwise } ${b.slice(1, -1)}`;
    return isWide(rows) && round(words);
  });
  // The base of a power is in braces if it holds a power itself.
  return rewrite(result, /(^|[ ([|-])\{(#+)\}(?=\^)/, (sign, a) => {
    return isWide(a) && /^\\left[^#]+#+\\right[^#]+$/.test(outline(a)) && sign + a;
  });
}

/** The outermost brackets at a fixed size, which unlike `\left(` and `\right)` may be on two lines. */
function openBrackets(latex: string): string {
  const size = isTall(latex) ? '\\bigg' : '\\big';
  const pattern = new RegExp(String.raw`\\left(${FENCE})(#+)\\right(${FENCE})`);
  return rewrite(latex, pattern, (left, inside, right) => {
    const staysWhole = inside.startsWith('\\begin{array}') || printedLength(inside) <= LINE / 4;
    return !staysWhole && `${size}l${left}${inside}${size}r${right}`;
  });
}

const TERMS = / (?=[-+=] |\\l(?:and|or) )/g;
const ARGUMENTS = /(?<=[^\\],) /g;
/** A product by juxtaposition gets its sign, since a line may start with it. */
const FACTORS = / \\(?:,|cdot) /g;

/** A formula in pieces between which a line may end. A piece starts with its sign. */
export function termsOf(latex: string): string[] {
  return split(latex, TERMS).flatMap((term) => {
    if (printedLength(term) <= (isTall(term) ? LINE : LINE / 2)) return [term];
    const opened = openBrackets(withBrackets(term));
    if (opened !== term) return termsOf(opened);
    if (!isWide(term)) return [term];
    return split(term, ARGUMENTS).flatMap((part) =>
      isWide(part) ? split(part, FACTORS).map((it, i) => (i > 0 ? `\\cdot ${it}` : it)) : part,
    );
  });
}
