// Shapes a table's rows by their times: counts from totals, then sums, corrections and the window.
import { EpifracError } from '../../errors.js';
import { list, quote } from '../../model/wording.js';
import { readColumns } from './columns.js';
import { countCases } from './count.js';
import { cellError, findColumns, namesOf, textError } from './lookup.js';
import type { Settings } from './options.js';
import { findGrouping, seriesOf, takeRows, type Grouping, type Timed } from './series.js';
import { addUp } from './sum.js';
import type { Table, TableColumn } from './table.js';
import { chooseTime } from './time.js';
import { correct, toCounts } from './totals.js';
import { readWindow, type Window } from './window.js';

const SHAPING = ['first', 'last', 'sum', 'cumulative', 'negative', 'count'];

const timesIn = ({ values }: TableColumn): number[] =>
  values.map((value) => (typeof value === 'string' ? Date.parse(value) : (value ?? NaN)));

function timed(table: Table, name: string, window: Window = () => true): Timed {
  const time = table.columns.find((column) => column.name === name) as TableColumn;
  const times = timesIn(time);
  return { table, time, times, isShown: (row) => window(times[row]) };
}

const replaced = (table: Table, change: (column: TableColumn) => TableColumn): Table => ({
  ...table,
  columns: table.columns.map(change),
});

function warnOfSeries({ table, time, times }: Timed, labels: readonly TableColumn[]): void {
  const { keys } = findGrouping(times, labels);
  if (keys.length === 0) return;
  const example = `${keys[0].name}=${keys[0].values.find((value) => value !== null)}`;
  table.warnings.push(
    `The times in ${quote(time.name)} repeat, for each value of ${list(namesOf(keys).map(quote))}. Keep one with "where" (--where ${quote(example)}), or add them up with "sum" (--sum).`,
  );
}

function withoutUntimed(table: Table, time: TableColumn): Table {
  const rows = [...table.lines.keys()];
  const untimed = rows.filter((row) => time.values[row] === null);
  if (untimed.length === 0) return table;
  if (untimed.length === rows.length)
    throw cellError(
      table,
      time,
      0,
      'is empty, as are all below it. Name the column of times in "time" (--time).',
    );
  const lines = list(untimed.slice(0, 20).map((row) => String(table.lines[row])));
  const subject =
    untimed.length === 1 ? `Row ${lines} has` : `${untimed.length} rows (${lines}) have`;
  table.warnings.push(`${subject} no time in ${quote(time.name)}, and cannot be used.`);
  return takeRows(
    table,
    rows.filter((row) => time.values[row] !== null),
  );
}

function readTotals({ table, time }: Timed, settings: Settings): string[] {
  const input = settings.input.get('cumulative');
  return (input.given ? findColumns(table, input) : []).map((column) => {
    if (column.kind === 'text') throw textError(table, column, false);
    if (column === time || column.kind === 'date')
      input.fail(
        `The column ${quote(column.name)} holds times. Give "cumulative" (--cumulative) one of running totals.`,
      );
    return column.name;
  });
}

function cut({ table, time, times, isShown }: Timed, settings: Settings): Table {
  const rows = [...times.keys()].filter(isShown);
  if (rows.length === times.length) return table;
  if (rows.length === 0) {
    const sorted = [...times.keys()].sort((a, b) => times[a] - times[b]);
    const span = `${time.values[sorted[0]]} to ${time.values[sorted[sorted.length - 1]]}`;
    const message = `No row lies from "first" (--first) to "last" (--last). The times in ${quote(time.name)} run from ${span}.`;
    throw new EpifracError('invalid-data', message);
  }
  // A column whose bad cells all lie outside is of numbers after all.
  const kept = takeRows(table, rows);
  return replaced(kept, (column) => {
    if (column.kind !== 'text') return column;
    const raw = { name: column.name, position: 0, cells: column.values };
    try {
      return readColumns([raw], { ...settings, lines: kept.lines, warnings: kept.warnings })[0];
    } catch (error) {
      if (error instanceof EpifracError) return column;
      throw error;
    }
  });
}

/** @param isTurned Whether each line of the file is a series, and its values are in `value`. */
export function shape(read: Table, settings: Settings, isTurned: boolean): Table {
  const { input, sum = false, count, negative } = settings;
  const chosen = chooseTime(read, settings, isTurned);
  const { name } = chosen.time;
  const fixed = namesOf([chosen.time, ...chosen.parts]);
  const others = ({ columns }: Table, but: readonly string[] = []): TableColumn[] =>
    columns.filter((column) => !fixed.includes(column.name) && !but.includes(column.name));

  if (!SHAPING.some((key) => input.get(key).given && input.get(key).value !== false)) {
    const { table, time } = chosen;
    if (time.kind !== 'text')
      warnOfSeries(timed(table, name), others(table, isTurned ? ['value'] : []));
    return table;
  }
  if (chosen.time.kind === 'text') throw textError(chosen.table, chosen.time, true);
  let table = withoutUntimed(chosen.table, chosen.time);
  if (count) table = countCases(timed(table, name), count, settings);
  const time = timed(table, table.time ?? name).time;
  const window = readWindow(time, settings);
  const now = (): Timed => timed(table, time.name, window);
  if (count) return cut(now(), settings);

  const totals = readTotals(now(), settings);
  const grouping: Grouping = isTurned
    ? { keys: others(table, ['value']), ids: table.lines, repeat: -1 }
    : findGrouping(now().times, others(table, totals));
  const keys = namesOf(grouping.keys);
  if (totals.length > 0 && grouping.repeat >= 0) {
    const remedy = 'Keep one series with "where" (--where), or remove the row.';
    throw cellError(
      table,
      time,
      grouping.repeat,
      `has a second running total, and no column tells the two apart. ${remedy}`,
    );
  }
  let series = seriesOf(grouping.ids, now().times);
  let state = now();
  table = replaced(table, (column) =>
    column.kind === 'number' && totals.includes(column.name)
      ? toCounts(state, column, series, sum)
      : column,
  );
  if (sum) {
    table = addUp(now(), others(table, keys));
    series = [[...table.lines.keys()]];
  }
  state = now();
  const counts = negative ? namesOf(others(table, keys)) : totals;
  table = replaced(table, (column) =>
    column.kind === 'number' && counts.includes(column.name)
      ? correct(state, column, series, negative)
      : column,
  );
  table = cut(now(), settings);
  if (!sum) warnOfSeries(now(), others(table, isTurned ? ['value'] : totals));
  return table;
}
