// The damped Gauss–Newton step. It knows nothing of models, or of where derivatives come from.
import { CholeskyDecomposition, Matrix } from 'ml-matrix';

export function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/**
 * For a damping λ, the step δ with (JᵀJ + λcI) δ = −Jᵀr, where c is the largest diagonal entry of
 * JᵀJ; none if λ is too small to keep that matrix positive definite through rounding. The columns
 * of J must have finite lengths, not all 0. A call may give other residuals r.
 *
 * JᵀJ is formed once for all dampings. QR would keep more digits of δ, but an error in δ only
 * slows the descent: it does not move the minimum, where Jᵀr = 0.
 */
export function dampedSteps(
  columns: readonly Float64Array[],
  residuals: Float64Array,
): (damping: number, others?: Float64Array) => number[] | undefined {
  const largest = Math.max(...columns.map((column) => dot(column, column)));
  const normal = new Matrix(columns.length, columns.length);
  columns.forEach((column, a) => {
    for (let b = 0; b <= a; b++) {
      const entry = dot(column, columns[b]) / largest;
      normal.set(a, b, entry).set(b, a, entry);
    }
  });
  const diagonal = normal.diag();
  return (damping, others = residuals) => {
    diagonal.forEach((entry, a) => normal.set(a, a, entry + damping));
    const cholesky = new CholeskyDecomposition(normal);
    if (!cholesky.isPositiveDefinite()) return undefined;
    const downhill = Matrix.columnVector(columns.map((column) => -dot(column, others) / largest));
    return cholesky.solve(downhill).to1DArray();
  };
}
