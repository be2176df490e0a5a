import type { Command } from 'commander';
import { csvChunks, type Column } from '../../csv/write.js';
import { namesOf, textError } from '../../io/table/lookup.js';
import type { TableOptions } from '../../io/table/options.js';
import { findGrouping, timesIn } from '../../io/table/series.js';
import type { Table, TableColumn } from '../../io/table/table.js';
import { list, quote } from '../../model/wording.js';
import type { OutputFlags } from '../flags.js';
import { addOutputFlags, json, openOutput } from '../output.js';
import { addTableFlags, DATA_HELP, loadTable } from '../table-flags.js';
import { printWarnings } from '../terminal.js';

const EXAMPLES = `
Examples:
  epifrac data world.csv --where location=Italy --first 2020-02-24 --last 2020-05-31
  epifrac data flu.csv --time YEAR,WEEK --weeks mmwr --first 2017-W40
  epifrac data wide.csv --where Country=China --sum --cumulative value
  epifrac data cases.xlsx --sheet 2021 --time onset --count week --out weekly.csv`;

const timeOf = ({ columns, time }: Table): TableColumn =>
  columns.find(({ name }) => name === time) ?? columns[0];

function seriesWarnings(table: Table): string[] {
  const time = timeOf(table);
  if (time.kind === 'text') throw textError(table, time, true);
  const { keys } = findGrouping(
    timesIn(time),
    table.columns.filter((column) => column !== time),
  );
  if (keys.length === 0) return [];
  const example = quote(`${keys[0].name}=${keys[0].values.find((value) => value !== null)}`);
  return [
    `The times repeat, for each value of ${list(namesOf(keys).map(quote))}. Keep one with "where" (--where ${example}), or add them up with "sum" (--sum).`,
  ];
}

/**
 * The times first and in order, under a name that reads back alike: `week_start` for the first days
 * of weeks, and `t` for numbers that their own name would make dates.
 */
function tableColumns(table: Table, { timeFormat }: TableOptions): Column[] {
  const time = timeOf(table);
  const times = timesIn(time).map((it) => (Number.isNaN(it) ? Number.MAX_VALUE : it));
  const rows = [...times.keys()].sort((a, b) => times[a] - times[b]);
  const period = time.kind === 'date' && time.period;
  const title = period ? `${period}_start` : timeFormat === 'number' ? 't' : time.name;
  return [time, ...table.columns.filter((column) => column !== time)].map((column) => [
    column === time ? title : column.name,
    rows.map((row) => column.values[row]),
  ]);
}

export function addData(program: Command): void {
  const command = program
    .command('data')
    .description('print a data file as it is understood, with the time first')
    .argument('<data>', DATA_HELP)
    .addHelpText('after', EXAMPLES);
  addTableFlags(command);
  addOutputFlags(command, ['csv', 'json']);
  command.action(async (path: string, flags: TableOptions & OutputFlags) => {
    const write = openOutput<Table>(flags, {
      csv: (table) => csvChunks(tableColumns(table, flags)),
      json,
    });
    const [table] = await loadTable(path, flags);
    printWarnings([...table.warnings, ...seriesWarnings(table)]);
    await write(table);
  });
}
