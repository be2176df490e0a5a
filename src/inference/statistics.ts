// The special functions that likelihoods and intervals need.
import { sum } from '../sum.js';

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
