import { largest, pick, range, pseudoRandom, type Vector } from '../algebra/matrix.js';
import type { Dynamics } from '../dynamics/dynamics.js';

const MOST_STARTS = 48;
const FEWEST_STARTS = 3;
/** The starts on an early face, times the cube of its size. */
const START_BUDGET = 2e6;
/** The powers of ten, relative to the population, at which an invading compartment starts. */
const LEVELS = [-2, 0, -5, -1, -3, 1, -0.5, -1.5, -4, -7, -2.5, 2];
/** The faces that get the full number of starts. */
const EARLY = 8;

/** The k-th start on a face: first a known state with ever other levels of invasion, then any. */
function startOn(face: Vector, base: Vector, scale: number, k: number): number[] {
  const common = k % 3 === 0 ? 24 * pseudoRandom(k, -2) - 12 : 4 * pseudoRandom(k, -2) - 3;
  const spread = k % 2 === 0 ? 2 : 6;
  const x = base.map(() => 0);
  for (const i of face) {
    if (k < LEVELS.length)
      x[i] = base[i] > 0 && k % 2 === 0 ? base[i] : (base[i] || scale) * 10 ** LEVELS[k];
    else x[i] = scale * 10 ** (common + spread * (pseudoRandom(k, i) - 0.5));
  }
  return x;
}

/** Where Newton's method starts on a face. The more `earlier` faces there were, the fewer. */
export function startsOn(
  dynamics: Dynamics,
  face: Vector,
  base: Vector,
  earlier: number,
): number[][] {
  const scale = largest(pick(base, dynamics.structure.active)) || dynamics.scale;
  const full = Math.min(MOST_STARTS, START_BUDGET / face.length ** 3);
  const count =
    face.length === 0 ? 1 : Math.max(FEWEST_STARTS, full / Math.max(1, earlier / EARLY));
  return range(count).map((k) => startOn(face, base, scale, k));
}
