// The scores of a forecast's quantiles, and the naive forecast to compare them with.
import { sum } from '../../sum.js';
import { DEFAULT_SEED, latinHypercube } from '../sampling.js';
import { quantilesOf } from '../statistics.js';
import type { Score } from './result.js';

/** The forecast hubs' 23 levels: the median, and the ends of 11 central intervals. */
export const SCORED_LEVELS: readonly number[] = [
  ...[0.01, 0.025, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5],
  ...[0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 0.975, 0.99],
];
const [LOWER, MEDIAN, UPPER] = [1, 11, 21];

/** The weighted interval score is twice the mean of the quantiles' pinball losses. */
export function score(observed: Float64Array, quantiles: readonly (readonly number[])[]): Score {
  const mean = (term: (y: number, q: readonly number[]) => number): number =>
    sum(observed, (y, i) => term(y, quantiles[i])) / observed.length;
  const pinball = (y: number, q: readonly number[]): number =>
    sum(SCORED_LEVELS, (level, k) => (Number(y < q[k]) - level) * (q[k] - y));
  return {
    mae: mean((y, q) => Math.abs(y - q[MEDIAN])),
    coverage: mean((y, q) => Number(q[LOWER] <= y && y <= q[UPPER])),
    wis: (2 * mean(pinball)) / SCORED_LEVELS.length,
  };
}

const WALKS = 4096;
/** A longer gap is crossed in this many steps, each scaled to keep the variance. */
const MOST_STEPS = 16;

/**
 * The forecast hubs' baseline at some `later` times: a random walk from the last value, whose steps
 * are the past changes with either sign. It stays at 0 or above if the data does. A step is the
 * median spacing, and values that share a time are averaged.
 */
export function naiveQuantiles(
  t: readonly number[],
  values: Float64Array,
  later: readonly number[],
): number[][] {
  const [times, means]: number[][] = [[], []];
  for (let first = 0, end = 1; first < t.length; first = end++) {
    while (t[end] === t[first]) end++;
    times.push(t[first]);
    means.push(sum(values.subarray(first, end)) / (end - first));
  }
  const gaps = Float64Array.from(times.slice(1), (time, i) => time - times[i]);
  const spacing = gaps.length > 0 ? quantilesOf(gaps.slice(), [0.5])[0] : Infinity;
  const stepsIn = (gap: number): number => Math.max(1, Math.round(gap / spacing));
  const sizes = gaps.map((gap, i) => Math.abs(means[i + 1] - means[i]) / Math.sqrt(stepsIn(gap)));
  const changes = Float64Array.from([...sizes, ...sizes.map((size) => -size)]).sort();
  const [last, floor] = [means[means.length - 1], values.some((y) => y < 0) ? -Infinity : 0];
  const walks = new Float64Array(WALKS);
  return later.map((time, i) => {
    const gap = time - (later[i - 1] ?? times[times.length - 1]);
    const steps = gap > 0 && changes.length > 0 ? stepsIn(gap) : 0;
    const taken = Math.min(steps, MOST_STEPS);
    for (const levels of latinHypercube(WALKS / 2, taken, `${DEFAULT_SEED} ${i}`)) {
      levels.forEach((level, walk) => {
        const change = changes[Math.floor(level * changes.length)] * Math.sqrt(steps / taken);
        walks[2 * walk] += change;
        walks[2 * walk + 1] -= change;
      });
    }
    const moves = quantilesOf(walks.slice(), SCORED_LEVELS).with(MEDIAN, 0);
    return moves.map((move) => Math.max(floor, last + move));
  });
}
