// The parts that error messages are made of.

const LONGEST_QUOTE = 60;
const LONGEST_LIST = 16;

/** A user's text in quotation marks, shortened, with control characters escaped. */
export function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}

/** Any value, as a message should name it. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return `the text ${quote(value)}`;
  if (value === undefined) return 'missing';
  if (value === null) return 'empty';
  if (Array.isArray(value)) return value.length === 0 ? 'an empty list' : 'a list';
  if (typeof value === 'object') return 'an object';
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  return `a ${typeof value}`;
}

/** A computed number, to six digits. */
export const brief = (value: number): string => String(Number(value.toPrecision(6)));

/** The text with a capital first letter, to start a sentence. */
export const capitalize = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** Names joined by commas; a long list is cut short. */
export function list(names: readonly string[]): string {
  return names.slice(0, LONGEST_LIST).join(', ') + (names.length > LONGEST_LIST ? ', …' : '');
}

/** Edits between two words, where a swap of neighbours counts as one. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = (rows[i] = [i]);
    for (let j = 1; j <= b.length; j++) {
      const change = rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]);
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const swap = swapped ? rows[i - 2][j - 2] + 1 : Infinity;
      row[j] = Math.min(change, swap, rows[i - 1][j] + 1, row[j - 1] + 1);
    }
  }
  return rows[a.length][b.length];
}

/** The known word that `word` is most likely a slip for. */
export function nearest(word: string, known: readonly string[]): string | undefined {
  if (word.length > LONGEST_QUOTE) return undefined;
  const plain = (text: string): string => text.normalize('NFKC').toLowerCase();
  const target = plain(word);
  let best: string | undefined;
  let least = word.length < 3 ? 1 : word.length < 5 ? 2 : 3;
  for (const candidate of known) {
    if (Math.abs(candidate.length - word.length) >= least) continue;
    const edits = distance(target, plain(candidate));
    if (edits < least) [best, least] = [candidate, edits];
  }
  return best;
}

/** A sentence with the nearest known word, or else all of them: `The options are a, b.` */
export function suggest(word: string, known: readonly string[], subject: string): string {
  const match = nearest(word, known);
  if (match !== undefined) return `Did you mean ${quote(match)}?`;
  return known.length > 0 ? `${subject} are ${list(known)}.` : 'There are none.';
}

/** Known names that spell `word` when written together, as β, S and I spell βSI. */
function factors(word: string, known: readonly string[]): string[] | undefined {
  if (word.length > LONGEST_QUOTE) return undefined;
  const names = new Set(known);
  const splits: (string[] | undefined)[] = [[]];
  for (let end = 1; end <= word.length; end++) {
    for (let start = 0; start < end && !splits[end]; start++) {
      const [head, tail] = [splits[start], word.slice(start, end)];
      if (head && names.has(tail)) splits[end] = [...head, tail];
    }
  }
  return splits[word.length];
}

/** Like `suggest`, for a name in an expression, which may be a product without its signs. */
export function suggestName(word: string, known: readonly string[]): string {
  if (word === 'e') return 'For a power of e, write exp(…).';
  if (/^(?:NaN|NA|Inf|Infinity)$/.test(word)) return 'Write a finite number in its place.';
  const product = factors(word, known)?.join('*');
  const match = nearest(word, known);
  const guesses = [product, match].filter((guess) => guess !== undefined);
  if (guesses.length > 0) return `Did you mean ${guesses.map(quote).join(' or ')}?`;
  return `Define it under "parameters"${known.length > 0 ? `, or use ${list(known)}` : ''}.`;
}
