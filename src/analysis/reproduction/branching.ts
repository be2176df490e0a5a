// The first cases as a branching process with one type for each infected compartment.
import { sum } from '../../sum.js';
import { eigenvalues } from '../algebra/eigenvalues.js';
import { solve } from '../algebra/eliminate.js';
import { largest, submatrix, zeros, type Vector } from '../algebra/matrix.js';
import type { SparseVector } from '../algebra/sparse.js';

const MOST_ITERATIONS = 200;

/** At `rate` per head, one case of the type `parent` is replaced by the cases of `offspring`. */
export interface Transition {
  readonly parent: number;
  readonly rate: number;
  readonly offspring: SparseVector;
}

/** 1 − Π (1 − p)^count, which keeps its digits when p is small. */
export const anySurvives = (p: Vector, { indices, values }: SparseVector): number =>
  0 -
  Math.expm1(sum(values.map((count, k) => (count > 0 ? count * Math.log1p(-p[indices[k]]) : 0))));

/**
 * The chance that the line of one case never ends. With a finite `span`, it is one implicit Euler step
 * of the backward equation, from the chances that long `later`. Newton's method falls to it from 1.
 */
export function survival(
  transitions: readonly Transition[],
  later: Vector,
  span = Infinity,
  tolerance = 1e-14,
): number[] {
  let p = later.map(() => 1);
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const residual = p.map((chance, i) => (later[i] - chance) / span);
    const slopes = p.map((_, i) => zeros(p.length).fill(1 / span, i, i + 1));
    for (const { parent, rate, offspring } of transitions) {
      residual[parent] += rate * (anySurvives(p, offspring) - p[parent]);
      slopes[parent][parent] += rate;
      const { indices, values } = offspring;
      for (let k = 0; k < values.length; k++) {
        let slope = rate * values[k];
        for (let l = 0; l < values.length; l++)
          slope *= (1 - p[indices[l]]) ** (values[l] - Number(k === l));
        slopes[parent][indices[k]] -= slope;
      }
    }
    const change = solve(slopes, residual);
    p = p.map((chance, i) => Math.min(1, Math.max(0, chance + change[i])));
    if (largest(change) <= tolerance) break;
  }
  return p;
}

/** The rate at which the mean number of cases grows, in the lines of the types that are `present`. */
export function growthRate(
  transitions: readonly Transition[],
  types: number,
  present: Vector,
): number {
  const mean = zeros(types).map(() => zeros(types));
  for (const { parent, rate, offspring } of transitions) {
    mean[parent][parent] -= rate;
    offspring.indices.forEach((i, k) => (mean[parent][i] += rate * offspring.values[k]));
  }
  const reached = new Set(present);
  for (const j of reached) mean[j].forEach((rate, i) => rate > 0 && reached.add(i));
  return Math.max(...eigenvalues(submatrix(mean, [...reached])).map(({ re }) => re));
}
