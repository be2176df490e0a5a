// Running totals as counts, and the negative counts that their corrections leave.
import { quote } from '../../model/wording.js';
import type { Correction } from './options.js';
import { timesOf, type Timed } from './series.js';
import type { NumberColumn } from './table.js';
import { nextPeriod } from './window.js';

/**
 * Each total less the one before it. A count is missing if that is, since it would cover more than
 * its row's interval, and so is the first, whose cases came at unknown times.
 * @param series The rows of each series, in order of time.
 * @param isSummed Whether the series will be added up. They then share their intervals.
 */
export function toCounts(
  timed: Timed,
  column: NumberColumn,
  series: readonly number[][],
  isSummed: boolean,
): NumberColumn {
  const { table, time, times, isShown } = timed;
  const totals = column.values;
  const period = time.kind === 'date' ? time.period : undefined;
  const all = [...new Set(times)].sort((a, b) => a - b);
  const places = new Map(all.map((value, k) => [value, k]));
  const values: (number | null)[] = totals.map(() => null);
  const [opening, late, afterGap]: number[][] = [[], [], []];
  const holes = new Set<number>();

  for (const rows of series) {
    const start = rows.findIndex((row) => totals[row] !== null);
    rows.forEach((row, k) => {
      const [total, before] = [totals[row], rows[k - 1]];
      // A region that is listed only from its first case on had none before.
      const joins = isSummed && times[rows[start]] > all[0];
      if (k < start && joins) values[row] = 0;
      if (total === null) return;
      if (k === start) {
        if (total === 0 || joins) values[row] = total;
        if (total !== 0) (joins ? late : opening).push(row);
        return;
      }
      const [from, to] = [before, row].map((it) => places.get(times[it]) as number);
      const skipped = isSummed ? all.slice(from + 1, to) : [];
      for (const hole of skipped) holes.add(hole);
      const skips =
        skipped.length > 0 || (period && nextPeriod(times[before], period) < times[row]);
      const previous = totals[before];
      if (previous === null || skips) afterGap.push(row);
      // Decimal totals would leave rounding errors, such as 0.30000000000000004.
      else
        values[row] = Number.isInteger(total - previous)
          ? total - previous
          : Number((total - previous).toPrecision(12));
    });
  }
  if (isSummed) for (const row of [...opening, ...afterGap]) holes.add(times[row]);
  if (holes.size > 0) times.forEach((value, row) => holes.has(value) && (values[row] = null));

  const name = quote(column.name);
  const warn = (rows: number[], sentence: (when: string) => string): void => {
    const shown = rows.filter(isShown);
    if (shown.length > 0) table.warnings.push(sentence(timesOf(timed, shown)));
  };
  warn(
    opening,
    (when) =>
      `The first total of ${name}, at ${when}, gives no count, since its cases may be of any earlier time.`,
  );
  warn(
    late,
    (when) =>
      `Some series of ${name} begin late, at ${when}. Their first totals count as new cases then.`,
  );
  warn(
    afterGap,
    (when) => `${name} has no count at ${when}, since the total before it is missing.`,
  );
  return { ...column, values };
}

/** Takes a negative count off the latest ones before it, if they hold enough, so that the total stays. */
function carryBack(values: (number | null)[], rows: readonly number[]): void {
  const positive: number[] = [];
  let held = 0;
  for (const row of rows) {
    let count = values[row] ?? 0;
    if (held + count < 0) {
      values[row] = null;
      continue;
    }
    held += count;
    if (count > 0) positive.push(row);
    if (count < 0) values[row] = 0;
    while (count < 0 && positive.length > 0) {
      const earlier = positive[positive.length - 1];
      count += values[earlier] as number;
      values[earlier] = Math.max(0, count);
      if (count <= 0) positive.pop();
    }
  }
}

/** A column with its negative counts dealt with, and a warning of those that show. */
export function correct(
  timed: Timed,
  column: NumberColumn,
  series: readonly number[][],
  how: Correction | undefined,
): NumberColumn {
  const old = column.values;
  const negative = [...old.keys()].filter((row) => (old[row] ?? 0) < 0);
  if (negative.length === 0 || how === 'keep') return column;
  const values = how === 'omit' ? old.map((it) => ((it ?? 0) < 0 ? null : it)) : [...old];
  if (how === 'carry-back') for (const rows of series) carryBack(values, rows);

  const warn = (rows: number[], outcome: string): void => {
    if (rows.length === 0) return;
    timed.table.warnings.push(
      `${quote(column.name)} has a negative count at ${timesOf(timed, rows)}. ${outcome}`,
    );
  };
  const shown = negative.filter(timed.isShown);
  if (how === 'carry-back') {
    // A correction after the last time that is kept may reach back into it.
    const reaches = values.some((value, row) => value !== old[row] && timed.isShown(row));
    const carried = negative.filter((row) => reaches && values[row] !== null);
    warn(carried, 'It is now 0, and is taken off the counts before it.');
    warn(
      shown.filter((row) => values[row] === null),
      'The counts before it hold too few, so it is left out.',
    );
  } else
    warn(
      shown,
      how
        ? 'It is left out.'
        : 'Set "negative" (--negative) to omit or carry-back to be rid of it.',
    );
  return { ...column, values };
}
