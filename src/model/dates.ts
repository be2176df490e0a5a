// Tells a date from arithmetic. Every place that takes a number or an expression asks here.
import { quote } from './wording.js';

/** Two or three whole numbers with the same sign between them, as in 2020-03-23. */
const NUMBERS = /(\d{1,4})( ?[-−–/.] ?)(\d{1,4})(?:\2(\d{1,4}))?(?!\.?\d|e[-+−]?\d)/iy;
const MONTH = '(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}';
const WITH_MONTH = new RegExp(String.raw`(?:\d\d?[- ]${MONTH}[- ]|${MONTH} \d\d?,? )\d{4}\b`, 'iy');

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

/** The date that a value is, or that it starts with. */
export function dateOf(value: unknown): string | undefined {
  if (typeof value === 'string') return dateAt(value.trim(), 0);
  if (Object.prototype.toString.call(value) !== '[object Date]') return undefined;
  return (value as Date).toJSON()?.split('T')[0] ?? 'Invalid Date';
}

/** Why a date is refused, and what to write. `where` follows the date: `in the parameter x`. */
export const refusalOfDate = (date: string, where?: string): string =>
  `${quote(date)}${where ? ` ${where}` : ''} is a date, and a number is needed. Write the time since t = 0, such as 22 for 22 days later.`;

/** The way out for a sum or a quotient that only looks like a date. */
export const arithmeticHint = (date: string): string =>
  /^[1-9]\d*([-−–/][1-9]\d*){2}$/.test(date) ? ' For arithmetic, put spaces around the signs.' : '';
