// Dates as people write them. `Date.parse` is no help: it guesses, and differently in each engine.
import { englishMonth, monthsNamed } from './months.js';
import { DAY, weekIn, weekStart } from './weeks.js';

export { DAY };

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** The months of words that name different ones in different languages. */
export type MonthsByWord = ReadonlyMap<string, number>;

const MINUTE = 60_000;
const LONGEST_DATE = 64;

const WEEKDAY = /^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |[^\d\s,]+, (?=\d\d?\D+\d))/;
/** The small words of `1 de marzo de 2020` and `1 марта 2020 г.`. */
const PARTICLE = /^(?:of|de|del|r|г|р|года)$/;
const EAST_ASIAN = /^(\d{4}) ?[年년] ?(\d\d?) ?[月월](?: ?(\d\d?) ?[日일])?$/;
const CLOCK =
  /(?:t|,? )(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(?:z|utc|gmt)?(?:([-+])(\d\d):?(\d\d)?)?$/;
const THREE_NUMBERS = /^(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})\.?$/;
const YEAR_MONTH = /^(\d{4})[-/m](\d\d?)$/;
const MONTH_YEAR = /^(\d\d?)[-/](\d{4})$/;
const MONTH_POINT_YEAR = /^(\d\d)\.((?:19|20)\d\d)$/;
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)$/;

/** Midnight of a day in UTC, if there is such a day. Years of two digits run from 1969 to 2068. */
export function midnight(
  year: string,
  month: string | number,
  day: string | number,
): number | undefined {
  if ((year.length !== 2 && year.length !== 4) || String(day).length > 2) return undefined;
  const century = year.length === 4 ? 0 : Number(year) < 69 ? 2000 : 1900;
  const date = new Date(0);
  date.setUTCFullYear(century + Number(year), Number(month) - 1, Number(day));
  const exists = date.getUTCMonth() === Number(month) - 1 && date.getUTCDate() === Number(day);
  return exists ? date.getTime() : undefined;
}

/** The words and the numbers of a date in lower case. */
function partsOf(text: string): { words: string[]; numbers: string[] } {
  const plain = text.replace(WEEKDAY, '').replace(/(\d)(?:st|nd|rd|th|er|º|°)(?![a-z])/, '$1');
  const words = plain.match(/[^\d\s,./-]+/g)?.filter((word) => !PARTICLE.test(word)) ?? [];
  return { words, numbers: plain.match(/\d+/g) ?? [] };
}

/** The word that stands where a date has its month. */
export const monthWord = (cell: string): string | undefined =>
  partsOf(cell.toLowerCase().replace(CLOCK, '')).words[0];

/** Whether a date names no day. */
export const isMonth = (cell: string): boolean =>
  cell.match(/\d+/g)?.length === 1
    ? !COMPACT.test(cell) && !CLOCK.test(cell)
    : /^\d+(?:[-/.m]\d+| ?[年년] ?\d+ ?[月월])$/i.test(cell);

function withMonthName(text: string, months?: MonthsByWord): number | undefined {
  const { words, numbers } = partsOf(text);
  if (words.length !== 1 || numbers.length === 0 || numbers.length > 2) return undefined;
  const [day, year] =
    numbers.length === 1 ? [1, numbers[0]] : numbers[0].length === 4 ? numbers.reverse() : numbers;
  if (year.length !== 4 && (numbers.length === 1 || year.length !== 2)) return undefined;
  // Among so many languages, a heading such as `Set 10-14` would be a date.
  const isDated = year.length === 4 ? /^(?:1[6-9]|2[01])/.test(year) : /^\d+\D{3,}\d+$/.test(text);
  const month =
    months?.get(words[0]) ?? (isDated ? monthsNamed(words[0])[0] : englishMonth(words[0]));
  return month === undefined ? undefined : midnight(year, month, day);
}

function readDay(text: string, order: DateOrder, months?: MonthsByWord): number | undefined {
  let match = THREE_NUMBERS.exec(text);
  if (match) {
    const [, a, , b, c] = match;
    if (a.length === 4 || order === 'ymd') return midnight(a, b, c);
    return order === 'dmy' ? midnight(c, b, a) : midnight(c, a, b);
  }
  if ((match = COMPACT.exec(text))) return midnight(match[1], match[2], match[3]);
  if ((match = YEAR_MONTH.exec(text))) return midnight(match[1], match[2], 1);
  if ((match = MONTH_YEAR.exec(text) ?? MONTH_POINT_YEAR.exec(text)))
    return midnight(match[2], match[1], 1);
  if ((match = EAST_ASIAN.exec(text))) return midnight(match[1], match[2], match[3] ?? 1);
  const week = weekIn(text);
  return week ? weekStart(week, 'iso') : withMonthName(text, months);
}

/** The milliseconds from midnight in UTC to a time of day. */
function readClock(match: RegExpExecArray): number | undefined {
  const [, hours, minutes, seconds = 0, half, sign, zoneHours = 0, zoneMinutes = 0] = match;
  if (Number(hours) > (half ? 12 : 24) || Number(minutes) > 59 || Number(seconds) >= 61) {
    return undefined;
  }
  const hour = half ? (Number(hours) % 12) + (half === 'pm' ? 12 : 0) : Number(hours);
  const zone = (sign === '-' ? -1 : 1) * (60 * Number(zoneHours) + Number(zoneMinutes));
  return (60 * hour + Number(minutes) - zone) * MINUTE + Math.round(1000 * Number(seconds));
}

/** A cell's date, in milliseconds since 1970. `order` matters only to one like 01/02/2020. */
export function readDate(
  cell: string,
  order: DateOrder,
  months?: MonthsByWord,
): number | undefined {
  if (cell.length > LONGEST_DATE) return undefined;
  const text = cell.toLowerCase().replace(WEEKDAY, '');
  const clock = CLOCK.exec(text);
  const day = readDay(clock ? text.slice(0, clock.index) : text, order, months);
  const time = clock ? readClock(clock) : 0;
  return day === undefined || time === undefined ? undefined : day + time;
}

export const isDate = (cell: string): boolean =>
  DATE_ORDERS.some((order) => readDate(cell, order) !== undefined);

/** The orders in which people write a date of this look. With points, the day comes first. */
export function customaryOrders(cell: string): readonly DateOrder[] {
  const [, first, separator, last] = /(\d+)([-/.]) ?\d+\2 ?(\d+)/.exec(cell) ?? [];
  if (first === undefined || first.length === 4 || separator === '.') return ['dmy'];
  return separator === '-' && last.length === 2 ? DATE_ORDERS : ['dmy', 'mdy'];
}

/** A date in the form of ISO 8601, without the time of day if that is midnight. */
export const formatDate = (time: number): string =>
  new Date(time).toISOString().replace('T00:00:00.000Z', '');

/** A spreadsheet's day numbers: those that look like dates, from 1968 to 2064, and those that can be one. */
export const DAY_NUMBERS = { likely: [25_000, 60_000], possible: [61, 2_900_000] };

export const within = (values: readonly number[], [least, most]: number[]): boolean =>
  values.every((value) => value >= least && value <= most);

/** A date without the offset of its zone, and so with the day and the hour that are written. */
export const withoutZone = (cell: string): string =>
  cell.replace(/(:\d\d(?:\.\d+)? ?(?:[ap]m)? ?(?:utc|gmt)?)[-+]\d\d:?(?:\d\d)?$/i, '$1').trim();
