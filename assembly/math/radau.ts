import { Vector } from '../linalg/vector';

/**
 * Writes the Jacobi polynomials P_k^(−α, α)(x) for k < count. At α = 0 they are Legendre's.
 */
export function jacobi(alpha: f64, x: f64, values: Vector, count: i32): void {
  values[0] = 1;
  values[1] = x - alpha;
  for (let n = 2; n < count; n++) {
    const k = <f64>(n - 1);
    const back = (k * k - alpha * alpha) / k;
    values[n] = ((2 * k + 1) * x * values[n - 1] - back * values[n - 2]) / (k + 1);
  }
}

/** The Gauss–Radau rule on (0, 1], whose last node is 1. It is exact up to degree 2 · count − 2. */
@final
export class RadauRule {
  readonly nodes: Vector;
  readonly weights: Vector;

  constructor(readonly count: i32) {
    const nodes = Vector.zeros(count);
    const weights = Vector.zeros(count);
    const legendre = Vector.zeros(count + 1);
    const n = <f64>count;
    for (let i = 0; i < count; i++) {
      // Newton's method on P_n − P_(n−1), from the nodes of the like rule for Chebyshev's weight.
      let x = Math.cos((2 * Math.PI * <f64>(count - 1 - i)) / (2 * n - 1));
      for (let change: f64 = i < count - 1 ? 1 : 0; ;) {
        jacobi(0, x, legendre, count + 1);
        if (abs(change) < 1e-10) break;
        const both = legendre[count] + legendre[count - 1];
        change = ((legendre[count] - legendre[count - 1]) * (1 + x)) / (n * both);
        x -= change;
      }
      let sum: f64 = 0;
      for (let k = 0; k < count; k++) sum += <f64>(2 * k + 1) * legendre[k] * legendre[k];
      nodes[i] = (1 + x) / 2;
      weights[i] = 1 / sum;
    }
    this.nodes = nodes;
    this.weights = weights;
  }
}
