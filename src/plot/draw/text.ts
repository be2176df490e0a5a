// Text without a DOM: widths come from a table of Helvetica's, which Arial shares.
import { escapeMarkup } from '../../io/markup.js';
import { element, type Attributes } from './svg.js';

export interface Span {
  readonly text: string;
  readonly italic?: boolean;
  /** −1 for a superscript and 1 for a subscript. */
  readonly shift?: -1 | 1;
}

export type Text = string | readonly Span[];

export const FONT = "Helvetica, Arial, 'Liberation Sans', sans-serif";
export const SIZE = { title: 15, label: 12, tick: 11 } as const;
/** Bold letters are this much wider. */
export const BOLD = 1.09;

const SCRIPT_SIZE = 0.75;
const WIDTHS = new Map(
  Object.entries({
    "ijl'|": 0.23,
    ' !,./:;I[\\]ft·': 0.28,
    '()-r"*`{}': 0.35,
    Jcksvxyz: 0.5,
    '\u2009': 0.2,
    '+<=>~−×FTZ': 0.61,
    '&ABEKPSVXY': 0.67,
    CDGHNOQRUw: 0.76,
    '%@MWm…→': 0.92,
  }).flatMap(([characters, width]) => [...characters].map((one) => [one, width] as const)),
);

const characterWidth = (character: string): number =>
  WIDTHS.get(character) ?? (character < '\u0080' ? 0.56 : character < '\u2e80' ? 0.64 : 1.05);

export const spansOf = (text: Text): readonly Span[] =>
  typeof text === 'string' ? [{ text }] : text;

export const joined = (...parts: readonly Text[]): Span[] => parts.flatMap(spansOf);

/** The text without its typography, for screen readers. */
export const plain = (text: Text): string =>
  spansOf(text)
    .map((span) => (span.shift === -1 ? `^${span.text}` : span.text))
    .join('');

export function textWidth(text: Text, size: number): number {
  let width = 0;
  for (const { text: characters, shift } of spansOf(text)) {
    for (const character of characters)
      width += characterWidth(character) * (shift ? SCRIPT_SIZE : 1);
  }
  return width * size;
}

export const widest = (texts: readonly Text[], size: number): number =>
  texts.reduce((most: number, text) => Math.max(most, textWidth(text, size)), 0);

/** The text, with an ellipsis for its middle if it is too wide. Long names often differ at the end. */
export function shorten(text: Text, size: number, room: number): Text {
  if (textWidth(text, size) <= room + 0.01) return text;
  const letters = spansOf(text).flatMap((span) =>
    [...span.text].map((character) => ({ ...span, text: character })),
  );
  let left = room - textWidth('…', size);
  const take = (from: readonly Span[], keep: number): Span[] => {
    const taken: Span[] = [];
    for (const letter of from) {
      if (left - textWidth([letter], size) < keep) break;
      left -= textWidth([letter], size);
      taken.push(letter);
    }
    return taken;
  };
  const head = take(letters, left * 0.35);
  return joined(head, '…', take(letters.reverse(), 0).reverse());
}

/** Breaks a sentence into at most `most` lines. */
export function wrap(text: string, size: number, room: number, most = Infinity): Text[] {
  const lines: string[] = [];
  for (const word of text.split(/\s+/).filter(Boolean)) {
    const last = lines.length - 1;
    const fits =
      last >= 0 && (last + 1 >= most || textWidth(`${lines[last]} ${word}`, size) <= room);
    if (fits) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines.map((line) => shorten(line, size, room));
}

/** Scripts move by `dy`, since Firefox and several converters ignore `baseline-shift`. */
function markup(spans: readonly Span[], size: number): string {
  const merged: Span[] = [];
  for (const span of spans) {
    const last = merged.at(-1);
    if (!last || last.italic !== span.italic || last.shift !== span.shift) merged.push(span);
    else merged[merged.length - 1] = { ...last, text: last.text + span.text };
  }
  let baseline = 0;
  const parts = merged.map(({ text, italic, shift }) => {
    const dy = (shift === undefined ? 0 : shift < 0 ? -0.4 : 0.22) * size - baseline;
    baseline += dy;
    if (!italic && !shift && dy === 0) return escapeMarkup(text);
    const attributes = {
      dy: dy || undefined,
      'font-size': shift && size * SCRIPT_SIZE,
      'font-style': italic ? 'italic' : undefined,
    };
    return element('tspan', attributes, escapeMarkup(text));
  });
  return parts.join('');
}

const RIGHT_TO_LEFT = /[\u0590-\u08ff](?! ?[\u0590-\u08ff])/g;

/** A mark after each Arabic or Hebrew name keeps the rest of a formula in its order: I/10, and not 10/I. */
function endRightToLeft(span: Span, i: number, spans: readonly Span[]): Span {
  const text = span.text.replace(RIGHT_TO_LEFT, '$&\u200e');
  return { ...span, text: i < spans.length - 1 ? text : text.replace(/\u200e$/, '') };
}

/** A line of text whose middle is at the height y. */
export function write(text: Text, x: number, y: number, size: number, more?: Attributes): string {
  const attributes = { x, y: y + 0.35 * size, 'font-size': size, ...more };
  const spans = typeof text === 'string' ? spansOf(text) : text.map(endRightToLeft);
  return element('text', attributes, markup(spans, size));
}

export const CENTRED = { 'text-anchor': 'middle' } as const;
export const RIGHT = { 'text-anchor': 'end' } as const;
