// The special functions that likelihoods and intervals need.
import { sum } from '../sum.js';
import { coreMath } from '../wasm/main.js';

/** The standard normal distribution's quantile at 0.975. */
export const NORMAL_95 = 1.959963984540054;

export const sumOfSquares = (values: ArrayLike<number>): number => sum(values, (x) => x * x);

/**
 * Γ(a + ½) / Γ(a), by its asymptotic series. A difference of logarithms of Γ would keep only nine
 * digits at a = 10⁶.
 */
function gammaRatio(a: number): number {
  if (a < 64) return (gammaRatio(a + 1) * a) / (a + 0.5);
  return Math.sqrt(a) * Math.exp(-1 / (8 * a) + 1 / (192 * a ** 3) - 1 / (640 * a ** 5));
}

/**
 * F = ₂F₁(1 − b, 1; a + 1; −z), by Gauss's continued fraction and Lentz's recurrence. The incomplete
 * beta function is I_x(a, b) = F xᵃ (1 − x)ᵇ⁻¹ / (a B(a, b)) at the odds z = x / (1 − x). For b ≤ 1
 * every term is positive, whereas the usual fraction in x cancels as x nears 1.
 */
function betaFraction(a: number, b: number, z: number): number {
  let [value, c, d] = [1, 1, 0];
  for (let k = 1, change = 0; Math.abs(change - 1) > 1e-15; k++) {
    const m = Math.floor(k / 2);
    const term =
      (z * (k % 2 ? (a + m) * (m + 1 - b) : m * (a + b + m - 1))) / (a + k - 1) / (a + k);
    [c, d] = [1 + term / c, 1 / (1 + term * d)];
    value /= change = c * d;
  }
  return value;
}

/**
 * P(|T| > t) for Student's T with ν degrees of freedom, to 12 digits however small it is. It is
 * I_x(ν/2, ½) at x = cos²θ, where tan θ = t / √ν. Only a tail above 0.3 comes from its complement.
 * Libraries either subtract every tail from 1 (jStat) or weigh 190 kB (stdlib).
 */
export function studentTail(t: number, freedom: number): number {
  const [a, tan] = [freedom / 2, Math.abs(t) / Math.sqrt(freedom)];
  const logCos = tan < 1 ? -Math.log1p(tan * tan) / 2 : -Math.log(Math.hypot(1, tan));
  const sin = 1 / Math.hypot(1, 1 / tan);
  const front = (Math.exp(freedom * logCos) * gammaRatio(a)) / Math.sqrt(Math.PI);
  if (Math.abs(t) >= 1) return (front * betaFraction(a, 0.5, tan ** -2)) / (a * sin);
  return 1 - 2 * front * sin * (1 + tan * tan) * betaFraction(0.5, a, tan * tan);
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

/** The standard normal quantile, within 5 × 10⁻⁴ (Abramowitz and Stegun, 26.2.23). */
export function normalQuantile(level: number): number {
  const t = Math.sqrt(-2 * Math.log(Math.min(level, 1 - level)));
  const above = 2.515517 + t * (0.802853 + t * 0.010328);
  const below = 1 + t * (1.432788 + t * (0.189269 + t * 0.001308));
  return Math.sign(level - 0.5) * (t - above / below);
}

/**
 * The quantile of the gamma distribution with a mean of 1. Wilson and Hilferty's cube is within
 * 0.3% of it from a shape of 20. Below, Newton's method solves for log x, in which log P is concave.
 */
export function gammaQuantile(level: number, shape: number): number {
  const cube = (1 - 1 / (9 * shape) + normalQuantile(level) / (3 * Math.sqrt(shape))) ** 3;
  if (shape >= 20) return cube;
  const target = Math.log(level) + coreMath().logGamma(shape + 1);
  let logX = Math.max(target / shape, Math.log(Math.max(0, shape * cube)));
  for (let change = Infinity; Math.abs(change) > 1e-3; logX -= change) {
    // P(a, x) = xᵃ e⁻ˣ / Γ(a + 1) × (1 + x / (a + 1) + x² / ((a + 1)(a + 2)) + …)
    const x = Math.exp(logX);
    let series = 1;
    for (let n = 1, term = 1; term > 1e-10 * series; n++) series += term *= x / (shape + n);
    change = ((shape * logX - x + Math.log(series) - target) * series) / shape;
  }
  return Math.exp(logX) / shape;
}

/** The Poisson quantile, given the normal one `z` at the same level for its Cornish–Fisher series. */
export function poissonQuantile(level: number, z: number, mean: number): number {
  if (mean > 15) {
    const root = Math.sqrt(mean);
    return Math.floor(mean + root * z + (2 + z * z) / 6 - (z * (2 + z * z)) / (72 * root));
  }
  let count = 0;
  for (let term = Math.exp(-mean), total = term; total < level; total += term)
    term *= mean / ++count;
  return count;
}

/** The sample's quantiles at rising levels, each one of its values, by Hoare's selection. It reorders the sample. */
export function quantilesOf(sample: Float64Array, levels: readonly number[]): number[] {
  let first = 0;
  return levels.map((level) => {
    const rank = Math.floor(level * sample.length);
    for (let low = first, high = sample.length - 1; low < high;) {
      const pivot = sample[rank];
      let i = low;
      let j = high;
      while (i <= j) {
        while (sample[i] < pivot) i++;
        while (sample[j] > pivot) j--;
        if (i > j) break;
        const kept = sample[i];
        sample[i++] = sample[j];
        sample[j--] = kept;
      }
      if (j < rank) low = i;
      if (rank < i) high = j;
    }
    return sample[(first = rank)];
  });
}

/**
 * By how many standard deviations the number of runs above and below the median falls short of that
 * in a random order (Wald and Wolfowitz), with a correction for continuity.
 */
export function runsShortfall(values: Float64Array): number {
  const median = values.toSorted()[Math.floor(values.length / 2)];
  const signs = values.map((value) => (value < median ? -1 : 1));
  const [n, positive] = [signs.length, sum(signs, (sign) => Number(sign > 0))];
  const runs = sum(signs, (sign, i) => Number(sign !== signs[i - 1]));
  const mean = 1 + (2 * positive * (n - positive)) / n;
  const variance = ((mean - 1) * (mean - 2)) / (n - 1);
  return variance > 0 ? (mean - runs - 0.5) / Math.sqrt(variance) : 0;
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
