// Letters that LaTeX's default font lacks. They stay letters in the source, where an author can read
// them, and the preamble tells pdflatex how to print each with the fonts of the base distribution.
import { escapeLatex, respellLetters } from '../model/expression/latex.js';

/** The letters of the AMS's Cyrillic font, in runs by the position of the first. */
const CYRILLIC_RUNS = {
  0: 'ЊЉЏЭІЄЂЋњљџэієђћЮЖЙЁѴѲЅЯюжйёѵѳѕя',
  65: 'АБЦДЕФГХИЈКЛМНОПЧРСТУВЩШЫЗ',
  94: 'ЬЪ',
  97: 'абцдефгхијклмнопчрстувщшыз',
  126: 'ьъ',
};

const CYRILLIC_FONT = String.raw`\DeclareFontFamily{U}{wncy}{}
\DeclareFontShape{U}{wncy}{m}{n}{<->wncyr10}{}
\DeclareFontShape{U}{wncy}{bx}{n}{<->wncyb10}{}
\DeclareFontShape{U}{wncy}{b}{n}{<->wncyb10}{}
% The kern stops the font's ligatures, which are for transliterated input.
\newcommand{\cyrillic}[1]{{\fontencoding{U}\fontfamily{wncy}\selectfont\char#1\kern0pt}}`;

const COMMANDS: Readonly<Record<string, string>> = {
  ł: '\\l',
  Ł: '\\L',
  œ: '\\oe',
  Œ: '\\OE',
  ı: '\\i',
  ї: '\\"{\\i}',
  Ї: '\\"{I}',
  đ: '\\UseTextSymbol{T1}{\\dj}',
  Đ: '\\UseTextSymbol{T1}{\\DJ}',
  ð: '\\UseTextSymbol{T1}{\\dh}',
  Ð: '\\UseTextSymbol{T1}{\\DH}',
  þ: '\\UseTextSymbol{T1}{\\th}',
  Þ: '\\UseTextSymbol{T1}{\\TH}',
};

/** The accents below a Latin letter, by combining mark. */
const ACCENTS: Readonly<Record<string, string>> = {
  '\u0323': '\\d',
  '\u0326': '\\textcommabelow',
  '\u0328': '\\UseTextAccent{T1}{\\k}',
};

function commandFor(letter: string): string | undefined {
  for (const [first, run] of Object.entries(CYRILLIC_RUNS)) {
    if (run.includes(letter)) return `\\cyrillic{${Number(first) + run.indexOf(letter)}}`;
  }
  const [base, mark, more] = letter.normalize('NFD');
  if (!more && /[a-z]/i.test(base) && ACCENTS[mark]) return `${ACCENTS[mark]}{${base}}`;
  if (!more && mark === '\u0301' && /[Α-ω]/.test(base)) {
    return `$\\acute{${escapeLatex(base).slice(1, -1)}}$`;
  }
  return COMMANDS[letter];
}

const NOTE =
  'A code in the form [U+\\ldots] stands for a letter that the base fonts of pdflatex lack. The source of this document has the letter itself.';

/** A document's content with its letters back in place, and the lines that its preamble then needs. */
export function declareLetters(escaped: string): { content: string; declarations: string[] } {
  const letters = new Set<string>();
  const content = respellLetters(escaped, (letter, isCodePoint) => {
    if (isCodePoint) letters.add(letter);
    return isCodePoint && letter;
  });
  const declarations = [...letters].sort().map((letter) => {
    const code = (letter.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, '0');
    // A script without spaces needs somewhere to end a line.
    const command = commandFor(letter) ?? `{[U+${code}]}\\allowbreak`;
    return `\\DeclareUnicodeCharacter{${code}}{${command}} % ${letter}`;
  });
  if (declarations.some((it) => it.includes('\\cyrillic'))) declarations.unshift(CYRILLIC_FONT);
  const isComplete = [...letters].every(commandFor);
  return { content: isComplete ? content : `${content}\n\n${NOTE}`, declarations };
}
