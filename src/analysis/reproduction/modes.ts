// The eigenvectors of K = F V⁻¹ that belong to R0.
import { largest, range, type Vector } from '../algebra/matrix.js';
import type { SparseLU } from '../algebra/sparse-lu.js';
import { sparseTimes, transposeTimes } from '../algebra/sparse.js';
import { refuse } from '../refusal.js';
import { blockOf, TOO_LARGE, type Generation } from './next-generation.js';
import { factorShifted, resolvent } from './perron.js';

/** Routes whose numbers are this close count as tied. */
const TIE = 1e-9;
const MOST_ITERATIONS = 100;

/** K v = R0 v and wᵀK = R0 wᵀ, within some rows of F and V. */
export interface Mode {
  readonly members: Vector;
  /** The new infections. */
  readonly v: Vector;
  /** The cases that are present, in proportion to V⁻¹v, such that F u = v. */
  readonly u: Vector;
  readonly w: Vector;
}

function inverseIteration(size: number, step: (x: Vector) => number[]): Vector {
  let x: Vector = range(size).map(() => 1);
  for (let k = 0, change = 1; k < MOST_ITERATIONS && change > 1e-15; k++) {
    const [last, next] = [x, step(x)];
    const scale = largest(next);
    x = next.map((entry) => entry / scale);
    change = k < 3 ? 1 : largest(x.map((entry, i) => entry - last[i]));
  }
  return x;
}

function modeIn(generation: Generation, members: Vector): Mode {
  const block = blockOf(generation, members);
  const { F } = block;
  // Where V is nearly singular, rounding blurs the edge at which the factors exist.
  const above = (gap: number): SparseLU | undefined =>
    factorShifted(block, generation.r0 * (1 + gap));
  const lu = above(1e-11) ?? above(1e-7) ?? above(1e-3) ?? refuse(TOO_LARGE);
  const u = lu.solve(inverseIteration(F.length, (v) => resolvent(F, lu, v)));
  const w = inverseIteration(F.length, (x) => lu.solveTransposed(transposeTimes(F, x)));
  const size = largest(u);
  const cases = u.map((entry) => entry / size);
  return { members, u: cases, v: sparseTimes(F, cases), w };
}

/** One mode of the whole model, or one for each route that ties for R0, or none if R0 is 0. */
export function dominantModes(generation: Generation): Mode[] {
  const { routes, r0, infected } = generation;
  if (r0 === 0) return [];
  const tied = routes.filter((route) => route.r0 >= r0 * (1 - TIE)).map(({ members }) => members);
  return (tied.length > 1 ? tied : [range(infected.length)]).map((it) => modeIn(generation, it));
}
