// Recognises a header of times, as in a table with a row for each region and a column for each day.
import { DAY_NUMBERS, within } from './dates.js';
import { monthIn } from './months.js';
import { namesTime, unitOf } from './names.js';
import { isNumber } from './numbers.js';
import { isTimeLabel, isValue } from './rows.js';
import type { Row } from './table.js';

/** The columns from `start` to before `end`, and the name for their times. */
export interface TimeSpan {
  readonly start: number;
  readonly end: number;
  readonly name: string;
  /** The times, if the header has more than those in its cells. */
  readonly times?: readonly string[];
}

/** How many rows may be titles, and how many below the header are looked at. */
const SAMPLE = 20;

function spanOf(cells: readonly string[], test: (cell: string) => boolean): [number, number] {
  const start = cells.findIndex(test);
  const end = cells.findIndex((cell, i) => i > start && !test(cell));
  return start < 0 ? [0, 0] : [start, end < 0 ? cells.length : end];
}

/** Headings that hold a time and more: `Week 7`, and `X1.22.20`, which R makes of a date. */
function findWorded(cells: readonly string[]): TimeSpan | undefined {
  const numbered = (cell: string): RegExpExecArray | null =>
    /^(\p{L}+)[ _-]?(\d{1,4})$/u.exec(cell);
  let [start, end] = spanOf(cells, (cell) => unitOf(numbered(cell)?.[1] ?? '') !== undefined);
  const matches = cells.slice(start, end).map((cell) => numbered(cell) as RegExpExecArray);
  if (matches.length >= 3 && matches.every(([, word]) => word === matches[0][1]))
    return { start, end, name: matches[0][1], times: matches.map(([, , number]) => number) };
  [start, end] = spanOf(cells, (cell) => /^X\d+\.\d+\.\d+$/.test(cell));
  const times = cells.slice(start, end).map((cell) => cell.slice(1).replaceAll('.', '/'));
  return times.length >= 2 && times.every(isTimeLabel)
    ? { start, end, name: 'date', times }
    : undefined;
}

function findMonths(cells: readonly string[]): TimeSpan | undefined {
  // Asking `Intl` takes a while, and nearly every language has some of these.
  const likely = /^(?:jan|fe[bv]|ma[riy]|a[pb]r|ju[nl]|sep|o[ck]t|nov)/i;
  if (cells.filter((cell) => likely.test(cell)).length < 2) return undefined;
  const word = (cell: string): string => cell.replace(/[- ]\d\d$/, '');
  const others = cells.slice(0, 30).map(word);
  const [start, end] = spanOf(cells, (cell) => monthIn(word(cell), others) !== undefined);
  if (end - start < 3) return undefined;
  return { start, end, name: word(cells[start]) === cells[start] ? 'month' : 'date' };
}

function findSpan({ cells }: Row, below: readonly Row[]): TimeSpan | undefined {
  const [start, end] = spanOf(cells, isValue);
  if (start === end) return findWorded(cells) ?? findMonths(cells);
  const times = cells.slice(start, end);
  if (times.length < 2 || cells.slice(end).some(isValue)) return undefined;
  if (times.every(isTimeLabel)) return { start, end, name: 'date' };

  // Numbers are times only above labelled rows: in `week,2019,2020` they name the columns.
  const isLabelled = below.every((row) =>
    row.cells.slice(0, start).some((it) => it && !isValue(it)),
  );
  const numbers = times.map(Number);
  const steps = numbers.slice(1).map((number, i) => number - numbers[i]);
  if (start === 0 || times.length < 3 || !isLabelled || !steps.every((step) => step > 0))
    return undefined;
  const areYears = numbers.every((it) => Number.isInteger(it) && it >= 1800 && it <= 2100);
  if (areYears) return { start, end, name: 'year' };
  // A spreadsheet saves dates that have lost their format as day numbers.
  if (within(numbers, DAY_NUMBERS.likely)) return { start, end, name: 'date' };
  const isCount = steps.every((step) => step === 1);
  return isCount || namesTime(cells[start - 1]) ? { start, end, name: 'time' } : undefined;
}

export function findTimeHeader(rows: readonly Row[]): { at: number; across: TimeSpan } | undefined {
  for (const [at, row] of rows.slice(0, SAMPLE).entries()) {
    const below = rows.slice(at + 1, at + 1 + SAMPLE).filter(({ cells }) => cells.some(isNumber));
    const across = findSpan(row, below);
    if (across) {
      const under = ({ cells }: Row): string[] => cells.slice(across.start, across.end);
      const values = below.flatMap((other) => under(other).slice(0, SAMPLE));
      // Below a title that gives a range of dates come names, and below a case's dates more dates.
      const next = rows[at + 1] ? under(rows[at + 1]) : [];
      const isNamed = !next.some(isNumber) && new Set(next.filter(Boolean)).size > 1;
      const hasDates = values.some((cell) => /^\d+[-/]|^\d{8}$/.test(cell) && isTimeLabel(cell));
      // A row of data may hold 1, 2, 3 too, but then a row above has named its columns.
      const isData = rows
        .slice(0, at)
        .some((above) => under(above).filter(Boolean).length === across.end - across.start);
      // In `day,Jan,Feb,Mar` above `1,5,6,7` the rows have times already.
      const isTimed =
        unitOf(row.cells[0]) !== 'year' &&
        below.some(({ cells }) => (namesTime(row.cells[0]) ? isValue : isTimeLabel)(cells[0]));
      if (values.some(isNumber) && !isNamed && !hasDates && !isData && !isTimed)
        return { at, across };
    }
    if (row.cells.filter(isNumber).length > 1) return undefined;
  }
  return undefined;
}
