import { Input } from '../../model/input.js';
import { DATE_ORDERS, type DateOrder } from './dates.js';
import { DECIMAL_MARKS, type DecimalMark } from './numbers.js';
import { TIME_FORMATS, type TimeFormat } from './periods.js';
import { DELIMITERS, type Delimiter } from './rows.js';
import { PERIODS, type Period } from './table.js';
import { WEEK_SYSTEMS, type WeekSystem } from './weeks.js';

export const CORRECTIONS = ['keep', 'omit', 'carry-back'] as const;
export type Correction = (typeof CORRECTIONS)[number];

type Value = string | number | boolean | Date | null;

export interface TableOptions {
  /** The rows to keep: `{ location: 'Italy' }`, `{ age: [0, 1] }`, `'location!=World'` or a list. */
  readonly where?: string | readonly string[] | Readonly<Record<string, Value | readonly Value[]>>;
  /** The first time to keep: a number, a date, or a label such as `2020-W10`. */
  readonly first?: number | string | Date;
  /** The last time to keep. A day, week, month or year is kept whole. */
  readonly last?: number | string | Date;
  /** Whether to add up the rows that share a time. */
  readonly sum?: boolean;
  /** The column of times, or those of a year and a week, or a year, a month and perhaps a day. */
  readonly time?: string | readonly string[];
  /** How weeks are numbered: from Monday (`iso`) or from Sunday (`mmwr`). */
  readonly weeks?: WeekSystem;
  /** What a time such as 2020-07, 202007 or 43831 is. `excel` is a spreadsheet's day number. */
  readonly timeFormat?: TimeFormat;
  /** The columns of running totals, to turn into counts. */
  readonly cumulative?: string | readonly string[];
  /** What becomes of a negative count. By default it is kept. */
  readonly negative?: Correction;
  /** Takes each row for a case, and counts them by this period into the column `count`. */
  readonly count?: Period;
  /** A workbook's sheet, by name or by its number from 1. */
  readonly sheet?: string | number;
  /** What separates the cells. By default, whichever gives the most numbers and dates. */
  readonly delimiter?: Delimiter;
  /** The decimal mark, which settles a cell such as 1.234. */
  readonly decimal?: DecimalMark;
  /** The order of day, month and year, which settles a date such as 01/02/2020. */
  readonly dateOrder?: DateOrder;
  /** The file's name, to start error messages with. */
  readonly file?: string;
}

export const TABLE_OPTIONS = [
  'where',
  'first',
  'last',
  'sum',
  'time',
  'weeks',
  'timeFormat',
  'cumulative',
  'negative',
  'count',
  'sheet',
  'delimiter',
  'decimal',
  'dateOrder',
  'file',
] as const satisfies readonly (keyof TableOptions)[];

type Simple = Omit<TableOptions, 'where' | 'first' | 'last' | 'time' | 'cumulative' | 'sheet'>;

/** The options that can be checked at once. The others need the table, and are read from `input`. */
export interface Settings extends Simple {
  readonly input: Input;
}

export function readSettings(options: unknown): Settings {
  const input = Input.options(options, TABLE_OPTIONS);
  const choice = <T extends string>(key: string, choices: readonly T[]): T | undefined =>
    input
      .get(key)
      .optional(
        (it) => choices.find((one) => one === String(it.value).toLowerCase()) ?? it.choice(choices),
      );
  const settings = {
    input,
    file: input.get('file').optional((it) => it.text()),
    sum: input.get('sum').optional((it) => it.boolean()),
    weeks: choice('weeks', WEEK_SYSTEMS),
    timeFormat: choice('timeFormat', TIME_FORMATS),
    negative: choice('negative', CORRECTIONS),
    count: choice('count', PERIODS),
    delimiter: choice('delimiter', DELIMITERS),
    decimal: choice('decimal', DECIMAL_MARKS),
    dateOrder: choice('dateOrder', DATE_ORDERS),
  };
  if (settings.count && (settings.sum || input.get('cumulative').given)) {
    const other = settings.sum ? 'sum' : 'cumulative';
    const problem = `"count" (--count) is for a list of cases, and "${other}" (--${other}) for a table of counts.`;
    input.get('count').fail(`${problem} Give one of them.`);
  }
  return settings;
}
