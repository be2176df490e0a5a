// The names of months. Those of other languages than English come from `Intl`, when first needed.
import { unaccented } from './names.js';

const ENGLISH =
  'january february march april may june july august september october november december';
const LANGUAGES =
  'id ms es pt fr de de-AT it nl ca ro sv da nb fi et lv lt pl cs sk sl hr hu sq tr el ru uk bg sr sw fil af hi bn ar he';
/** Indonesian spellings that are in wide use, and that `Intl` lacks. */
const INDONESIAN = {
  peb: 2,
  pebruari: 2,
  agt: 8,
  ags: 8,
  agst: 8,
  agust: 8,
  nop: 11,
  nopember: 11,
};

type Names = ReadonlyMap<string, number>;

function namesIn(language: string): Names {
  const names = new Map(language === 'id' ? Object.entries(INDONESIAN) : []);
  // Beside a day, many languages decline the name.
  for (const day of [undefined, 'numeric'] as const) {
    for (const month of ['long', 'short'] as const) {
      const options = { day, month, calendar: 'gregory', timeZone: 'UTC' };
      const format = new Intl.DateTimeFormat(language, options);
      for (let m = 1; m <= 12; m++) {
        const parts = format.formatToParts(Date.UTC(2001, m - 1, 15));
        const name = parts.find(({ type }) => type === 'month')?.value ?? '';
        names.set(unaccented(name).replace(/^d(?:e |’)|\.$/g, ''), m);
      }
    }
  }
  return names;
}

let languages: Names[] | undefined;
const allLanguages = (): Names[] => (languages ??= LANGUAGES.split(' ').map(namesIn));

export function englishMonth(word: string): number | undefined {
  if (word.length < 3) return undefined;
  return ENGLISH.split(' ').findIndex((full) => full.startsWith(word)) + 1 || undefined;
}

/**
 * The months that a word in lower case may name. `listopad` is October in Croatian and November in
 * Polish, so only the languages count that know the most of `others`, the words of its column.
 */
export function monthsNamed(word: string, others: readonly string[] = []): number[] {
  const english = englishMonth(word);
  if (english) return [english];
  if (word.length < 3 || /\d/.test(word)) return [];
  const [name, ...rest] = [word, ...others].map(unaccented);
  const knowing = allLanguages().filter((names) => names.has(name));
  const scores = knowing.map((names) => rest.filter((other) => names.has(other)).length);
  const best = knowing.filter((_, i) => scores[i] === Math.max(...scores));
  return [...new Set(best.map((names) => names.get(name) as number))];
}

/** The month of a cell that holds only its name. */
export function monthIn(cell: string, others: readonly string[] = []): number | undefined {
  const word = (text: string): string => text.toLowerCase().replace(/\.$/, '');
  const months = monthsNamed(word(cell), others.map(word));
  return months.length === 1 ? months[0] : undefined;
}
