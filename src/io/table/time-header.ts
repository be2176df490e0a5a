// Recognises a header of times, as in a table with a row for each region and a column for each day.
import { monthIn } from './months.js';
import { namesTime } from './names.js';
import { isNumber } from './numbers.js';
import { isTimeLabel, isValue } from './rows.js';
import type { Row } from './table.js';

/** The columns from `start` to before `end`, and the name for their times. */
export interface TimeSpan {
  readonly start: number;
  readonly end: number;
  readonly name: string;
}

/** How many rows may be titles, and how many below the header are looked at. */
const SAMPLE = 20;

function spanOf(cells: readonly string[], test: (cell: string) => boolean): [number, number] {
  const start = cells.findIndex(test);
  const end = cells.findIndex((cell, i) => i > start && !test(cell));
  return start < 0 ? [0, 0] : [start, end < 0 ? cells.length : end];
}

function findSpan({ cells }: Row, below: readonly Row[]): TimeSpan | undefined {
  let [start, end] = spanOf(cells, isValue);
  if (start === end) {
    // Asking `Intl` takes a while, and nearly every language has some of these.
    const mayBeMonths =
      cells.filter((cell) => /^(?:jan|fe[bv]|ma[riy]|a[pb]r|ju[nl]|sep|o[ck]t|nov)/i.test(cell))
        .length > 1;
    if (mayBeMonths)
      [start, end] = spanOf(cells, (cell) => monthIn(cell, cells.slice(0, 30)) !== undefined);
    return end - start >= 3 ? { start, end, name: 'month' } : undefined;
  }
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
      if (values.some(isNumber) && !isNamed && !hasDates && !isData) return { at, across };
    }
    if (row.cells.filter(isNumber).length > 1) return undefined;
  }
  return undefined;
}
