// Eigenvalues by Francis's double-shift QR iteration. The one in ml-matrix has no limit on its
// iterations, and never returns on matrices as plain as [[0, 0, -1], [0, 0, 1], [1, -1, 0]].
import { EpifracError } from '../../errors.js';
import { range, pseudoRandom } from './matrix.js';

export interface Complex {
  readonly re: number;
  readonly im: number;
}

const MOST_SWEEPS = 400;
/** Every so many sweeps without progress, an exceptional shift breaks any cycle. */
const EXCEPTIONAL_SHIFT_PERIOD = 10;

/**
 * Applies, on both sides of the window `low` to `high`, the reflection in the rows from `first` on
 * that takes `v` to its first axis. Rows past `last` are zero in those columns.
 */
function reflect(
  h: number[][],
  v: number[],
  first: number,
  low: number,
  high: number,
  last: number,
): void {
  const norm = Math.hypot(...v) * (v[0] < 0 ? -1 : 1);
  if (norm === 0) return;
  for (let k = 0; k < v.length; k++) v[k] /= norm;
  v[0] += 1;
  for (let j = Math.max(low, first - 1); j <= high; j++) {
    let along = 0;
    for (let k = 0; k < v.length; k++) along += v[k] * h[first + k][j];
    along /= v[0];
    for (let k = 0; k < v.length; k++) h[first + k][j] -= along * v[k];
  }
  for (let i = low; i <= last; i++) {
    const row = h[i];
    let along = 0;
    for (let k = 0; k < v.length; k++) along += v[k] * row[first + k];
    along /= v[0];
    for (let k = 0; k < v.length; k++) row[first + k] -= along * v[k];
  }
}

/** Clears `count - 1` entries below the subdiagonal in a column. */
function clearBelow(h: number[][], column: number, count: number, low: number, high: number): void {
  const v = range(count).map((k) => h[column + 1 + k][column]);
  reflect(h, v, column + 1, low, high, Math.min(high, column + count + 1));
  for (let k = 1; k < count; k++) h[column + 1 + k][column] = 0;
}

function eigenvaluesOfPair(a: number, b: number, c: number, d: number): Complex[] {
  const half = (a - d) / 2;
  const discriminant = half * half + b * c;
  const root = Math.sqrt(Math.abs(discriminant));
  if (discriminant < 0) return [root, -root].map((im) => ({ re: (a + d) / 2, im }));
  const far = half < 0 ? half - root : half + root;
  const coupling = far === 0 ? 0 : (b * c) / far;
  return [a + coupling, d - coupling].map((re) => ({ re, im: 0 }));
}

function sweep(h: number[][], low: number, high: number, count: number): void {
  const [[a, b], [c, d]] = [high - 1, high].map((i) => [h[i][high - 1], h[i][high]]);
  let [first, second] = eigenvaluesOfPair(a, b, c, d);
  if (count % EXCEPTIONAL_SHIFT_PERIOD === 0) {
    const size = Math.abs(c) + Math.abs(h[high - 1][high - 2]);
    first = second = {
      re: d + size * (2 * pseudoRandom(count, 0) - 1),
      im: size * pseudoRandom(count, 1),
    };
  }
  // The first column of (H − first)(H − second), in a form that does not cancel near a cluster.
  const [top, next, third] = h.slice(low, low + 3);
  const [gap, otherGap] = [top[low] - first.re, top[low] - second.re];
  const v = [
    gap * otherGap + first.im ** 2 + top[low + 1] * next[low],
    next[low] * (gap + (next[low + 1] - second.re)),
    next[low] * third[low + 1],
  ];
  reflect(h, v, low, low, high, Math.min(high, low + 3));
  for (let k = low; k < high - 1; k++) clearBelow(h, k, Math.min(3, high - k), low, high);
}

/** The eigenvalues of a matrix whose largest entries are about 1. The matrix is overwritten. */
export function qrEigenvalues(h: number[][]): Complex[] {
  const size = h.length;
  for (let k = 0; k < size - 2; k++) clearBelow(h, k, size - 1 - k, 0, size - 1);
  const found: Complex[] = [];
  for (let high = size - 1, sweeps = 0; high >= 0;) {
    // Comparing with its neighbours keeps small eigenvalues accurate, but they may be 0.
    const floor = sweeps > 2 * EXCEPTIONAL_SHIFT_PERIOD ? 1 : 0;
    const isNegligible = (i: number): boolean =>
      Math.abs(h[i][i - 1]) <=
      Number.EPSILON * (Math.abs(h[i][i]) + Math.abs(h[i - 1][i - 1]) + floor);
    let low = high;
    while (low > 0 && !isNegligible(low)) low--;
    if (low > 0) h[low][low - 1] = 0;
    if (high - low > 1) {
      if (++sweeps > MOST_SWEEPS) {
        throw new EpifracError(
          'no-convergence',
          'The eigenvalues did not converge. Change a parameter slightly.',
        );
      }
      sweep(h, low, high, sweeps);
      continue;
    }
    if (low === high) found.push({ re: h[low][low], im: 0 });
    else found.push(...eigenvaluesOfPair(h[low][low], h[low][high], h[high][low], h[high][high]));
    [high, sweeps] = [low - 1, 0];
  }
  return found;
}
