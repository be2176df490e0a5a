// People write a year once, beside its first week. That is safe to fill in while the weeks rise.
import type { Input } from '../../model/input.js';
import { memoized } from './columns.js';
import { isMissing } from './layout.js';
import { monthIn } from './months.js';
import { loose, unitOf } from './names.js';
import { clean } from './rows.js';

type Cells = readonly string[];

export const YEAR = /^(\d{4})$/;
/** The number of a week, a month or a day, perhaps after a word. */
export const NUMBERED = /^(?:\p{L}[\p{L} .-]*)?(\d\d?)$/u;

/** @param numbers Each row's week or month. */
export function fillYears(years: (number | null)[], numbers: readonly (number | null)[]): void {
  for (let row = 1; row < years.length; row++) {
    const rises = (numbers[row] ?? NaN) >= (numbers[row - 1] ?? NaN);
    if (years[row] === null && rises) years[row] = years[row - 1];
  }
}

/**
 * Does the same to each row as the text is split, before `where` drops the one that has the year.
 * @param time The option, which may name columns whose own names say nothing.
 */
export function yearFiller(names: Cells, time: Input): (cells: Cells) => Cells {
  const named = [time.value ?? []]
    .flat()
    .flatMap((it) => [String(it), ...String(it).split(',')])
    .map((name) => names.findIndex((other) => loose(other) === loose(name)));
  const given = [...new Set(named)].filter((i) => i >= 0);
  const columns = given.length > 1 ? given : [...names.keys()];
  const ofUnit = (unit?: string): number[] => columns.filter((i) => unitOf(names[i]) === unit);
  const unnamed = given.length > 1 ? ofUnit() : [];
  const years = [...ofUnit('year'), ...unnamed];
  const parts = [...ofUnit('week'), ...ofUnit('month'), ...unnamed];
  if (years.length === 0 || parts.length === 0) return (cells) => cells;

  const numberOf = memoized((cell: string) => Number(NUMBERED.exec(cell)?.[1] ?? monthIn(cell)));
  const textOf = (cells: Cells, column: number): string => clean(cells[column] ?? '');
  const orderOf = (cells: Cells): number =>
    parts.map((i) => numberOf(textOf(cells, i))).find((it) => it >= 0) ?? NaN;
  let year: number | undefined;
  let above: Cells = [];
  return (cells) => {
    year ??= years.find((i) => YEAR.test(textOf(cells, i)));
    if (year === undefined || cells[0]?.startsWith('#')) return cells;
    if (!isMissing(textOf(cells, year))) return (above = cells);
    if (cells.every((cell) => clean(cell) === '')) return cells;
    const filled = [...cells];
    if (year < cells.length && orderOf(cells) >= orderOf(above)) filled[year] = above[year];
    return (above = filled);
  };
}
