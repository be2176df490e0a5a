// Removes from the Jacobian the zero eigenvalues that say nothing about stability.
import { dependencies, type Dependency } from '../algebra/eliminate.js';
import {
  largest,
  pick,
  range,
  rearrange,
  transpose,
  type Measured,
  type Vector,
} from '../algebra/matrix.js';
import { toSparse } from '../algebra/sparse.js';
import type { Law } from '../dynamics/conservation.js';
import type { Dynamics } from '../dynamics/dynamics.js';
import { findSteadyState } from '../dynamics/newton.js';

/** How far from an equilibrium its continuum is looked for, as a share of the compartments' sizes. */
const PROBE = 0.01;

export interface Reduction {
  /** The compartments that are left. */
  readonly kept: Vector;
  /** The directions in which the equilibrium has others beside it. Weights are by compartment. */
  readonly continuum: readonly Dependency[];
  /** From the Jacobian's active columns to a matrix in the compartments that are left. */
  reduce(jacobian: Measured): Measured;
}

/** A − A e w for each total w with its owner e, in the compartments that own none. */
function eliminate(a: Measured, members: Vector, totals: readonly Dependency[]): Measured {
  const owners = totals.map(({ owner }) => members.indexOf(owner));
  const kept = range(members.length).filter((k) => !owners.includes(k));
  const terms = totals.map(({ weights }) => toSparse(kept.map((k) => weights[members[k]])));
  const fold = (rows: number[][], weigh: (weight: number) => number): number[][] =>
    pick(rows, kept).map((row) => {
      const folded = pick(row, kept);
      terms.forEach(({ indices, values }, t) => {
        for (let k = 0; k < indices.length; k++)
          folded[indices[k]] += row[owners[t]] * weigh(values[k]);
      });
      return folded;
    });
  const gross = fold(a.gross, Math.abs);
  const value = fold(a.value, (weight) => -weight).map((row, i) =>
    row.map((entry, j) => (Math.abs(entry) < 4 * Number.EPSILON * gross[i][j] ? 0 : entry)),
  );
  return { value, gross };
}

const without = (members: Vector, totals: readonly Dependency[]): number[] =>
  members.filter((i) => !totals.some(({ owner }) => owner === i));

/** A zero eigenvalue at a bifurcation has a direction too, but no equilibria along it. */
function continuesAlong(
  dynamics: Dynamics,
  x: Vector,
  laws: readonly Law[],
  free: Vector,
  { weights }: Dependency,
): boolean {
  const { active } = dynamics.structure;
  const size = largest(pick(x, active)) || dynamics.scale;
  const step = PROBE / largest(weights.map((weight, i) => weight / Math.max(x[i], 1e-3 * size)));
  return [step, -step].some((signed) => {
    const start = x.map((value, i) => value + signed * weights[i]);
    const found = findSteadyState(dynamics, { free, resting: active, laws }, start);
    return found !== null && largest(found.map((value, i) => value - start[i])) <= PROBE * size;
  });
}

/** `jacobian` has the active columns at the equilibrium `x`, and `laws` are the active laws. */
export function reductionAt(
  dynamics: Dynamics,
  x: Vector,
  laws: readonly Law[],
  jacobian: Measured,
): Reduction {
  const { active } = dynamics.structure;
  const independent = without(active, laws);
  const restrict = (full: Measured): Measured =>
    eliminate(
      rearrange(full, (rows) => pick(rows, active) as number[][]),
      active,
      laws,
    );
  const directions = dependencies(rearrange(restrict(jacobian), transpose)).map(
    ({ owner, weights }) => {
      const direction = x.map((_, i) => weights[independent.indexOf(i)] ?? 0);
      for (const law of laws) {
        direction[law.owner] = -independent.reduce(
          (total, i) => total + law.weights[i] * direction[i],
          0,
        );
      }
      return { owner: independent[owner], weights: direction };
    },
  );
  const free = without(active, directions);
  const continuum = directions.filter((direction) =>
    continuesAlong(dynamics, x, laws, free, direction),
  );
  return {
    kept: without(independent, continuum),
    continuum,
    reduce: (full) =>
      continuum.length === 0
        ? restrict(full)
        : rearrange(
            eliminate(rearrange(restrict(full), transpose), independent, continuum),
            transpose,
          ),
  };
}
