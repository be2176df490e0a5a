import { solve } from '../algebra/eliminate.js';
import { dot, largest, pick, type Vector } from '../algebra/matrix.js';
import type { Law } from './conservation.js';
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
  readonly laws: readonly Law[];
}

/** The change in the free compartments that cancels `rates` and adds `shortfalls` to the totals. */
export function restoringChange(
  dynamics: Dynamics,
  { free, resting, laws }: SteadyStateProblem,
  x: Vector,
): (rates: Vector, shortfalls: Vector) => number[] {
  // The owner's equation follows from the others, so its law takes its place.
  const equations = resting.filter((i) => !laws.some(({ owner }) => owner === i));
  const rows = [
    ...pick(dynamics.jacobian(x, free).value, equations),
    ...laws.map(({ weights }) => pick(weights, free)),
  ];
  return (rates, shortfalls) => solve(rows, [...equations.map((i) => -rates[i]), ...shortfalls]);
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
    laws.every(({ weights, total }) => {
      const size = largest(weights.map((weight, i) => weight * x[i]));
      return Math.abs(dot(weights, x) - total) <= 1e-12 * size;
    });
  const x = [...start];
  if (isAnswer(x)) return x;
  for (let iteration = 0, size = 0; iteration < MOST_ITERATIONS; iteration++) {
    const shortfalls = laws.map(({ weights, total }) => total - dot(weights, x));
    const change = restoringChange(dynamics, problem, x)(dynamics.rates(x).value, shortfalls);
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
