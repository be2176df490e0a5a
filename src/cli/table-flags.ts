// The flags of every command that reads a table of data.
import type { Command } from 'commander';
import { TABLE_LIMITS } from '../io/table/limits.js';
import { readTable, type TableOptions } from '../io/table/read.js';
import type { Table } from '../io/table/table.js';
import { readBytes } from './files.js';

const DELIMITER_NAMES = new Map(Object.entries({ tab: '\t', '\\t': '\t', space: ' ' }));

export function addTableFlags(command: Command): void {
  command
    .option('--time <column>', 'the column of times or dates (default: the first)')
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
  { delimiter, decimal, dateOrder, ...rest }: T,
): Promise<[Table, Omit<T, 'delimiter' | 'decimal' | 'dateOrder'>]> {
  const file = path === '-' ? 'stdin' : path;
  return [
    readTable(await readBytes(path, TABLE_LIMITS.bytes), { delimiter, decimal, dateOrder, file }),
    rest,
  ];
}
