// Dates as people write them. `Date.parse` is no help: it guesses, and differently in each engine.

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

export const DAY = 86_400_000;
const MINUTE = 60_000;
const LONGEST_DATE = 64;

const MONTHS =
  'january february march april may june july august september october november december'.split(
    ' ',
  );
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
const CLOCK =
  /(?:t|,? )(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(?:z|utc|gmt)?(?:([-+])(\d\d):?(\d\d)?)?$/;
const THREE_NUMBERS = /^(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})\.?$/;
const YEAR_MONTH = /^(\d{4})[-/](\d\d?)$/;
const MONTH_YEAR = /^(\d\d?)[-/](\d{4})$/;
const MONTH_POINT_YEAR = /^(\d\d)\.((?:19|20)\d\d)$/;
const ISO_WEEK = /^(\d{4})-?w(\d\d)$/;
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)$/;

/** Midnight of a day in UTC, if there is such a day. Years of two digits run from 1969 to 2068. */
function midnight(year: string, month: string | number, day: string | number): number | undefined {
  if ((year.length !== 2 && year.length !== 4) || String(day).length > 2) return undefined;
  const century = year.length === 4 ? 0 : Number(year) < 69 ? 2000 : 1900;
  const date = new Date(0);
  date.setUTCFullYear(century + Number(year), Number(month) - 1, Number(day));
  const exists = date.getUTCMonth() === Number(month) - 1 && date.getUTCDate() === Number(day);
  return exists ? date.getTime() : undefined;
}

/** The Monday of an ISO week. Week 1 holds 4 January, and a week's Thursday decides its year. */
function monday(year: string, week: number): number | undefined {
  const fourth = midnight(year, 1, 4) as number;
  const time = fourth + (7 * (week - 1) - ((new Date(fourth).getUTCDay() + 6) % 7)) * DAY;
  return new Date(time + 3 * DAY).getUTCFullYear() === Number(year) ? time : undefined;
}

function withMonthName(text: string): number | undefined {
  const parts = text.replace(/(\d)(?:st|nd|rd|th)\b/, '$1').match(/\d+|[^\d\s,./-]+/g) ?? [];
  const [name, ...otherWords] = parts.filter((part) => !/^\d/.test(part));
  if (name === undefined || name.length < 3 || otherWords.length > 0) return undefined;
  const month = 1 + MONTHS.findIndex((full) => full.startsWith(name));
  const numbers = parts.filter((part) => part !== name);
  if (numbers.length === 1 && numbers[0].length === 4) return midnight(numbers[0], month, 1);
  if (numbers.length !== 2) return undefined;
  const [day, year] = numbers[0].length === 4 ? numbers.reverse() : numbers;
  return midnight(year, month, day);
}

function readDay(text: string, order: DateOrder): number | undefined {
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
  if ((match = ISO_WEEK.exec(text))) return monday(match[1], Number(match[2]));
  return withMonthName(text);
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
export function readDate(cell: string, order: DateOrder): number | undefined {
  if (cell.length > LONGEST_DATE) return undefined;
  const text = cell.toLowerCase().replace(WEEKDAY, '');
  const clock = CLOCK.exec(text);
  const day = readDay(clock ? text.slice(0, clock.index) : text, order);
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
