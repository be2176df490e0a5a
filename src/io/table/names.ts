// The names of columns: how they are matched, and what they tell of the times below them.
import type { Input } from '../../model/input.js';
import { list, nearest, quote } from '../../model/wording.js';

/** A name without its letter case, and with runs of spaces and `_` as one space. */
export const loose = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_]+/g, ' ')
    .trim();

/** A word in lower case and without its accents. */
export const unaccented = (word: string): string =>
  word.toLowerCase().normalize('NFD').replace(/\p{M}/gu, '').replaceAll('ı', 'i');

export const hasName = (names: readonly string[], name: string): boolean =>
  names.some((other) => loose(other) === loose(name));

/** The place of this name, or else of the one that differs from it only in case and spaces. */
export function findName(
  names: readonly string[],
  name: string,
  input: Input,
  where = 'the table',
): number {
  const placesOf = (form: (text: string) => string): number[] =>
    names.flatMap((other, i) => (form(other) === form(name) ? i : []));
  const found = placesOf(names.includes(name) ? String : loose);
  if (found.length === 1) return found[0];
  if (found.length > 1) {
    input.fail(
      `There are ${found.length} columns ${quote(name)} in ${where}. Rename all but one.`,
      'invalid-data',
    );
  }
  const match = nearest(name, names);
  const hint = match === undefined ? '' : `Did you mean ${quote(match)}? `;
  const known = `The columns are ${list(names.map(quote))}.`;
  return input.fail(
    `There is no column ${quote(name)} in ${where}. ${hint}${known}`,
    'unknown-name',
  );
}

/** `name`, or that with a number if a column has it already. */
export function freeName(names: readonly string[], name: string): string {
  let free = name;
  for (let n = 2; hasName(names, free); n++) free = `${name}${n}`;
  return free;
}

export type TimeUnit = 'date' | 'week' | 'month' | 'day' | 'year';

/** The finer unit comes first, since `year_week` holds weeks. */
const UNIT_WORDS: Readonly<Record<TimeUnit, RegExp>> = {
  date: / (?:dates?|tanggal|tgl|\w*datum|fecha|dato|tarih|дата) |^ data $/,
  week: / (?:(?:epi|iso|mmwr|year)?week|wk|minggu|pekan|\w*woche|kw|semana|semaine|settimana|неделя) /,
  month: / (?:(?:year)?month|bulan|bln|\w*monat|mes|mois|mese|maand|месяц) /,
  day: / (?:day|hari|tag|dia|jour|giorno|dag|день) /,
  year: / (?:(?:epi|iso|mmwr)?year|yr|tahun|thn|\w*jahr|ano|annee|anno|jaar|rok|год) /,
};

/** The unit that a column's name speaks of, as `MMWRweek` and `Tahun` do. */
export function unitOf(name: string): TimeUnit | undefined {
  const parted = name.slice(0, 100).replace(/([a-z])([A-Z])/g, '$1 $2');
  const words = ` ${unaccented(parted)
    .replace(/\P{L}+/gu, ' ')
    .trim()} `;
  return (Object.keys(UNIT_WORDS) as TimeUnit[]).find((unit) => UNIT_WORDS[unit].test(words));
}

export const namesTime = (name: string): boolean =>
  unitOf(name) !== undefined || /^(?:t|time|days|weeks|months|years)\b/i.test(name);

/** Whether numbers under this name label their rows. */
export const namesCode = (name: string): boolean => /[ck]ode|fips|age|group|^id|id$/i.test(name);
