// The times at which each column is forecast.
import { intervalEnds } from '../fit/data.js';
import type { Problem } from '../fit/problem.js';
import { INFERENCE_LIMITS } from '../limits.js';

export interface ForecastTimes {
  /** The outputs of a run. They start with the data's times. */
  readonly times: Float64Array;
  /** For each column, its places among them, rising. */
  readonly places: readonly (readonly number[])[];
}

/** Evenly spread, with the last. */
function thinned(places: number[]): number[] {
  const stride = Math.ceil(places.length / INFERENCE_LIMITS.bandTimes);
  return places.filter((_, i) => (places.length - 1 - i) % stride === 0);
}

/**
 * A column is forecast at the times of its own values, held-out ones too, and at every later time
 * at which the fit at `x` is finite. An incidence stops at the last whole interval.
 */
export function forecastTimes(
  problem: Problem,
  x: readonly number[],
  until: number,
): ForecastTimes {
  const { whole, series } = problem.data;
  const ends = intervalEnds(whole, problem.runner.from, until);
  const isShort = until - ends[ends.length - 1] > 1e-9 * (until - problem.runner.from);
  const times = new Float64Array(ends.length + Number(isShort)).fill(until);
  times.set(ends);
  const isFitted = series.every(({ at }) => at[at.length - 1] === times.length - 1);
  const curves = isFitted ? undefined : problem.curves(x, times);
  const places = whole.series.map(({ at, isIncidence }, column) => {
    const [count, next] = [series[column].at.length, at[at.length - 1] + 1];
    const length = (isIncidence ? ends : times).length - next;
    const [fitted, heldOut] = [at.slice(0, count), at.slice(count)].map((it) => [...new Set(it)]);
    const later = Array.from({ length }, (_, i) => next + i);
    const isFinite = (k: number): boolean => Number.isFinite(curves?.[column][k]);
    return [...thinned(fitted), ...[...heldOut, ...thinned(later)].filter(isFinite)];
  });
  return { times, places };
}

/** A run's curves at each column's own places. */
export const atPlaces = (
  curves: readonly Float64Array[],
  { places }: ForecastTimes,
): Float64Array[] => places.map((own, column) => Float64Array.from(own, (k) => curves[column][k]));
