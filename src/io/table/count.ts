// Turns a list of cases into counts.
import { checkLimit } from '../../limits.js';
import { quote } from '../../model/wording.js';
import { DAY, formatDate } from './dates.js';
import { TABLE_LIMITS } from './limits.js';
import { freeName } from './names.js';
import type { Settings } from './options.js';
import { rowsBy, type Timed } from './series.js';
import type { Period, Table, TableColumn } from './table.js';
import { startOfWeek } from './weeks.js';
import { nextPeriod } from './window.js';

/** The number of rows in each period, from that of the first to that of the last. */
export function countCases(
  { table, time, times }: Timed,
  period: Period,
  settings: Settings,
): Table {
  const input = settings.input.get('count');
  const isDate = time.kind === 'date';
  const own = isDate ? time.period : undefined;
  if (isDate ? own && own !== 'day' && own !== period : period !== 'day') {
    const problem = `The column ${quote(time.name)} holds ${own ?? 'number'}s, which cannot be counted by ${period}.`;
    input.fail(
      `${problem} Set "count" (--count) to ${own ?? 'day'}, or name a column of dates in "time" (--time).`,
    );
  }
  const startOf = (value: number): number => {
    if (!isDate) return Math.floor(value);
    if (own === period) return value;
    if (period === 'week') return startOfWeek(value, settings.weeks ?? 'iso');
    const day = Math.floor(value / DAY) * DAY;
    return period === 'day' ? day : new Date(day).setUTCDate(1);
  };
  const starts = times.map(startOf);
  const groups = new Map(rowsBy(starts).map((rows) => [starts[rows[0]], rows]));
  const sorted = [...new Set(times)].sort((a, b) => a - b);
  const isEven = sorted.every((it, k) => k < 2 || it - sorted[k - 1] === sorted[1] - sorted[0]);
  if (isEven && sorted.length === times.length && times.length > 4) {
    table.warnings.push(
      'Every time has one row, so the rows may be counts already. If they are, leave out "count" (--count).',
    );
  }

  const [all, counts, lines]: number[][] = [[], [], []];
  const last = startOf(sorted[sorted.length - 1]);
  const ends = [0, sorted.length - 1].map((k) => time.values[times.indexOf(sorted[k])]);
  const remedy = `The cases run from ${ends.join(' to ')}: check those, or count by a longer period.`;
  for (let at = startOf(sorted[0]); at <= last; at = isDate ? nextPeriod(at, period) : at + 1) {
    const rows = groups.get(at) ?? [];
    checkLimit(all.push(at), TABLE_LIMITS.periods, `${period}s`, remedy);
    counts.push(rows.length);
    lines.push(rows.length > 0 ? table.lines[rows[0]] : lines[lines.length - 1]);
  }
  const name = freeName(['count'], time.name);
  const columns: TableColumn[] = [
    isDate
      ? { name, kind: 'date', period, values: all.map(formatDate) }
      : { name, kind: 'number', values: all },
    { name: 'count', kind: 'number', values: counts },
  ];
  return { ...table, columns, lines, time: name };
}
