// Two ways to replace p by p · exp(h Q) at constant rates. The last arguments are spare vectors.
import { padded, Vector } from '../linalg/vector';
import { Chain } from './chain';
import { Elimination } from './elimination';
import { copy, mix } from './vectors';

/** The Poisson weight at which uniformization stops. */
const LEAST_WEIGHT: f64 = 1e-15;
/** The norm of the term at which the series of resolvents stops. */
const LEAST_TERM: f64 = 1e-13;
export const MOST_TERMS: i32 = 50;

/**
 * Uniformization: exp(h Q) = Σ Poisson(k; Λh) (I + Q/Λ)^k, where Λ is the fastest rate. No term is
 * negative. Λh must be under 700, or the first weight underflows.
 */
export function uniformize(chain: Chain, p: Vector, h: f64, a: Vector, b: Vector): void {
  const length = padded(chain.size);
  const mean = chain.fastest * h;
  if (mean == 0) return;
  let weight = Math.exp(-mean);
  let total = weight;
  copy(a, p, length);
  mix(p, weight, a, 0, a, length);
  for (let k: f64 = 1; k <= mean || weight > LEAST_WEIGHT; k++) {
    chain.multiply(a, 1, 1 / chain.fastest, b);
    weight *= mean / k;
    total += weight;
    mix(p, 1, p, weight, b, length);
    const last = a;
    a = b;
    b = last;
  }
  mix(p, 1 / total, p, 0, p, length);
}

/**
 * For stiff rates and long steps. With R = (I − τ Q)⁻¹, the generating function of the Laguerre
 * polynomials gives exp(h Q) = Σ L_n(h/τ) R (I − R)^n. So the factors for the shift 1/τ serve every
 * step up to a few τ, at any order. It returns the number of terms; at MOST_TERMS, p is left as it was.
 */
export function sumResolvents(
  elimination: Elimination,
  tau: f64,
  p: Vector,
  h: f64,
  term: Vector,
  sum: Vector,
  solved: Vector,
): i32 {
  const length = padded(elimination.size);
  const x = h / tau;
  let laguerre: f64 = 1;
  let previous: f64 = 0;
  elimination.solve(p, solved);
  mix(term, 1 / tau, solved, 0, solved, length);
  copy(sum, term, length);
  for (let n = 1; n < MOST_TERMS; n++) {
    const next = ((<f64>(2 * n - 1) - x) * laguerre - <f64>(n - 1) * previous) / <f64>n;
    previous = laguerre;
    laguerre = next;
    elimination.solve(term, solved);
    const norm = mix(term, 1, term, -1 / tau, solved, length);
    mix(sum, 1, sum, laguerre, term, length);
    if (norm < LEAST_TERM) {
      copy(p, sum, length);
      return n;
    }
  }
  return MOST_TERMS;
}
