// Finds the column of times, and notices where it cannot tell the rows apart by itself.
import { findColumn } from '../../io/table/lookup.js';
import { findGrouping } from '../../io/table/series.js';
import type { Table, TableColumn } from '../../io/table/table.js';
import { restartError, restartsAt } from '../../io/table/time-parts.js';
import type { Input } from '../../model/input.js';
import { list, quote } from '../../model/wording.js';

/** The last month or week of a year, and the last day of a month or a year. */
const CYCLE_ENDS = [12, 28, 29, 30, 31, 52, 53, 365, 366];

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

/**
 * The row at which weeks, months or days start again, which sorting would move to the front; −1 if
 * there is none. Under any name, that shows as steps of 1 from midway through a cycle and on from 1.
 */
function findRestart(table: Table, column: TableColumn & { kind: 'number' }): number {
  const { values } = column;
  const row = values.indexOf(1);
  const isStep = (value: number | null, k: number): boolean =>
    k === 0 ||
    value === (values[k - 1] as number) + 1 ||
    (value === 1 && CYCLE_ENDS.includes(values[k - 1] as number));
  const isWrapped = row > 1 && (values[0] as number) > 1 && values.every(isStep);
  return isWrapped ? row : restartsAt(table, column);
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
  const restart = column.kind === 'number' ? findRestart(table, column) : -1;
  if (restart >= 0) throw restartError(table, column, restart);
  return column;
}

/**
 * A warning of rows that share a time, unless reading gave one that names their groups.
 * @param others The columns that are neither observed nor the time.
 */
export function repeatWarnings(
  { warnings }: Table,
  column: TableColumn,
  times: readonly (number | null)[],
  others: readonly TableColumn[],
  where: string,
): string[] {
  if (warnings.some((it) => it.startsWith(`The times in ${quote(column.name)} repeat`))) return [];
  const { keys } = findGrouping(
    times.map((t) => t ?? NaN),
    others,
  );
  const problem = `Times repeat in ${where}. Each value counts as a measurement of its own.`;
  const sum = `add them up with the table's "sum" (--sum)`;
  if (keys.length === 0) return [`${problem} If they are parts of one count, ${sum}.`];
  const example = quote(`${keys[0].name}=${keys[0].values.find((value) => value !== null)}`);
  const names = list(keys.map(({ name }) => quote(name)));
  return [
    `${problem} The rows differ in ${names}: keep one group with "where" (--where ${example}), or ${sum}.`,
  ];
}
