// Shapes a table's rows by their times: counts from totals, then sums, corrections and the window.
import { EpifracError } from '../../errors.js';
import { list, quote } from '../../model/wording.js';
import { readColumns } from './columns.js';
import { countCases } from './count.js';
import { cellError, findColumns, namesOf, textError } from './lookup.js';
import { namesCode } from './names.js';
import type { Settings } from './options.js';
import { findGrouping, seriesOf, takeRows, timesIn, type Grouping, type Timed } from './series.js';
import { byDay, checkSeries } from './staggered.js';
import { addUp } from './sum.js';
import type { NumberColumn, Table, TableColumn } from './table.js';
import { chooseTime } from './time.js';
import { correct, toCounts } from './totals.js';
import { readWindow, type Window } from './window.js';

const SHAPING = ['first', 'last', 'sum', 'cumulative', 'negative', 'count'];

const columnNamed = ({ columns }: Table, name: string): TableColumn =>
  columns.find((column) => column.name === name) as TableColumn;

function timed(table: Table, name: string, window: Window = () => true): Timed {
  const time = columnNamed(table, name);
  const times = timesIn(time);
  return { table, time, times, isShown: (row) => window(times[row]) };
}

const replaced = (table: Table, change: (column: TableColumn) => TableColumn): Table => ({
  ...table,
  columns: table.columns.map(change),
});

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

/** The last time before those that are kept. */
function timeBefore({ time, times, isShown }: Timed): { since?: number | string } {
  const first = times.reduce(
    (least, it, row) => (isShown(row) && it < least ? it : least),
    Infinity,
  );
  const last = times.reduce((most, it) => (it < first && it > most ? it : most), -Infinity);
  const since = time.values[times.indexOf(last)] ?? undefined;
  return since === undefined ? {} : { since };
}

/** @param isTurned Whether each line of the file is a series, and its values are in `value`. */
export function shape(read: Table, settings: Settings, isTurned: boolean): Table {
  const { input, sum = false, count, negative } = settings;
  const chosen = chooseTime(read, settings, isTurned);
  const { name } = chosen.time;
  const fixed = namesOf([chosen.time, ...chosen.parts]);
  const others = ({ columns }: Table, but: readonly string[] = []): TableColumn[] =>
    columns.filter((column) => !fixed.includes(column.name) && !but.includes(column.name));

  if (!SHAPING.some((key) => input.get(key).given && input.get(key).value !== false))
    return chosen.table;
  if (chosen.time.kind === 'text') throw textError(chosen.table, chosen.time, true);
  let table = withoutUntimed(chosen.table, chosen.time);
  if (count) table = countCases(timed(table, name), count, settings);
  if (sum && !isTurned) table = byDay(table, columnNamed(table, name), others(table));
  const time = columnNamed(table, table.time ?? name);
  const window = readWindow(time, settings);
  let state = timed(table, time.name, window);
  if (count) return cut(state, settings);

  const totals = readTotals(state, settings);
  const grouping: Grouping = isTurned
    ? { keys: others(table, ['value']), ids: table.lines, repeat: -1 }
    : findGrouping(state.times, others(table, totals));
  if (totals.length > 0 && grouping.repeat >= 0) {
    const problem = 'has a second running total, and no column tells the two apart.';
    const remedy = 'Keep one series with "where" (--where), or remove the row.';
    throw cellError(table, state.time, grouping.repeat, `${problem} ${remedy}`);
  }
  if (totals.length > 0 && !isTurned) checkSeries(table, grouping, others(table, totals), settings);
  // Small counts can tell rows apart by chance, so only its name keeps a column of numbers out of a sum.
  const guessed = isTurned
    ? []
    : grouping.keys.filter((it) => it.kind === 'number' && !namesCode(it.name));
  if (totals.length > 0 && guessed.length > 0) {
    table.warnings.push(
      `Each value of ${list(namesOf(guessed).map(quote))} is taken for a series with running totals of its own.`,
    );
  }
  const labels = namesOf(grouping.keys.filter((key) => !guessed.includes(key)));
  const measures = (): TableColumn[] => others(state.table, labels);
  const change = (names: string[], how: (column: NumberColumn) => NumberColumn): void => {
    state.table = replaced(state.table, (column) =>
      column.kind === 'number' && names.includes(column.name) ? how(column) : column,
    );
  };
  let series = seriesOf(grouping.ids, state.times);
  change(totals, (column) => toCounts(state, column, series, sum));
  if (sum) {
    state = timed(addUp(state, measures(), grouping.keys), name, window);
    series = [[...state.times.keys()]];
  }
  const counts = negative && totals.length === 0 ? namesOf(measures()) : totals;
  change(counts, (column) => correct(state, column, series, negative));
  const shaped = cut(state, settings);
  return totals.length > 0
    ? { ...shaped, rises: { columns: totals, ...timeBefore(state) } }
    : shaped;
}
