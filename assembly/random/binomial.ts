import { uniform } from './generator';
import { logPoisson } from './poisson';
import { exponential } from './ziggurat';

/** The least mean for which transformed rejection holds. */
const LARGE: f64 = 10;

/** The logarithm of P(k), but for a term without k. As two Poisson terms it keeps its digits at any n. */
function logWeight(k: f64, n: f64, p: f64): f64 {
  return logPoisson(k, n * p) + logPoisson(n - k, n - n * p);
}

/** Hörmann's transformed rejection with a squeeze (BTRS, 1993), for p ≤ ½. */
function byRejection(n: f64, p: f64): f64 {
  const sd = sqrt(n * p * (1 - p));
  const b = 1.15 + 2.53 * sd;
  const a = -0.0873 + 0.0248 * b + 0.01 * p;
  const squeeze = 0.92 - 4.2 / b;
  while (true) {
    const u = uniform() - 0.5;
    const v = uniform();
    const margin = 0.5 - abs(u);
    const k = floor(((2 * a) / margin + b) * u + n * p + 0.5);
    if (k < 0 || k > n) continue;
    if (margin >= 0.07 && v <= squeeze) return k;
    const hat = ((2.83 + 5.1 / b) * sd) / (a / (margin * margin) + b);
    if (Math.log(v * hat) <= logWeight(k, n, p) - logWeight(floor((n + 1) * p), n, p)) return k;
  }
}

/** The successes in n trials, each with the probability p. */
export function binomial(n: f64, p: f64): f64 {
  if (p > 0.5) return n - binomial(n, 1 - p);
  if (n * p >= LARGE) return byRejection(n, p);
  if (p == 0) return 0;
  // The trials from one success to the next are geometric.
  const rate = -Math.log1p(-p);
  let count: f64 = -1;
  for (let trials: f64 = 0; trials <= n; count++) trials += 1 + floor(exponential() / rate);
  return count;
}
