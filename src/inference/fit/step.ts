// The damped Gauss–Newton step. It knows nothing of models, or of where derivatives come from.
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { sumOfSquares } from '../statistics.js';

/**
 * For a damping λ, the step δ with (JᵀJ + λcI) δ = −Jᵀr, where c is the largest diagonal entry of
 * JᵀJ; none if λ is too small to keep that matrix positive definite through rounding. The columns
 * of J must have finite lengths, not all 0.
 *
 * JᵀJ is formed once for all dampings. QR would keep more digits of δ, but an error in δ only
 * slows the descent: it does not move the minimum, where Jᵀr = 0.
 */
export function dampedSteps(
  columns: readonly Float64Array[],
  residuals: Float64Array,
): (damping: number) => number[] | undefined {
  const scale = 1 / Math.sqrt(Math.max(...columns.map(sumOfSquares)));
  const transposed = new Matrix(columns).mul(scale);
  const normal = transposed.mmulByTranspose();
  const downhill = transposed.mmul(Matrix.columnVector(residuals).mul(-scale));
  return (damping) => {
    const { rows } = normal;
    const cholesky = new CholeskyDecomposition(Matrix.eye(rows, rows, damping).add(normal));
    return cholesky.isPositiveDefinite() ? cholesky.solve(downhill).to1DArray() : undefined;
  };
}
