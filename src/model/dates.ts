// Tells a date from arithmetic, and reads one. Every place that takes a time or an expression asks here.
import type { Calendar } from './calendar.js';
import { quote } from './wording.js';

/** Two or three whole numbers with the same sign between them, as in 2020-03-23. */
const NUMBERS = /(\d{1,4})( ?[-−–/.] ?)(\d{1,4})(?:\2(\d{1,4}))?(?!\.?\d|e[-+−]?\d)/iy;
const MONTH = '(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}';
const WITH_MONTH = new RegExp(String.raw`(?:\d\d?[- ]${MONTH}[- ]|${MONTH} \d\d?,? )\d{4}\b`, 'iy');
const ISO = /\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?Z?)?(?![\w.])/y;

/** Nobody writes 03 in a sum. */
const isPadded = (part: string): boolean => /^0\d$/.test(part);
/** From the plagues that have daily records. A wider range would take in 1000-10-5. */
const isYear = (part: string): boolean => Number(part) >= 1600 && Number(part) < 2100;
const isDay = (month: string, day: string): boolean =>
  Number(month) >= 1 && Number(month) <= 12 && Number(day) >= 1 && Number(day) <= 31;

/** What stands around some numbers: a comparison with the time, or an operator that binds one of them. */
type Context = 'time' | 'arithmetic' | undefined;

function isDate(context: Context, sign: string, a: string, b: string, c?: string): boolean {
  if (c === undefined) {
    return !sign.includes('.') && ((isYear(a) && isPadded(b)) || (isPadded(a) && isYear(b)));
  }
  if ([a, b, c].some(isPadded)) return true;
  const isEitherWay = isDay(a, b) || isDay(b, a);
  if (context === 'time' && sign.includes('/') && isEitherWay && (c.length === 2 || isYear(c)))
    return true;
  if (context === 'arithmetic' || sign.includes(' ')) return false;
  return (isYear(a) && isDay(b, c)) || (isYear(c) && isEitherWay);
}

function contextOf(before: string, after: string, isTime: boolean): Context {
  if (/[*/^]\s*$/.test(before) || /^\s*[*/^]/.test(after)) return 'arithmetic';
  return isTime || /\bt\s*[<>=]+\s*$/.test(before) ? 'time' : undefined;
}

/**
 * The date that starts at an offset in a text, as it is written, without its time of day.
 * @param isTime Whether the text is a time, where `1/12/30` is no rate.
 */
export function dateAt(text: string, offset: number, isTime = false): string | undefined {
  NUMBERS.lastIndex = WITH_MONTH.lastIndex = offset;
  const match = NUMBERS.exec(text);
  if (match) {
    const [whole, a, sign, b, c] = match;
    const [start, end] = [Math.max(0, offset - 12), offset + whole.length];
    const context = contextOf(text.slice(start, offset), text.slice(end, end + 12), isTime);
    if (isDate(context, sign, a, b, c)) return whole;
  }
  return WITH_MONTH.exec(text)?.[0];
}

/** The text at an offset, if it has the form 2020-03-23 or 2020-03-23T18:00. */
export function isoAt(text: string, offset: number): string | undefined {
  ISO.lastIndex = offset;
  return ISO.exec(text)?.[0];
}

export const isDateObject = (value: unknown): value is Date =>
  Object.prototype.toString.call(value) === '[object Date]';

/** A date in the form of ISO 8601, without the time of day if that is midnight. */
export const isoOf = (date: Date | number): string =>
  new Date(date).toJSON()?.replace('T00:00:00.000Z', '') ?? 'Invalid Date';

export const textOf = (value: unknown): string =>
  isDateObject(value) ? isoOf(value) : typeof value === 'string' ? value.trim() : '';

/** The date that a value is, or that it starts with. */
export function dateOf(value: unknown): string | undefined {
  const text = textOf(value);
  return isDateObject(value) ? text : (isoAt(text, 0) ?? dateAt(text, 0));
}

/** A `Date`, or text in ISO form that is in UTC. NaN for any other value, and for a day such as 30 February. */
export function readIso(value: unknown): number {
  const text = textOf(value);
  const date = Date.parse(`${text.slice(0, 10)}T${text.slice(11).replace('Z', '') || '00:00'}Z`);
  return isoAt(text, 0) === text && text.startsWith(isoOf(date).slice(0, 10)) ? date : NaN;
}

/** Why a date is refused, and what to write. `where` follows the date: `in the parameter x`. */
export const refusalOfDate = (date: string, where: string, calendar?: Calendar): string =>
  `${quote(date)} ${where} is a date${calendar ? ' that cannot be read' : ''}. Write the time since t = 0, or ${calendar ? '' : 'give the model a "start" and write '}a valid date such as 2020-03-23.`;

/** The way out for a sum or a quotient that only looks like a date. */
export const arithmeticHint = (date: string): string =>
  /^[1-9]\d*([-−–/][1-9]\d*){2}$/.test(date) ? ' For arithmetic, put spaces around the signs.' : '';
