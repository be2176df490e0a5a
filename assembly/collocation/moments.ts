import { Vector } from '../linalg/vector';

/**
 * Writes ∫ exp(−z (1 − u)) P_k(2u − 1) du over [0, 1], for k < count. These are exp(−a) i_k(a) at
 * a = z/2, with i_k the modified spherical Bessel functions: i_(k−1) − i_(k+1) = (2k + 1) i_k / a.
 */
export function exponentialMoments(z: f64, moments: Vector, count: i32): void {
  const a = z / 2;
  const square = <f64>(count * count);
  moments[0] = z == 0 ? 1 : -Math.expm1(-z) / z;
  if (2 * a > square) {
    // Upwards, rounding errors grow like exp(k² / a).
    moments[1] = (1 + Math.exp(-z)) / z - moments[0] / a;
    for (let k = 2; k < count; k++) {
      moments[k] = moments[k - 2] - (<f64>(2 * k - 1) * moments[k - 1]) / a;
    }
    return;
  }
  // Downwards, the ratios form a continued fraction that forgets its start.
  let ratio: f64 = 0;
  for (let k = 3 + <i32>sqrt(square + 40 * a); k > 0; k--) {
    ratio = a / (<f64>(2 * k + 1) + a * ratio);
    if (k < count) moments[k] = ratio;
  }
  for (let k = 1; k < count; k++) moments[k] *= moments[k - 1];
}
