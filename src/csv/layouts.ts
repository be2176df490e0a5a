// Results as CSV. The playground's downloads are the files that the command prints.
import type { Ensemble } from '../ensemble/result.js';
import type { Fit } from '../inference/fit/result.js';
import type { Simulation } from '../simulate/result.js';
import { csvChunks, stackedCsv, type Column } from './write.js';

/** Several runs follow one another, with their order in a first column. */
export function runsCsv(
  runs: readonly Simulation[],
  withOrder = runs.length > 1,
): Iterable<string> {
  return stackedCsv(runs, ({ t, series, order }) => {
    const columns: Column[] = [['t', t], ...Object.entries(series)];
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
  return csvChunks([['t', t], ...columns, ['extinct', extinct], ['extinct_se', extinctError]]);
}

export function observationsCsv({ observations }: Fit): Iterable<string> {
  return stackedCsv(Object.entries(observations), ([name, { t, observed, fitted }]) => [
    ['column', Array.from(t, () => name)],
    ...Object.entries({ t, observed, fitted }),
  ]);
}

/** The first columns of a table over time. */
export const timeColumns = (
  _result: { readonly start?: string; readonly timeUnit?: string },
  t: Float64Array,
): Column[] => [['t', t]];
