import { Vector } from '../linalg/vector';
import { gamma } from '../math/gamma';

/** A rule for the fractional integral on a uniform grid: I^α f ≈ h^α Σ w[k] f[n − k]. */
export const enum Rule {
  /** w[k] = w[k − 1] (k − 1 + α) / k */
  Grunwald,
  /** w[k] = ((k + 1)^α − k^α) / Γ(α + 1) */
  Rectangle,
  /** w[k] = ((k + 1)^(α+1) − 2 k^(α+1) + (k − 1)^(α+1)) / Γ(α + 2), and w[0] = 1 / Γ(α + 2) */
  Trapezoid,
}

/**
 * ((1 + x)^(α+1) − 1 − (α + 1) x) / x², for x = ±1/k. It is summed as a binomial series, since the
 * closed form loses k² of its precision.
 */
function curvature(alpha: f64, x: f64): f64 {
  if (x == 1) return 2 * Math.expm1(alpha * Math.LN2) - alpha;
  if (x == -1) return alpha;
  let term = ((alpha + 1) * alpha) / 2;
  let sum = term;
  for (let m: f64 = 2; abs(term) > 1e-17 * sum; m++) {
    term *= ((alpha + 1 - m) / (m + 1)) * x;
    sum += term;
  }
  return sum;
}

/** The trapezoid rule's weight of f[0] at step n ≥ 1, times Γ(α + 2): its hat has only one side. */
export function firstTrapezoidWeight(alpha: f64, n: f64): f64 {
  return Math.pow(n, alpha - 1) * curvature(alpha, -1 / n);
}

/** Writes w[0], …, w[count − 1]. */
export function fillWeights(rule: Rule, alpha: f64, weights: Vector, count: i32): void {
  const first = rule == Rule.Grunwald ? 1 : 1 / gamma(alpha + (rule == Rule.Rectangle ? 1 : 2));
  weights[0] = first;
  for (let lag = 1; lag < count; lag++) {
    const k = <f64>lag;
    if (rule == Rule.Grunwald) {
      // Rounding k − 1 + α would err the same way for many k in a row.
      weights[lag] = lag == 1 ? alpha : weights[lag - 1] - (weights[lag - 1] * (1 - alpha)) / k;
    } else if (rule == Rule.Rectangle) {
      weights[lag] = first * Math.pow(k, alpha) * Math.expm1(alpha * Math.log1p(1 / k));
    } else {
      const both = curvature(alpha, 1 / k) + curvature(alpha, -1 / k);
      weights[lag] = first * Math.pow(k, alpha - 1) * both;
    }
  }
}

/** The g for which, exactly, w[k] = (sin πα / π) ∫ g(s) s^(−α) exp(−sk) ds. */
export function density(rule: Rule, alpha: f64, s: f64): f64 {
  if (s == 0) return 1;
  const rise = Math.expm1(s) / s;
  if (rule == Rule.Grunwald) return Math.pow(rise, -alpha);
  return Math.exp(-s) * (rule == Rule.Rectangle ? rise : rise * rise);
}
