// The spectral radius of K = F V⁻¹, from sparse F and V. K itself is dense, and is not formed.
import { EpifracError } from '../../errors.js';
import { spectralRadius } from '../algebra/eigenvalues.js';
import { largest, pick, range, spread, transpose, type Vector } from '../algebra/matrix.js';
import { SparseLU } from '../algebra/sparse-lu.js';
import { scaledDifference, sparseTimes, type SparseMatrix } from '../algebra/sparse.js';

/** Up to this many types of new case, all the eigenvalues are quicker than an iteration. */
const FEW_TYPES = 12;
const POWER_STEPS = 100;
const MOST_SHIFTS = 100;
const STEPS_PER_SHIFT = 10;
const TOLERANCE = 1e-13;
/** The share of a far town can be too small for a double, but the bounds need it to be positive. */
const FLOOR = 1e-200;

export interface Splitting {
  readonly F: SparseMatrix;
  readonly V: SparseMatrix;
}

/** The factors of s V − F. They exist just if s is above the spectral radius. */
export const factorShifted = ({ F, V }: Splitting, s: number): SparseLU | undefined =>
  SparseLU.ofMMatrix(scaledDifference(s, V, F));

/** s (s I − K)⁻¹ v = v + F (s V − F)⁻¹ v, in which nothing cancels. */
export const resolvent = (F: SparseMatrix, shifted: SparseLU, v: Vector): number[] =>
  sparseTimes(F, shifted.solve(v)).map((entry, i) => entry + v[i]);

/** The rows and columns of K for some types. `lu` has the factors of V. */
export const generationMatrix = (F: SparseMatrix, lu: SparseLU, types: Vector): number[][] =>
  transpose(types.map((j) => sparseTimes(pick(F, types), lu.solve(spread([1], [j], F.length)))));

/** For compartments that all lead to one another. K is then irreducible in the types of new case. */
export function perronRoot(splitting: Splitting, lu: SparseLU): number {
  const { F } = splitting;
  const types = range(F.length).filter((i) => F[i].indices.length > 0);
  if (types.length <= FEW_TYPES) {
    const K = generationMatrix(F, lu, types);
    return K.every((row) => row.every(Number.isFinite)) ? spectralRadius(K) : Infinity;
  }
  let [low, high] = [0, Infinity];
  let v = F.map(({ indices }) => Math.sign(indices.length));
  const moveTo = (next: Vector): void => {
    const size = largest(next);
    v = next.map((entry, i) => v[i] && Math.max(entry / size, FLOOR));
  };
  // The radius lies between the least and the greatest (K v)[i] / v[i] (Collatz and Wielandt).
  const narrow = (ratio: (i: number) => number): void => {
    const ratios = types.map(ratio);
    low = Math.max(
      low,
      ratios.reduce((a, b) => Math.min(a, b)),
    );
    high = Math.min(
      high,
      ratios.reduce((a, b) => Math.max(a, b)),
    );
  };
  const isOpen = (): boolean => low < high * (1 - TOLERANCE);
  for (let step = 0; step < POWER_STEPS && isOpen(); step++) {
    const image = sparseTimes(F, lu.solve(v));
    narrow((i) => image[i] / v[i]);
    if (!(high < Infinity)) return Infinity;
    // The share of the old v damps the swing between a host and its vector.
    moveTo(image.map((entry, i) => entry + 0.25 * high * v[i]));
  }
  // Noda's inverse iteration, for modes that nearly tie. It shifts to just below the upper bound, so a
  // failure to factor ends it. If that is slow, every other shift halves the interval.
  for (let shifts = 0; isOpen(); shifts++) {
    if (shifts === MOST_SHIFTS)
      throw new EpifracError('no-convergence', 'R0 did not converge. Change a parameter slightly.');
    const s = shifts > 3 && shifts % 2 === 0 ? (low + high) / 2 : high * (1 - TOLERANCE);
    const shifted = factorShifted(splitting, s);
    if (shifted) high = s;
    else low = s;
    for (let step = 0; shifted && step < STEPS_PER_SHIFT; step++) {
      const next = resolvent(F, shifted, v);
      if (!(largest(next) < Infinity)) break;
      narrow((i) => s * (1 - v[i] / next[i]));
      moveTo(next);
    }
  }
  return high;
}
