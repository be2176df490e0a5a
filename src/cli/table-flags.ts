// The flags of every command that reads a table of data.
import type { Command } from 'commander';
import { containerOf } from '../io/table/containers.js';
import { TABLE_LIMITS } from '../io/table/limits.js';
import { CORRECTIONS, TABLE_OPTIONS, type TableOptions } from '../io/table/options.js';
import { readTable } from '../io/table/read.js';
import type { Table } from '../io/table/table.js';
import { readBytes } from './files.js';

export const DATA_HELP = 'a CSV file or the like, a workbook (.xlsx), or - for standard input';

const DELIMITER_NAMES = new Map(Object.entries({ tab: '\t', '\\t': '\t', space: ' ' }));

/** Only the table can tell whether a comma parts two names or belongs to one. */
const collect = (text: string, earlier: readonly string[] = []): string[] => [...earlier, text];

export function addTableFlags(command: Command): void {
  command
    .option(
      '--where <column=value>',
      'keep these rows, or with != the others; may be repeated',
      collect,
    )
    .option('--first <time>', 'the first time to keep: a number, a date or a week such as 2020-W10')
    .option('--last <time>', 'the last time to keep')
    .option('--sum', 'add up the rows that share a time')
    .option(
      '--time <columns>',
      'the column of times, or several, as in YEAR,WEEK (default: the first)',
    )
    .option('--weeks <system>', 'iso (from Monday) or mmwr (from Sunday)')
    .option(
      '--time-format <kind>',
      'week or month for 2020-07; excel, excel-1904 or number for 43831',
    )
    .option('--cumulative <columns>', 'turn these running totals into counts', collect)
    .option('--negative <action>', `${CORRECTIONS.join(', ')} a negative count (default: keep)`)
    .option('--count <period>', 'count a list of cases by day, week or month')
    .option('--sheet <name>', "a workbook's sheet, by name or number")
    .option('--date-order <order>', 'dmy, mdy or ymd, for a date such as 01/02/2020')
    .option('--decimal <mark>', '"." or ",", for a number such as 1.234')
    .option(
      '--delimiter <mark>',
      '",", ";", "|", tab or space',
      (text) => DELIMITER_NAMES.get(text) ?? text,
    );
}

/** The table in a file, and the flags that are left. */
export async function loadTable<T extends TableOptions>(
  path: string,
  flags: T,
): Promise<[Table, Omit<T, keyof TableOptions>]> {
  const part = (ofTable: boolean): object =>
    Object.fromEntries(
      Object.entries(flags).filter(([key]) => TABLE_OPTIONS.some((it) => it === key) === ofTable),
    );
  const bytes = await readBytes(path, TABLE_LIMITS.bytes);
  const read =
    containerOf(bytes) === 'zip' ? (await import('../io/xlsx/read.js')).readWorkbook : readTable;
  const table = await read(bytes, { ...part(true), file: path === '-' ? 'stdin' : path });
  return [table, part(false) as Omit<T, keyof TableOptions>];
}
