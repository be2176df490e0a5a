import { SMALLEST_PIVOT } from '../algebra/eliminate.js';
import { largest, pick, type Vector } from '../algebra/matrix.js';
import { SparseLU } from '../algebra/sparse-lu.js';
import {
  append,
  emptyRow,
  isSameMatrix,
  placesOf,
  sparseDot,
  type SparseMatrix,
} from '../algebra/sparse.js';
import type { Total } from './conservation.js';
import type { Dynamics } from './dynamics.js';

const MOST_ITERATIONS = 40;
/** A compartment that falls below this share of its earlier size may be on its way to 0. */
const VANISHING = 1e-11;

/** A search for a state at rest. */
export interface SteadyStateProblem {
  /** The compartments that may change. */
  readonly free: Vector;
  /** The compartments that must come to rest. */
  readonly resting: Vector;
  readonly laws: readonly Total[];
}

/** A problem's equations, linearised in its free compartments. */
export interface Linearised {
  /** The compartments whose rates are the first rows. The laws are the rest. */
  readonly equations: Vector;
  readonly rows: SparseMatrix;
  readonly lu: SparseLU;
}

/** Linear equations have the same matrix at every state, which is factored once. */
const latest = new WeakMap<SteadyStateProblem, Linearised>();

export function lineariseProblem(
  dynamics: Dynamics,
  problem: SteadyStateProblem,
  x: Vector,
): Linearised {
  const { free, resting, laws } = problem;
  // The owner's equation follows from the others, so its law takes its place.
  const [owners, places] = [new Set(laws.map(({ owner }) => owner)), placesOf(free)];
  const equations = resting.filter((i) => !owners.has(i));
  const rows = dynamics.sparseJacobian(x, resting, free).filter((_, r) => !owners.has(resting[r]));
  for (const { terms } of laws) {
    const row = emptyRow();
    terms.indices.forEach(
      (i, k) => places[i] !== undefined && append(row, places[i], terms.values[k]),
    );
    rows.push({ ...row, gross: row.values.map(Math.abs) });
  }
  const last = latest.get(problem);
  if (last && isSameMatrix(last.rows, rows, 0)) return last;
  const lu = SparseLU.of(rows, free.length, SMALLEST_PIVOT, pick(places, equations));
  latest.set(problem, { equations, rows, lu });
  return { equations, rows, lu };
}

/** Newton's method. The state that it finds may have negative values. */
export function findSteadyState(
  dynamics: Dynamics,
  problem: SteadyStateProblem,
  start: Vector,
): number[] | null {
  const { free, resting, laws } = problem;
  const isAnswer = (x: Vector): boolean =>
    dynamics.moving(x, resting, laws).length === 0 &&
    laws.every(({ terms, total }) => {
      const size = terms.indices.reduce((all, i, k) => all + Math.abs(terms.values[k] * x[i]), 0);
      return Math.abs(sparseDot(terms, x) - total) <= 1e-12 * size;
    });
  const x = [...start];
  if (isAnswer(x)) return x;
  for (let iteration = 0, size = 0; iteration < MOST_ITERATIONS; iteration++) {
    const shortfalls = laws.map(({ terms, total }) => total - sparseDot(terms, x));
    const [{ equations, lu }, { value }] = [
      lineariseProblem(dynamics, problem, x),
      dynamics.rates(x),
    ];
    const change = lu.solve(equations.map((i) => -value[i]).concat(shortfalls));
    const step = largest(change);
    if (!(step > 0 && step < Infinity)) return null;
    size = Math.max(size, largest(pick(x, free)));
    free.forEach((i, k) => (x[i] += change[k]));
    // On the way to infinity the net rates may become small beside the gross ones, too.
    if (iteration > 0 && step > 0.1 * size && largest(pick(x, free)) > 1e9 * largest(start)) break;
    const emptied = [...x];
    for (const i of free) if (Math.abs(x[i]) < VANISHING * size) emptied[i] = 0;
    if (isAnswer(emptied)) return emptied;
    if (isAnswer(x)) return x;
  }
  return null;
}
