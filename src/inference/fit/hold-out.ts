// Keeps the last times out of a fit, so that its forecast can be scored on them.
import { formatTime } from '../../io/calendar.js';
import type { Input } from '../../model/input.js';
import { brief, quote } from '../../model/wording.js';
import type { Dataset } from './data.js';
import type { Observation } from './result.js';

/** The data that is fitted, with the whole that it was cut from. */
type Cut = Dataset & { readonly whole: Dataset };

/** Of each column that has a value at fewer than `count` of the times after the one at `last`. */
function shortfallWarnings(whole: Dataset, count: number, last: number): string[] {
  const { times, series, calendar, period } = whole;
  const time = (calendar && formatTime(calendar, times[last])) ?? `t = ${brief(times[last])}`;
  const isMixed = period && new Set(series.map(({ isIncidence }) => isIncidence)).size > 1;
  const reason = isMixed
    ? ' Where a row names a week or a month, its count stands at the end of that, and its other values at the start.'
    : '';
  return series.flatMap(({ name, at }) => {
    const { size } = new Set(at.filter((k) => k > last));
    if (size === count) return [];
    const [share, scores] = size > 0 ? [`only ${size}`, ''] : ['none', ', and so no scores'];
    return `"holdOut" (--hold-out) keeps back what comes after ${time}, and ${quote(name)} has a value at ${share} of those times${scores}.${reason} To score more of it, hold out more.`;
  });
}

/** Only times with a value count. All columns are cut at one time, so that none gives away another's future. */
export function holdOut(whole: Dataset, input: Input): Cut {
  const count = input.optional((it) => it.integer(0));
  if (!count) return { ...whole, whole };
  const places = [...new Set(whole.series.flatMap(({ at }) => at))].sort((a, b) => a - b);
  const last = places[places.length - 1 - count] ?? -1;
  const series = whole.series.map((column) => {
    const at = column.at.filter((k) => k <= last);
    if (at.length === 0 || last === 0) {
      const problem = `"holdOut" (--hold-out) keeps back ${count} of the ${places.length} times, which leaves too little of ${quote(column.name)} to fit.`;
      input.fail(`${problem} Hold out fewer.`);
    }
    return { ...column, at, values: column.values.subarray(0, at.length) };
  });
  const warnings = [...whole.warnings, ...shortfallWarnings(whole, count, last)];
  return { ...whole, times: whole.times.subarray(0, last + 1), series, warnings, whole };
}

export function heldOutOf(
  { series, whole }: Cut,
  column: number,
): Required<Observation>['heldOut'] {
  const [{ at, values }, fitted] = [whole.series[column], series[column].at.length];
  return {
    t: Float64Array.from(at.slice(fitted), (k) => whole.times[k]),
    observed: values.slice(fitted),
  };
}
