// The special functions that likelihoods and intervals need.
import { sum } from '../sum.js';

/** The standard normal distribution's quantile at 0.975. */
export const NORMAL_95 = 1.959963984540054;

export const sumOfSquares = (values: ArrayLike<number>): number => sum(values, (x) => x * x);

/** P(|T| > t) for Student's T with whole degrees of freedom, by its finite series in cos θ. */
export function studentTail(t: number, freedom: number): number {
  const angle = Math.atan(Math.abs(t) / Math.sqrt(freedom));
  const [cos, odd] = [Math.cos(angle), freedom % 2];
  let series = 0;
  for (let k = odd, term = odd ? cos : 1; k <= freedom - 2; k += 2) {
    series += term;
    term *= (cos * cos * (k + 1)) / (k + 2);
  }
  const rest = Math.sin(angle) * series;
  return Math.max(0, 1 - (odd ? (2 / Math.PI) * (angle + rest) : rest));
}

/** The quantile of Student's T at 0.975. */
export function student95(freedom: number): number {
  let [low, high] = [NORMAL_95, 13];
  while (high - low > 1e-10) {
    const middle = (low + high) / 2;
    if (studentTail(middle, freedom) > 0.05) low = middle;
    else high = middle;
  }
  return high;
}

/** Where a function with one minimum in [low, high] is least, by golden sections. */
export function goldenMinimum(f: (x: number) => number, low: number, high: number): number {
  const ratio = (Math.sqrt(5) - 1) / 2;
  let [near, far] = [low, high];
  let x = near + ratio * (far - near);
  let least = f(x);
  while (Math.abs(far - near) > 1e-8 * (high - low)) {
    const trial = x + (1 - ratio) * (near - x);
    const value = f(trial);
    if (value < least) [far, x, least] = [x, trial, value];
    else [near, far] = [far, trial];
  }
  return x;
}
