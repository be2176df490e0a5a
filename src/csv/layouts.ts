// Results as CSV. The playground's downloads are the files that the command prints.
import type { Ensemble } from '../ensemble/result.js';
import type { Fit } from '../inference/fit/result.js';
import { calendarOfResult, formatTime, type Dated } from '../io/calendar.js';
import type { Simulation } from '../simulate/result.js';
import { csvChunks, stackedCsv, type Column } from './write.js';

/** Several runs follow one another, with their order in a first column. */
export function runsCsv(
  runs: readonly Simulation[],
  withOrder = runs.length > 1,
): Iterable<string> {
  return stackedCsv(runs, (run) => {
    const { t, series, order } = run;
    const columns: Column[] = [...timeColumns(run, t), ...Object.entries(series)];
    return withOrder ? [['order', t.map(() => order as number)], ...columns] : columns;
  });
}

/** The levels of the quantiles, rising. An object lists the keys 0 and 1 before any others. */
export const levelsOf = ({ quantiles }: Ensemble): string[] =>
  Object.keys(quantiles).sort((a, b) => Number(a) - Number(b));

export function ensembleCsv(result: Ensemble): Iterable<string> {
  const { t, mean, sd, standardError, quantiles, extinct, extinctError } = result;
  const columns = Object.keys(mean).flatMap((name): Column[] => [
    [`${name}_mean`, mean[name]],
    [`${name}_sd`, sd[name]],
    [`${name}_se`, standardError[name]],
    ...levelsOf(result).map((level): Column => [`${name}_q${level}`, quantiles[level][name]]),
  ]);
  return csvChunks([
    ...timeColumns(result, t),
    ...columns,
    ['extinct', extinct],
    ['extinct_se', extinctError],
  ]);
}

export function observationsCsv(result: Fit): Iterable<string> {
  return stackedCsv(Object.entries(result.observations), ([name, { t, observed, fitted }]) => [
    ['column', Array.from(t, () => name)],
    ...timeColumns(result, t),
    ...Object.entries({ observed, fitted }),
  ]);
}

/** The first columns of a table over time: `t`, and with a `start` also `date`. */
export function timeColumns(result: Dated, t: Float64Array): Column[] {
  const calendar = calendarOfResult(result);
  const dates = calendar && Array.from(t, (time) => formatTime(calendar, time));
  return dates ? Object.entries({ t, date: dates }) : [['t', t]];
}
