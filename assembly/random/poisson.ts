import { logGamma } from '../math/gamma';
import { uniform } from './generator';
import { exponential } from './ziggurat';

/** The least mean for which transformed rejection holds. */
const LARGE: f64 = 10;

/** log(e^−λ λ^k / k!). For a large k its terms would cancel, so Stirling's series joins them first. */
export function logPoisson(k: f64, mean: f64): f64 {
  if (k < 100) return k * Math.log(mean) - mean - logGamma(k + 1);
  const remainder = (1.0 / 12 - 1 / (360 * k * k)) / k;
  return k - mean - k * Math.log1p((k - mean) / mean) - 0.5 * Math.log(2 * Math.PI * k) - remainder;
}

/** Hörmann's transformed rejection with a squeeze (PTRS, 1993). Its cost does not grow with the mean. */
function byRejection(mean: f64): f64 {
  const b = 0.931 + 2.53 * sqrt(mean);
  const a = -0.059 + 0.02483 * b;
  const squeeze = 0.9277 - 3.6224 / (b - 2);
  while (true) {
    const u = uniform() - 0.5;
    const v = uniform();
    const margin = 0.5 - abs(u);
    const k = floor(((2 * a) / margin + b) * u + mean + 0.43);
    if (margin >= 0.07 && v <= squeeze) return k;
    if (k < 0 || (margin < 0.013 && v > margin)) continue;
    const hat = (1.1239 + 1.1328 / (b - 3.4)) / (a / (margin * margin) + b);
    if (Math.log(v * hat) <= logPoisson(k, mean)) return k;
  }
}

/** A Poisson number with a finite mean. */
export function poisson(mean: f64): f64 {
  if (mean >= LARGE) return byRejection(mean);
  let count: f64 = 0;
  for (let arrival = exponential(); arrival < mean; arrival += exponential()) count++;
  return count;
}
