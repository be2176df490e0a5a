// Series whose rows do not share their times, so that those alone do not tell them apart.
import { list, quote } from '../../model/wording.js';
import { memoized } from './columns.js';
import { DAY, formatDate } from './dates.js';
import { namesOf } from './lookup.js';
import { namesCode, namesTime } from './names.js';
import type { Settings } from './options.js';
import { isValue } from './rows.js';
import { findGrouping, rowsBy, timesIn, type Grouping } from './series.js';
import type { Table, TableColumn } from './table.js';

/** Whether a column may name series, unlike one of weekdays, of notes, or of counts with a bad cell. */
function isLabel({ name, kind, values }: TableColumn): boolean {
  if (kind === 'date' || namesTime(name) || /weekday/i.test(name)) return false;
  if (kind === 'number' && !namesCode(name)) return false;
  const sample = values.slice(0, 100);
  const labels = sample.filter(
    (it) => it !== null && (typeof it === 'number' ? Number.isInteger(it) : !isValue(it)),
  );
  return 2 * labels.length > sample.length;
}

/**
 * For a sum: the table with days for times, if its series each report once a day at different hours.
 * @param others The columns that may tell the series apart.
 */
export function byDay(table: Table, time: TableColumn, others: readonly TableColumn[]): Table {
  if (time.kind !== 'date') return table;
  const times = timesIn(time);
  const days = times.map((it) => Math.floor(it / DAY) * DAY);
  const stamps = new Set(times).size;
  if (new Set(days).size === stamps) return table;
  const { keys, repeat } = findGrouping(days, others.filter(isLabel));
  const subject = `Rows of one day differ in their time of day in ${quote(time.name)}`;
  if (repeat >= 0) {
    const remedy = 'To add them up by day, write the dates without it.';
    if (stamps === times.length) table.warnings.push(`${subject}, so none are added up. ${remedy}`);
    return table;
  }
  table.warnings.push(
    `${subject}. They are taken for the daily reports of each ${list(namesOf(keys).map(quote))}, and added up by day.`,
  );
  const daily = { ...time, values: days.map(memoized(formatDate)) };
  return { ...table, columns: table.columns.map((it) => (it === time ? daily : it)) };
}

/**
 * Warns of a label that changes within what is taken for one series of running totals. The totals
 * cannot settle it, since those of two regions may rise by turns.
 * @throws EpifracError if a sum is asked for, which implies several series, and none are found.
 */
export function checkSeries(
  table: Table,
  { keys, ids }: Grouping,
  others: readonly TableColumn[],
  { sum, input }: Settings,
): void {
  const series = rowsBy(ids);
  const label = others.filter(isLabel).find(({ values }) =>
    series.some((rows) => {
      const { size } = new Set(rows.map((row) => values[row]));
      return size > 1 && 1.5 * size <= rows.length;
    }),
  );
  if (!label) return;
  const example = quote(`${label.name}=${label.values.find((value) => value !== null)}`);
  const subject = `Rows that differ in ${quote(label.name)} never share a time`;
  const remedy = `If each has running totals of its own, keep one with "where" (--where ${example}).`;
  if (sum && keys.length === 0) {
    const problem = `${subject}, so they cannot be added up.`;
    const other = 'If they are one series, leave out "sum" (--sum).';
    input.get('sum').fail(`${problem} ${remedy} ${other}`, 'ambiguous-data');
  }
  table.warnings.push(`${subject}, and are taken for one series. ${remedy}`);
}
