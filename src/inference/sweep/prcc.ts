// Partial rank correlation coefficients.
import { sum } from '../../sum.js';
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { studentTail, sumOfSquares } from '../statistics.js';

export interface Correlation {
  readonly value: number;
  readonly pValue: number;
}

/** An output that varies by less than this share of its size varies by the solver's error alone. */
const CONSTANT = 1e-9;
/** A share of a variance that is rounding error. */
const ROUNDING = 1e-11;

const dot = (a: ArrayLike<number>, b: ArrayLike<number>): number => sum(a, (x, i) => x * b[i]);

/** Ranks with ties at their mean, centred and scaled to length 1; none if all are tied. */
function standardRanks(values: Float64Array): Float64Array | undefined {
  const n = values.length;
  const order = Uint32Array.from(values.keys()).sort((a, b) => values[a] - values[b]);
  const ranks = new Float64Array(n);
  for (let start = 0, end = 0; start < n; start = end) {
    while (end < n && values[order[end]] === values[order[start]]) end++;
    for (let i = start; i < end; i++) ranks[order[i]] = (start + end - n) / 2;
  }
  const length = Math.sqrt(sumOfSquares(ranks));
  return length > 0 ? ranks.map((rank) => rank / length) : undefined;
}

function isConstant(values: Float64Array): boolean {
  return values.every((value) => Math.abs(value - values[0]) <= CONSTANT * Math.abs(values[0]));
}

/**
 * For each input, the correlation of its ranks with the output's, after regressing both on the
 * ranks of the other inputs; none where that is undefined. Points whose output is NaN are left out.
 *
 * One regression serves all: with C the inputs' correlations, b the coefficients and R² the share
 * explained, the j-th is b_j / √(b_j² + (1 − R²) C⁻¹_jj).
 */
export function partialRankCorrelations(
  inputs: readonly Float64Array[],
  output: Float64Array,
): (Correlation | undefined)[] {
  const kept = (values: Float64Array): Float64Array =>
    values.filter((_, i) => !Number.isNaN(output[i]));
  const none = inputs.map(() => undefined);
  const ranks = inputs.map((input) => standardRanks(kept(input)));
  const xs = ranks.filter((x) => x !== undefined);
  const y = isConstant(kept(output)) ? undefined : standardRanks(kept(output));
  const freedom = (y?.length ?? 0) - 1 - xs.length;
  if (!y || xs.length === 0 || freedom < 1) return none;

  const svd = new SingularValueDecomposition(new Matrix(xs.map((a) => xs.map((b) => dot(a, b)))));
  if (svd.condition > 1 / ROUNDING) return none;
  const inverse = svd.inverse().to2DArray();
  const withOutput = xs.map((x) => dot(x, y));
  const coefficients = inverse.map((row) => dot(row, withOutput));
  const misfit = sum(y, (rank, i) => (rank - sum(coefficients, (b, j) => b * xs[j][i])) ** 2);
  // The p-value of a perfect fit is 0, and not a power of its rounding error.
  const unexplained = misfit < ROUNDING ** 2 ? 0 : misfit;
  return ranks.map((x) => {
    if (!x) return undefined;
    const j = xs.indexOf(x);
    const [b, rest] = [coefficients[j], unexplained * inverse[j][j]];
    // The other inputs explain the output fully, and leave nothing to correlate with.
    if (b * b + rest < ROUNDING ** 2) return { value: 0, pValue: 1 };
    return {
      value: b / Math.sqrt(b * b + rest),
      pValue: studentTail(b * Math.sqrt(freedom / rest), freedom),
    };
  });
}
