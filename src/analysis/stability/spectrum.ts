// The eigenvalues that decide stability, each with a measured error. No fixed tolerance could tell
// the rounded zero of R0 = 1 from the true −1e-10 of a slow death rate.
import { blockEigenvalues, type Root } from '../algebra/eigenvalues.js';
import { solve } from '../algebra/eliminate.js';
import { largest, pick, range, pseudoRandom, submatrix } from '../algebra/matrix.js';
import type { Matrix, Measured, Vector } from '../algebra/matrix.js';
import { irreducibleBlocks } from '../algebra/sparse.js';
import type { Law } from '../dynamics/conservation.js';
import { AT_REST, type Dynamics } from '../dynamics/dynamics.js';
import { linearise, type Linearisation } from '../dynamics/linearise.js';
import { reductionAt, type Reduction } from './reduce.js';

const ENTRY_NOISE = 2e-15;
const SAFETY = 10;

/** A diagonal block of the reduced Jacobian. */
export interface Block {
  readonly members: Vector;
  readonly matrix: Matrix;
  readonly roots: readonly Root[];
}

export interface Spectrum {
  /** The Jacobian's active columns. */
  readonly jacobian: Linearisation;
  readonly laws: readonly Law[];
  readonly continuum: Reduction['continuum'];
  /** None if the Jacobian is rough. */
  readonly blocks: readonly Block[];
  /** Whether the slopes change at once on leaving the state, as those of S I / N do at N = 0. */
  readonly kinked: boolean;
}

const noise = (i: number, j: number): number =>
  ((pseudoRandom(i, j) < 0.5 ? -1 : 1) * (1 + pseudoRandom(j, i + 1))) / 2;

/** A state that rounding could not have told from `x`, with a trace in each empty compartment. */
function nearby(
  dynamics: Dynamics,
  x: Vector,
  laws: readonly Law[],
  kept: Vector,
  { value }: Measured,
): number[] {
  const { gross } = dynamics.rates(x);
  const filled = range(kept.length).filter((k) => x[kept[k]] > 0);
  const members = pick(kept, filled);
  const changes = solve(
    submatrix(value, filled),
    members.map((i) => AT_REST * gross[i] * noise(i, 0)),
  );
  const state = x.map(
    (own, i) => own || dynamics.scale * (dynamics.system.infected.includes(i) ? 1e-60 : 1e-30),
  );
  members.forEach((i, k) => {
    const change = Math.sign(changes[k]) * Math.min(Math.abs(changes[k]), 1e-3 * x[i]);
    state[i] += change;
    for (const { owner, weights } of laws) if (x[owner] > 0) state[owner] -= weights[i] * change;
  });
  return state;
}

/** `laws` are the active laws. */
export function spectrumAt(dynamics: Dynamics, x: Vector, laws: readonly Law[]): Spectrum {
  const { active } = dynamics.structure;
  const jacobian = linearise(dynamics, x, active);
  if (jacobian.rough.length > 0) return { jacobian, laws, continuum: [], blocks: [], kinked: true };
  const { kept, continuum, reduce } = reductionAt(dynamics, x, laws, jacobian);
  const reduced = reduce(jacobian);
  const moved = reduce(dynamics.jacobian(nearby(dynamics, x, laws, kept, reduced), active));
  const perturbed = moved.value.map((row, i) =>
    row.map((entry, j) =>
      Number.isFinite(entry) ? entry + ENTRY_NOISE * noise(i, j) * reduced.gross[i][j] : 0,
    ),
  );
  let kinked = false;
  const blocks = irreducibleBlocks(reduced.value).map((block): Block => {
    const others = blockEigenvalues(submatrix(perturbed, block));
    const size = Math.max(...block.map((i) => reduced.gross[i][i]));
    const exact = blockEigenvalues(submatrix(reduced.value, block));
    const radius = largest(exact.map(({ re, im }) => Math.hypot(re, im)));
    const roots = exact.map(({ re, im, error: own }) => {
      const shift = Math.min(...others.map((other) => Math.hypot(other.re - re, other.im - im)));
      const error = own + SAFETY * shift;
      const isSharp = error <= 1e-4 * (size + radius);
      if (shift > 0.01 * (size + radius) + 1e-20) kinked = true;
      const snap = (part: number): number => (isSharp && Math.abs(part) <= error ? 0 : part);
      return { re: snap(re), im: snap(im), error };
    });
    return { members: pick(kept, block), matrix: submatrix(reduced.value, block), roots };
  });
  return { jacobian, laws, continuum, blocks, kinked };
}
