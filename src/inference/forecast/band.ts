// The band of a new observation, from draws of the predictions and of the noise, however they were made.
import { byName } from '../../simulate/result.js';
import { heldOutOf } from '../fit/hold-out.js';
import type { Loss } from '../fit/losses.js';
import type { Problem } from '../fit/problem.js';
import { quantilesOf } from '../statistics.js';
import type { Forecast, Scores } from './result.js';
import { naiveQuantiles, score, SCORED_LEVELS } from './scores.js';
import type { ForecastTimes } from './times.js';

export interface Draw {
  /** For each column, at its places among the forecast's times. */
  readonly predictions: readonly Float64Array[];
  /** For each column: its standard deviation, of the logarithm for the lognormal loss, or for counts 1/k. */
  readonly noise: readonly number[];
}

export interface Bands {
  readonly forecast: Record<string, Forecast>;
  readonly scores?: Record<string, Scores>;
}

const BAND = [0.025, 0.5, 0.975];
/** The least number of new observations that are simulated at each time. */
const SAMPLE = 4096;

const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** The n-th term of the additive sequence of an irrational number, which fills (0, 1) evenly. */
const evenly = (n: number, irrational: number): number => ((n + 1) * irrational) % 1;

/**
 * The quantiles of a column's new observation, as a function of its place. Each draw is given
 * errors from every stratum of the noise, and neighbouring draws get opposite ones. The same errors
 * serve at every time, so that the band is smooth.
 */
function predictive(
  draws: readonly Draw[],
  loss: Loss,
  column: number,
): (i: number, levels: readonly number[]) => number[] {
  const strata = Math.ceil(SAMPLE / draws.length);
  const [noise, first, second, sample] = Array.from(
    { length: 4 },
    () => new Float64Array(strata * draws.length),
  );
  for (let d = 0, n = 0; d < draws.length; d++) {
    const pair = Math.floor(d / 2);
    for (let stratum = 0; stratum < strata; stratum++, n++) {
      noise[n] = draws[d].noise[column];
      first[n] = d % 2 ? 1 - first[n - strata] : (stratum + evenly(pair, GOLDEN)) / strata;
      second[n] = d % 2 ? 1 - second[n - strata] : evenly(pair * strata + stratum, Math.SQRT2);
    }
  }
  const observe = loss.sampler({ noise, first, second });
  return (i, levels) => {
    for (let d = 0, n = 0; d < draws.length; d++) {
      const prediction = draws[d].predictions[column][i];
      for (let stratum = 0; stratum < strata; stratum++) sample[n++] = prediction;
    }
    observe(sample);
    return quantilesOf(sample, levels);
  };
}

/** Each column's band, and its scores if it has held-out values. */
export async function bandsOf(
  problem: Problem,
  { times, places }: ForecastTimes,
  draws: readonly Draw[],
): Promise<Bands> {
  const { data, loss } = problem;
  const forecasts: Forecast[] = [];
  const scores: [string, Scores][] = [];
  for (const [column, { name, at, values }] of data.series.entries()) {
    const quantilesAt = predictive(draws, loss, column);
    const t = Float64Array.from(places[column], (k) => times[k]);
    const [lower, median, upper] = BAND.map(() => new Float64Array(t.length));
    for (let i = 0; i < t.length; i++) {
      [lower[i], median[i], upper[i]] = quantilesAt(i, BAND);
      await problem.pause();
    }
    forecasts.push({ t, median, lower, upper });

    const heldOut = heldOutOf(data, column);
    const placeOf = new Map(Array.from(t, (time, i) => [time, i]));
    const observed = heldOut.observed.filter((_, i) => placeOf.has(heldOut.t[i]));
    const scored = [...heldOut.t].filter((time) => placeOf.has(time));
    if (scored.length === 0) continue;
    const own = scored.map((time) => quantilesAt(placeOf.get(time) as number, SCORED_LEVELS));
    const naive = naiveQuantiles(
      at.map((k) => data.times[k]),
      values,
      scored,
    );
    scores.push([
      name,
      { points: scored.length, ...score(observed, own), naive: score(observed, naive) },
    ]);
  }
  const names = data.series.map(({ name }) => name);
  return {
    forecast: byName(names, forecasts),
    ...(scores.length > 0 && { scores: Object.fromEntries(scores) }),
  };
}
