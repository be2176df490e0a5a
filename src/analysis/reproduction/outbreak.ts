// The first cases as a branching process with one type for each infected compartment.
import { sum } from '../../sum.js';
import { solve } from '../algebra/eliminate.js';
import { largest, pick, range, zeros, type Vector } from '../algebra/matrix.js';
import { toSparse, type SparseVector } from '../algebra/sparse.js';
import type { Dynamics } from '../dynamics/dynamics.js';
import { PERTURBATIONS, slopeLimits } from '../dynamics/linearise.js';
import type { Expr } from '../../model/expression/tree.js';
import type { Flow } from '../../model/system.js';
import { refuse } from '../refusal.js';
import type { DenseGeneration } from './dense-generation.js';

const MOST_ITERATIONS = 200;
const NONE = 'There is no outbreak probability';

/** At `rate` per head, one case of the type `parent` is replaced by the cases of `offspring`. */
interface Transition {
  readonly parent: number;
  readonly rate: number;
  readonly offspring: SparseVector;
}

function transitionsOfFlows(
  dynamics: Dynamics,
  flows: readonly Flow[],
  x: Vector,
  infected: Vector,
): Transition[] {
  const rates = (): Expr[] => flows.map(({ rate }) => dynamics.system.expand(rate));
  const formulas = dynamics.compileSlopes('slopes of flows', rates);
  const [low, high] = PERTURBATIONS.map((perturbation) =>
    dynamics.slopes(formulas, x, infected, perturbation),
  );
  return slopeLimits(low, high).flatMap((slopes, k) => {
    const { change, label } = flows[k];
    if (!infected.some((i) => change.has(i))) return [];
    return slopes.flatMap((rate, parent) => {
      if (rate === 0) return [];
      const offspring = infected.map((i, type) => (change.get(i) ?? 0) + Number(type === parent));
      if (!(rate > 0) || !offspring.every((count) => Number.isInteger(count) && count >= 0)) {
        refuse(`${NONE}: ${label} is not an event that happens to one case at a time.`);
      }
      return [{ parent, rate, offspring: toSparse(offspring) }];
    });
  });
}

/** Equations name no transitions. F is read as births, and V as moves and removals. */
function transitionsOfMatrices(
  dynamics: Dynamics,
  { F, V, infected }: DenseGeneration,
): Transition[] {
  const types = range(F.length);
  const cases = (...members: number[]): SparseVector =>
    toSparse(types.map((type) => members.filter((member) => member === type).length));
  return types.flatMap((parent) => {
    const removal = sum(V.map((row) => row[parent]));
    if (removal < -1e-12 * V[parent][parent]) {
      const source = dynamics.names([infected[parent]]);
      refuse(
        `${NONE}: the equations do not tell what ${source} sheds from where it moves. Write the model with flows.`,
      );
    }
    return [
      { parent, rate: removal, offspring: cases() },
      ...types.map((i) => ({ parent, rate: F[i][parent], offspring: cases(parent, i) })),
      ...types.map((i) => ({ parent, rate: -V[i][parent], offspring: cases(i) })),
    ].filter(({ rate }) => rate > 0);
  });
}

/** 1 − Π (1 − p)^count, which keeps its digits when p is small. */
const anySurvives = (p: Vector, { indices, values }: SparseVector): number =>
  0 -
  Math.expm1(sum(values.map((count, k) => (count > 0 ? count * Math.log1p(-p[indices[k]]) : 0))));

/** The chance that the line of one case never ends. Newton's method falls to it from 1. */
function survival(transitions: readonly Transition[], types: number): number[] {
  let p = zeros(types).fill(1);
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const residual = zeros(types);
    const slopes = p.map(() => zeros(types));
    for (const { parent, rate, offspring } of transitions) {
      residual[parent] += rate * (anySurvives(p, offspring) - p[parent]);
      slopes[parent][parent] += rate;
      const { indices, values } = offspring;
      values.forEach((count, k) => {
        const others = { indices, values: values.with(k, count - 1) };
        slopes[parent][indices[k]] -= rate * count * (1 - anySurvives(p, others));
      });
    }
    const change = solve(slopes, residual);
    p = p.map((chance, i) => Math.min(1, Math.max(0, chance + change[i])));
    if (largest(change) <= 1e-14) break;
  }
  return p;
}

/** The chance that the initial infected start a line that never ends. */
export function outbreakProbability(
  dynamics: Dynamics,
  x: Vector,
  generation: DenseGeneration,
): number {
  const { infected, r0 } = generation;
  if (r0 <= 1) return 0;
  const counts = pick([...dynamics.scenario.initial], infected);
  const partial = infected.filter((_, k) => !Number.isInteger(counts[k]) || counts[k] < 0);
  if (partial.length > 0) {
    refuse(
      `${NONE}: it needs a count of cases, but the initial ${dynamics.names(partial)} is not a whole number.`,
    );
  }
  const { flows = [], unbalanced } = dynamics.system;
  const written = infected.filter((i) => unbalanced.has(i));
  if (written.length > 0 && written.length < infected.length) {
    refuse(
      `${NONE}: the equation of ${dynamics.names(written)} does not tell which transitions there are. Write it with flows.`,
    );
  }
  const transitions =
    written.length > 0
      ? transitionsOfMatrices(dynamics, generation)
      : transitionsOfFlows(dynamics, flows, x, infected);
  return anySurvives(survival(transitions, infected.length), toSparse(counts));
}
