// Columns whose cells label weeks or months.
import { quote } from '../../model/wording.js';
import { DAY, formatDate, isMonth, midnight } from './dates.js';
import { monthIn } from './months.js';
import { unitOf } from './names.js';
import type { Period, TableColumn } from './table.js';
import { inferSystem, weekIn, weekStart, type Week, type WeekSystem } from './weeks.js';

export const TIME_FORMATS = ['week', 'month', 'excel', 'excel-1904', 'number'] as const;
export type TimeFormat = (typeof TIME_FORMATS)[number];

export interface PeriodContext {
  readonly warnings: string[];
  readonly weeks?: WeekSystem;
  readonly timeFormat?: TimeFormat;
}

type Cells = readonly (string | null)[];
type Pair = readonly [year: number, number: number];

const YEAR_FIRST = /^((?:1[89]|20)\d\d)[-/_](\d\d?)$/;
const YEAR_LAST = /^(\d\d?)[-/]((?:1[89]|20)\d\d)$/;
const SHORT_MONTH = /^([^\d\s-]{3,})[- ](\d\d)$/;
const FIRST_DAYS = /^(day|week|month)[ _-]?(?:start(?:ing)?|beginning|commencing)(?:[ _-]?date)?$/i;

/** A year, and the number of a week or a month in it. */
export function pairIn(cell: string): Pair | undefined {
  const [, year, number] = YEAR_FIRST.exec(cell) ?? [];
  if (year) return [Number(year), Number(number)];
  const match = YEAR_LAST.exec(cell);
  return match ? [Number(match[2]), Number(match[1])] : undefined;
}

/** What `read` makes of each distinct cell, if it makes something of them all. */
function readEach<T>(
  cells: Cells,
  read: (cell: string) => T | undefined,
): Map<string, T> | undefined {
  const all = new Map<string, T>();
  for (const cell of cells) {
    if (cell === null || all.has(cell)) continue;
    const value = read(cell);
    if (value === undefined) return undefined;
    all.set(cell, value);
  }
  return all.size > 0 ? all : undefined;
}

function toColumn(
  name: string,
  cells: Cells,
  period: Period,
  start: (cell: string) => number | undefined,
): TableColumn {
  const dates = readEach(cells, (cell) => {
    const time = start(cell);
    return time === undefined ? undefined : formatDate(time);
  });
  if (!dates) {
    const firstBad = cells.findIndex((cell) => cell !== null && start(cell) === undefined);
    return { name, kind: 'text', values: [...cells], firstBad };
  }
  const values = cells.map((cell) => (cell === null ? null : (dates.get(cell) as string)));
  return { name, kind: 'date', period, values };
}

/** Whether labels such as 2020-07 are weeks. A doubt that remains goes to the warnings. */
function areWeeks(name: string, labels: Map<string, Pair>, context: PeriodContext): boolean {
  if (context.timeFormat === 'week' || context.timeFormat === 'month')
    return context.timeFormat === 'week';
  const pairs = [...labels.values()];
  const unit = unitOf(name);
  if (unit === 'month') return false;
  if (context.weeks) return true;
  // A lone 2020-13 between December and January is a slip, and not a year of 13 weeks.
  const numbers = new Set(pairs.map(([year, number]) => 100 * year + number));
  const turnsAt12 = pairs.some(([year, n]) => n === 12 && numbers.has(100 * year + 101));
  const beyond = pairs.filter(([, number]) => number > 12).length;
  if (beyond > 1) return true;
  if (turnsAt12 && unit !== 'week') return false;
  const isWeek = unit === 'week' || beyond > 0;
  const [taken, other] = isWeek ? ['week', 'month'] : ['month', 'week'];
  const [example] = labels.keys();
  context.warnings.push(
    `${quote(example)} in the column ${quote(name)} is read as a ${taken}, and the rest alike. If it is a ${other}, set "timeFormat" (--time-format) to ${other}.`,
  );
  return isWeek;
}

/** A spreadsheet shows January 2021 as Jan-21. Were that a day, the next row would be in January too. */
function readShortMonths(name: string, cells: Cells): TableColumn | undefined {
  const labels = readEach(cells, (cell) => SHORT_MONTH.exec(cell) ?? undefined);
  if (!labels || labels.size < 3) return undefined;
  const words = [...labels.values()].map(([, word]) => word);
  if (words.some((word, i) => word === words[i - 1]) || new Set(words).size > 24) return undefined;
  const distinct = [...new Set(words)];
  if (distinct.some((word) => !monthIn(word, distinct))) return undefined;
  return toColumn(name, cells, 'month', (cell) => {
    const [, word, year] = labels.get(cell) as RegExpExecArray;
    return midnight(year, monthIn(word, distinct) as number, 1);
  });
}

/** A column of numbered weeks or months, as their first days. */
export function readPeriods(
  name: string,
  cells: Cells,
  context: PeriodContext,
): TableColumn | undefined {
  const asWeeks = (labels: Map<string, Week>, warnings: string[]): TableColumn => {
    const system = context.weeks ?? inferSystem([...labels.values()], name, warnings);
    return toColumn(name, cells, 'week', (cell) => weekStart(labels.get(cell) as Week, system));
  };
  const weeks = readEach(cells, weekIn);
  if (weeks) {
    // 2020-W07 is ISO's own notation, so that taking it for that needs no notice.
    const notices: string[] = [];
    const column = asWeeks(weeks, notices);
    const isIso = [...weeks.keys()].every((cell) => /^\d{4}-?W\d\d$/i.test(cell));
    context.warnings.push(...notices.filter((it) => !isIso || it.includes('for MMWR')));
    return column;
  }
  const pairs = readEach(cells, pairIn);
  if (!pairs) return readShortMonths(name, cells);
  const areSeasons = [...pairs.values()].every(([year, next]) => next === (year + 1) % 100);
  if (areSeasons && (pairs.size > 1 || unitOf(name) === undefined) && !context.timeFormat)
    return { name, kind: 'text', values: [...cells], firstBad: cells.findIndex(Boolean) };
  if (areWeeks(name, pairs, context)) return asWeeks(pairs, context.warnings);
  return toColumn(name, cells, 'month', (cell) => {
    const [year, month] = pairs.get(cell) as Pair;
    return midnight(String(year), month, 1);
  });
}

/** Whether each date may be the first day of a period. */
export function areFirstDays(dates: Cells, period: Period): boolean {
  const times = [...new Set(dates)].flatMap((date) => (date === null ? [] : Date.parse(date)));
  const isFirstDay = {
    day: () => true,
    week: (time: number) => (time - times[0]) % (7 * DAY) === 0,
    month: (time: number) => new Date(time).getUTCDate() === 1,
  }[period];
  return times.every((time) => time % DAY === 0 && isFirstDay(time));
}

/** The period that dates label, by how they are written, or by a name such as `week_start`. */
export function periodOf(name: string, cells: readonly string[], dates: Cells): Period | undefined {
  if (cells.length > 0 && cells.every(isMonth)) return 'month';
  const named = FIRST_DAYS.exec(name)?.[1].toLowerCase() as Period | undefined;
  const period = named ?? (unitOf(name) === 'month' ? 'month' : undefined);
  return period && areFirstDays(dates, period) ? period : undefined;
}
