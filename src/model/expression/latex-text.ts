// Names and plain text as LaTeX that both KaTeX and pdflatex accept, with no package but amsmath.

const GREEK_NAMES =
  'alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau ' +
  'upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega ' +
  'varepsilon vartheta varphi varrho varsigma';
const GREEK_LETTERS = 'αβγδϵζηθικλμνξπρστυϕχψωΓΔΘΛΞΠΣΥΦΨΩεϑφϱς';
/** The other Greek letters look like Latin ones, and have no commands. */
const LOOKALIKES = ['ΑΒΕΖΗΙΚΜΝΟΡΤΧο', 'ABEZHIKMNOPTXo'];

const GREEK = GREEK_NAMES.split(' ');
const GREEK_WORD = GREEK.join('|');
/** A letter, or a Greek letter's name, with what is written after it as a subscript. */
const SUBSCRIPTED = [
  new RegExp(String.raw`^(${GREEK_WORD})([\p{Lu}\d].*|[a-z]\d*)?$`, 'u'),
  /^(\p{Script=Greek})(?!\p{Script=Greek}{3})(.*)$/u,
  /^([A-Z])([a-z]\d*)$/,
  /^([a-z])([A-Z]\d*)$/,
  /^(\p{L}+)(\d+)$/u,
];

const TEXT_SIGNS: Readonly<Record<string, string>> = {
  '\\': '\\textbackslash{}',
  '^': '\\textasciicircum{}',
  '~': '\\textasciitilde{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
  '–': '--',
  '—': '---',
  '‘': '`',
  '’': "'",
  '“': '``',
  '”': "''",
  '…': '\\ldots{}',
  ß: '\\ss{}',
  æ: '\\ae{}',
  Æ: '\\AE{}',
  ø: '\\o{}',
  Ø: '\\O{}',
  '−': '$-$',
  '×': '$\\times$',
  '·': '$\\cdot$',
  '±': '$\\pm$',
  '→': '$\\to$',
  '≤': '$\\le$',
  '≥': '$\\ge$',
  '≠': '$\\ne$',
  '∞': '$\\infty$',
  '⁻': '$^{-}$',
};

/** The accent commands, by combining mark from U+0300 on. */
const ACCENTS = '`\'^~= u." rHv';
const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

function greekLetter(letter: string): string | undefined {
  const plain = letter === 'µ' ? 'μ' : letter;
  const index = GREEK_LETTERS.indexOf(plain);
  return index >= 0 ? `\\${GREEK[index]}` : LOOKALIKES[1][LOOKALIKES[0].indexOf(plain)];
}

function escapeCharacter(character: string): string {
  if (Object.hasOwn(TEXT_SIGNS, character)) return TEXT_SIGNS[character];
  if ('#$%&_{}'.includes(character)) return `\\${character}`;
  if (/[\s\p{Cc}]/u.test(character)) return ' ';
  if (/[₀-₉]/.test(character)) return `$_{${character.normalize('NFKC')}}$`;
  if (SUPERSCRIPTS.includes(character)) return `$^{${SUPERSCRIPTS.indexOf(character)}}$`;
  const greek = greekLetter(character);
  if (greek) return `$${greek}$`;
  const [base, mark, more] = character.normalize('NFD');
  const accent = mark === '\u0327' ? 'c' : ACCENTS[mark?.charCodeAt(0) - 0x300]?.trim();
  if (accent && !more && /[a-z]/i.test(base)) return `\\${accent}{${base}}`;
  const code = (character.codePointAt(0) as number).toString(16).toUpperCase();
  return `{[U+${code.padStart(4, '0')}]}`;
}

/** Plain text for LaTeX's text mode. A character that pdflatex lacks is written as its code point. */
export function escapeLatex(text: string): string {
  return text.normalize('NFC').replace(/[^ -~]|[\\^~<>|#$%&_{}]/gu, escapeCharacter);
}

const SPELLING = /\{\[U\+([\dA-F]{4,5})\]\}|\\.\{[a-zA-Z]\}|\\\w+\{\}|\$\\?[a-zA-Z]+\$/g;
/** The code points of the alphabets that have letters with a spelling of their own. */
const SPELLED = [
  [0xc0, 0x3ff],
  [0x1e00, 0x1eff],
];
let letterOfSpelling: Map<string, string> | undefined;

/**
 * Finds the letters that `escapeLatex` has spelled in ASCII, for a writer that can do better.
 * @param write Also learns whether the spelling is a mere code point, and may decline.
 */
export function respellLetters(
  latex: string,
  write: (letter: string, isCodePoint: boolean) => string | false,
): string {
  return latex.replace(SPELLING, (spelling, code?: string) => {
    letterOfSpelling ??= new Map(
      SPELLED.flatMap(([first, last]) =>
        Array.from({ length: last - first + 1 }, (_, i) => String.fromCodePoint(first + i)),
      )
        .filter((letter) => letter === letter.normalize('NFC'))
        .map((letter) => [escapeCharacter(letter), letter]),
    );
    const letter = code ? String.fromCodePoint(parseInt(code, 16)) : letterOfSpelling.get(spelling);
    const isLetter = letter !== undefined && /(?!\p{ASCII})[\p{L}\p{M}\p{Nd}]/u.test(letter);
    return (isLetter && write(letter, code !== undefined)) || spelling;
  });
}

function latexWord(word: string): string {
  if (GREEK.includes(word)) return `\\${word}`;
  if (/^([a-z]\d*|\d+)$/i.test(word)) return word;
  if (/^[a-z\d]+$/i.test(word)) return `\\mathrm{${word}}`;
  return (word.length === 1 && greekLetter(word)) || `\\text{${escapeLatex(word)}}`;
}

/** The label of a group is text, so that `0-4` is no difference and `f` no variable. */
export const latexLabel = (label: string): string =>
  /^\d+$/.test(label) ? label : `\\text{${escapeLatex(label)}}`;

/** A name's LaTeX with further subscripts, after any of its own. */
export function withSubscripts(latex: string, subscripts: readonly string[]): string {
  if (subscripts.length === 0) return latex;
  const [, head, own] = /^(.*?[^\\])_\{(.*)\}$/.exec(latex) ?? [latex, latex];
  return `${head}_{${[own ?? [], subscripts].flat().join(',')}}`;
}

/**
 * A name for math mode: `eta1` is `\eta_{1}`, `muH` is `\mu_{H}` and `x_max` is `x_{\mathrm{max}}`.
 * The labels of a cell, as in `I[child]`, are subscripts too.
 */
export function latexName(name: string): string {
  const [, base, labels] = /^([^[]+)\[(.*)\]$/s.exec(name) ?? [];
  if (base) return withSubscripts(latexName(base), labels.split('][').map(latexLabel));
  const [head, ...rest] = name.replace(/[₀-₉]/g, (digit) => digit.normalize('NFKC')).split('_');
  if (head === '' || rest.includes('')) return `\\text{${escapeLatex(name)}}`;
  const match = SUBSCRIPTED.map((pattern) => pattern.exec(head)).find(Boolean);
  const subscripts = [match?.[2] ?? '', ...rest].filter(Boolean).map(latexWord);
  return (
    latexWord(match?.[1] ?? head) + (subscripts.length > 0 ? `_{${subscripts.join(',')}}` : '')
  );
}
