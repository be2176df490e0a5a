import { Vector } from './vector';

/**
 * Swaps the best pivot for column k into `origins[k]`, and returns where it was, or −1 if all are 0.
 * Pivots are compared after multiplying each row by its weight. That keeps the rounding errors of large
 * compartments out of tiny ones. The matrix gives the `magnitude(row, column)` of its entries.
 */
export function choosePivot<Matrix>(
  matrix: Matrix,
  origins: StaticArray<i32>,
  weights: Vector,
  k: i32,
): i32 {
  let best = -1;
  let largest: f64 = 0;
  for (let i = k; i < origins.length; i++) {
    const merit = matrix.magnitude(origins[i], k) * weights[origins[i]];
    if (merit > largest) {
      largest = merit;
      best = i;
    }
  }
  if (best < 0) return best;
  const origin = origins[best];
  origins[best] = origins[k];
  origins[k] = origin;
  return best;
}
