// Keeps the last times out of a fit, so that its forecast can be scored on them.
import type { Input } from '../../model/input.js';
import { quote } from '../../model/wording.js';
import type { Dataset } from './data.js';
import type { Observation } from './result.js';

/** The data that is fitted, with the whole that it was cut from. */
type Cut = Dataset & { readonly whole: Dataset };

/** Only times with a value count. */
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
  return { ...whole, times: whole.times.subarray(0, last + 1), series, whole };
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
