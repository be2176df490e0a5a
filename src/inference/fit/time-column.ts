// Finds the column of times, and notices where it cannot tell the rows apart by itself.
import { findColumn } from '../../io/table/lookup.js';
import type { Table, TableColumn } from '../../io/table/table.js';
import type { Input } from '../../model/input.js';
import { list, quote } from '../../model/wording.js';

/** Numbers that start again each year: the names that they have, and the range of a year's last. */
const CYCLES = [
  { unit: 'week', names: /week|^wk$|^kw$|woche|minggu|pekan|sema[in]|settiman/i, last: [50, 53] },
  { unit: 'month', names: /month|monat|bulan|^mois$|^mese?$/i, last: [12, 12] },
  { unit: 'day', names: /^doy$|day.?of.?year/i, last: [360, 366] },
] as const;

/** A word for a shell. */
const asArgument = (text: string): string =>
  /^[\p{L}\p{N}_,=.-]+$/u.test(text) ? text : quote(text);

/** R and pandas write the rows' numbers in a first column without a name, before the times. */
function startsWithRowNumbers(
  { columns: [first, second] }: Table,
  observed: readonly unknown[],
): boolean {
  if (
    !second ||
    first.name !== 'column1' ||
    second.name === 'column2' ||
    observed.includes(second.values)
  )
    return false;
  return [0, 1].some((origin) => first.values.every((value, row) => value === origin + row));
}

const isYear = (value: unknown): boolean =>
  Number.isInteger(value) && (value as number) >= 1600 && (value as number) < 2200;

/** The places at which a list falls. */
const fallsIn = (values: readonly number[]): number[] =>
  [...values.keys()].filter((k) => values[k] < values[k - 1]);

/** Refuses the weeks, months or days of several years, which sorting would shuffle. */
function checkNoWrap(table: Table, column: TableColumn, observed: unknown[], input: Input): void {
  const rows = [...column.values.keys()].filter((row) => column.values[row] !== null);
  const numberIn = ({ values }: TableColumn, row: number): number => values[row] as number;
  if (!rows.every((row) => Number.isInteger(column.values[row]) && numberIn(column, row) >= 0))
    return;
  const most = rows.reduce((top, row) => Math.max(top, numberIn(column, row)), 0);
  const cycle =
    CYCLES.find(({ names, last }) => names.test(column.name) && most <= last[1]) ??
    CYCLES.find(({ last }) => most >= last[0] && most <= last[1]);
  if (!cycle) return;
  const year = table.columns.find(({ values }) => {
    if (observed.includes(values) || !rows.every((row) => isYear(values[row]))) return false;
    const { size } = new Set(rows.map((row) => values[row]));
    return size > 1 && size <= Math.max(2, rows.length / 2);
  });
  if (year)
    rows.sort(
      (a, b) => numberIn(year, a) - numberIn(year, b) || numberIn(column, a) - numberIn(column, b),
    );
  const inOrder = rows.map((row) => numberIn(column, row));
  // A file may have its newest row first.
  if (!year && fallsIn(inOrder).length > fallsIn(inOrder.toReversed()).length) inOrder.reverse();
  const falls = fallsIn(inOrder);
  if (falls.length === 0) return;
  const [before, after] = [inOrder[falls[0] - 1], inOrder[falls[0]]];
  // Without years, a series that is repeated from its first time is another group's.
  const isWrap = (k: number): boolean => inOrder[k - 1] >= cycle.last[0] && inOrder[k] <= 2;
  const startsMidway = inOrder[0] > after && falls[0] > 1 && isWrap(falls[0]);
  if (!year && !(startsMidway && falls.every((k) => isWrap(k) || inOrder[k] === inOrder[0])))
    return;
  const { unit } = cycle;
  const problem = `The column ${quote(column.name)} goes from ${before} back to ${after}, as the ${unit}s of a new year do.`;
  const both = asArgument(`${year?.name ?? 'YEAR'},${column.name}`);
  const remedy =
    unit === 'day'
      ? 'Give dates, or number the days through.'
      : `${year ? 'Name' : 'Add a column of years, and name'} both in the table's "time" (--time ${both}).`;
  input.fail(`${problem} ${remedy}`, 'ambiguous-data');
}

/** @param observed The values of each observed column. */
export function findTimeColumn(table: Table, observed: unknown[], input: Input): TableColumn {
  const name = input.optional((it) => it.text()) ?? table.time;
  const column = name === undefined ? table.columns[0] : findColumn(table, name, input);
  if (observed.includes(column.values)) {
    const problem = `The column ${quote(column.name)} is both observed and taken for the time.`;
    input.fail(`${problem} Name the column of times in "time" (--time).`);
  }
  if (name === undefined && startsWithRowNumbers(table, observed)) {
    const problem = `The first column has no name and counts the rows, so the times may be in ${quote(table.columns[1].name)}.`;
    input.fail(`${problem} Name that, or "column1", in "time" (--time).`, 'ambiguous-data');
  }
  checkNoWrap(table, column, observed, input);
  return column;
}

/**
 * What to do about rows that share a time: it names the columns that tell them apart.
 * @param others The columns that are neither observed nor the time.
 * @param pairs Rows with one time.
 */
export function adviceOnRepeats(
  time: TableColumn,
  others: readonly TableColumn[],
  pairs: readonly (readonly [number, number])[],
): string {
  const sum = 'add them up with "sum" (--sum)';
  // A column that names groups has few values, and a measurement has many.
  const groups = others
    .filter(({ values }) => pairs.some(([a, b]) => values[a] !== values[b]))
    .map((column) => ({ ...column, count: new Set(column.values).size }))
    .filter(({ kind, count, values }) => kind === 'text' || count <= Math.max(2, values.length / 2))
    .sort((a, b) => Number(b.kind === 'text') - Number(a.kind === 'text') || a.count - b.count);
  if (groups.length === 0) return `If they are parts of one count, ${sum}.`;
  const whole = groups.find(({ values }) => pairs.every(([a, b]) => values[a] !== values[b]));
  const named = whole ? [whole] : groups.filter(({ kind }) => kind === groups[0].kind);
  const [{ name, values }] = named;
  const where = `--where ${asArgument(`${name}=${values[pairs[0][0]] ?? values[pairs[0][1]] ?? ''}`)}`;
  const cycle = CYCLES.slice(0, 2).find(({ names }) => names.test(name));
  if (cycle && time.values.some(isYear)) {
    const both = asArgument(`${time.name},${name}`);
    return `The rows differ in ${quote(name)}. If that is the ${cycle.unit}, name both in the table's "time" (--time ${both}).`;
  }
  return `The rows differ in ${list(named.map((it) => quote(it.name)))}: keep one group with "where" (${where}), or ${sum}.`;
}
