// Adds up the rows that share a time.
import { list, quote } from '../../model/wording.js';
import { cellError, namesOf } from './lookup.js';
import { unitOf } from './names.js';
import { isNumber } from './numbers.js';
import { rowsBy, takeRows, timesOf, type Timed } from './series.js';
import type { Table, TableColumn } from './table.js';

/** A row that holds the sum of the others at its time, if nearly every time has one. */
function findTotal(
  values: readonly (number | null)[],
  groups: readonly number[][],
): number | undefined {
  const totals = groups.flatMap((rows) => {
    const filled = rows.filter((row) => values[row]);
    const half = filled.reduce((sum, row) => sum + (values[row] as number), 0) / 2;
    if (filled.length < 3) return [];
    return [filled.find((row) => Math.abs((values[row] as number) - half) <= 0.01 * half)];
  });
  const found = totals.filter((row) => row !== undefined);
  return found.length > 1 && found.length >= 0.8 * totals.length ? found[0] : undefined;
}

/**
 * A sum with a missing term is missing. Of the other columns, those stay that never change.
 * @param measures The columns to add up.
 * @param keys The columns that tell the rows of one time apart.
 */
export function addUp(
  timed: Timed,
  measures: readonly TableColumn[],
  keys: readonly TableColumn[],
): Table {
  const { table, time, times, isShown } = timed;
  const groups = rowsBy(times).sort(([a], [b]) => times[a] - times[b]);
  const shown = groups.filter(([row]) => isShown(row));
  const firsts = takeRows(
    table,
    groups.map(([row]) => row),
  );
  const warn = (text: string): number => table.warnings.push(text);
  const [partial, fractional]: TableColumn[][] = [[], []];
  const incomplete = new Set<number>();

  const columns = table.columns.flatMap((column, i): TableColumn | [] => {
    // A column of years or weeks beside the dates only repeats the time.
    const isTime =
      /^\p{L}+$/u.test(column.name) &&
      unitOf(column.name) !== undefined &&
      groups.every((rows) => rows.every((row) => column.values[row] === column.values[rows[0]]));
    if (column === time || isTime) return firsts.columns[i];
    if (column.kind !== 'number' || !measures.includes(column)) {
      if (column.values.every((it) => it === column.values[0])) return firsts.columns[i];
      if (
        column.kind === 'text' &&
        2 * column.values.filter((it) => it && isNumber(it)).length > times.length
      )
        warn(
          cellError(
            table,
            column,
            column.firstBad,
            'is not a number, so the column is left out of the sum.',
          ).message,
        );
      return [];
    }
    const { values } = column;
    const gaps = shown.filter((rows) => new Set(rows.map((row) => values[row] === null)).size > 1);
    for (const [row] of gaps) incomplete.add(row);
    if (gaps.length > 0) partial.push(column);
    const hasFractions = values.some((value) => value !== null && !Number.isInteger(value));
    if (hasFractions && groups.length < times.length) fractional.push(column);
    const sums = groups.map((rows) => {
      if (rows.some((row) => values[row] === null)) return null;
      const sum = rows.reduce((total, row) => total + (values[row] as number), 0);
      return hasFractions && rows.length > 1 ? Number(sum.toPrecision(15)) : sum;
    });
    return { ...column, values: sums };
  });

  const names = (some: TableColumn[]): string => list(namesOf(some).map(quote));
  if (partial.length > 0) {
    warn(
      `The sum of ${names(partial)} is missing at ${timesOf(timed, [...incomplete])}, where some rows lack a value. Leave those out with "where" (--where), or fill them in.`,
    );
  }
  if (fractional.length > 0)
    warn(`There are fractions in ${names(fractional)}. A sum of rates or shares has no meaning.`);
  const most = shown.reduce((size, rows) => Math.max(size, rows.length), 0);
  const short = shown.filter((rows) => rows.length < most).map(([row]) => row);
  if (short.length > 0) {
    warn(
      `Some times have ${most} rows to add up, but there are fewer at ${timesOf(timed, short)}. An absent row counts as 0.`,
    );
  }
  for (const { kind, values } of measures) {
    const row = kind === 'number' ? findTotal(values, shown) : undefined;
    if (row === undefined) continue;
    const example = quote(
      keys.length > 0 ? `${keys[0].name}!=${keys[0].values[row] ?? ''}` : 'region!=Total',
    );
    warn(
      `Row ${table.lines[row]} seems to be a total of the others, so that the sum counts everything twice. Leave such rows out with "where" (--where ${example}).`,
    );
    break;
  }
  return { ...firsts, columns };
}
