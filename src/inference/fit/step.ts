// The damped Gauss–Newton step. It knows nothing of models, or of where derivatives come from.

export function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/**
 * The rows of L with LLᵀ = A + shift · I, from those of A's lower triangle; none if that is not
 * positive definite. The one in ml-matrix would add 70 kB to the script of every worker.
 */
function cholesky(lower: readonly Float64Array[], shift: number): Float64Array[] | undefined {
  const rows = lower.map((row) => row.slice());
  for (const [a, row] of rows.entries()) {
    row[a] += shift;
    for (let b = 0; b <= a; b++) {
      for (let k = 0; k < b; k++) row[b] -= row[k] * rows[b][k];
      row[b] = b < a ? row[b] / rows[b][b] : Math.sqrt(row[b]);
    }
    if (!(row[a] > 0)) return undefined;
  }
  return rows;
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
  const normal = columns.map((column, a) =>
    new Float64Array(a + 1).map((_, b) => dot(column, columns[b]) / largest),
  );
  return (damping, others = residuals) => {
    const rows = cholesky(normal, damping);
    if (!rows) return undefined;
    const step = columns.map((column) => -dot(column, others) / largest);
    rows.forEach((row, a) => {
      for (let k = 0; k < a; k++) step[a] -= row[k] * step[k];
      step[a] /= row[a];
    });
    for (let a = rows.length - 1; a >= 0; a--) {
      step[a] /= rows[a][a];
      for (let k = 0; k < a; k++) step[k] -= rows[a][k] * step[a];
    }
    return step;
  };
}
