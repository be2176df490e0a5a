// Names and formulas as a paper prints them: `eta1 * E` becomes η₁ E.
import { latexName } from '../../model/expression/latex-text.js';
import { FUNCTIONS } from '../../model/expression/operators.js';
import type { Span } from './text.js';

const ALPHABET = 'αβγδϵεζηθϑικλμνξπρϱσςτυϕφχψωΓΔΘΛΞΠΣΥΦΨΩ';
let letters: Map<string, string> | undefined;

function word(latex: string): Span {
  letters ??= new Map([...ALPHABET].map((letter) => [latexName(letter), letter.normalize('NFKC')]));
  const text = letters.get(latex) ?? latex.replace(/^\\mathrm\{(.*)\}$/, '$1');
  return { text, italic: /^\p{L}$/u.test(text) || undefined };
}

/** A name, split into letter and subscript exactly where its LaTeX is. A cell's labels stay full size. */
export function symbol(name: string): Span[] {
  const open = name.indexOf('[');
  if (open > 0) return [...symbol(name.slice(0, open)), { text: name.slice(open) }];
  const latex = latexName(name);
  // Words that underscores join are a phrase, and not a letter with subscripts.
  if (/\\text\{|^\\mathrm\{\w{3,}\}_/.test(latex)) return [{ text: name }];
  const [, head, subscripts] = /^([^_]*)(?:_\{(.*)\})?$/.exec(latex) as RegExpExecArray;
  const below = subscripts?.split(/(,)/).map((part): Span => ({ ...word(part), shift: 1 }));
  return [word(head), ...(below ?? [])];
}

export const R0: readonly Span[] = [
  { text: 'R', italic: true },
  { text: '0', shift: 1 },
];

const NAME = String.raw`[\p{L}_][\p{L}\p{N}\p{M}_]*`;
const NUMBER = String.raw`[\d.]+(?:e[-+]?\d+)?`;
const TOKEN = String.raw`\^(${NUMBER})|(${NAME})(\()?|\[([^\]]*)\]|${NUMBER}| \* \d?| \/ |.`;

/** A printed expression, with products by juxtaposition, and subscripts for what is in square brackets. */
export function formula(printed: string, indices: readonly string[] = []): Span[] {
  const spans: Span[] = [];
  let dividing = false;
  for (const [token, power, name, call, label] of printed.matchAll(new RegExp(TOKEN, 'gu'))) {
    if (power) spans.push({ text: power, shift: -1 });
    else if (label) {
      if (spans.at(-1)?.shift === 1) spans.push({ text: ',', shift: 1 });
      const italic = indices.includes(label.replace(/′+$/, '')) || undefined;
      // At this size a true prime is too faint to see.
      spans.push({ text: italic ? label.replaceAll('′', '’') : label, shift: 1, italic });
    } else if (name && !(call && FUNCTIONS.includes(name))) spans.push(...symbol(name));
    else if (token.startsWith(' *')) {
      // Without a dot, a / b * c would read as a / (b c), and 2 * 3 as 23.
      const last = spans.at(-1);
      const wordy = /\p{L}{2}/u.test(last?.text ?? '') && !(last?.shift && indices.length > 0);
      spans.push({
        text: (dividing || wordy || token.length > 3 ? '·' : '\u2009') + token.slice(3),
      });
    } else spans.push({ text: token === ' / ' ? '/' : token.replaceAll('-', '−') });
    dividing ||= token === ' / ';
  }
  return spans;
}
