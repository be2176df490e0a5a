// Checks `newInfections` against the equations. V is F less the Jacobian, so a slip would go unseen.
import { ZERO } from '../../model/expression/tree.js';
import { memoize } from '../../model/system.js';
import { brief } from '../../model/wording.js';
import { pick, type Vector } from '../algebra/matrix.js';
import type { SparseMatrix } from '../algebra/sparse.js';
import type { Dynamics } from '../dynamics/dynamics.js';
import { slopeLimits } from '../dynamics/linearise.js';
import { sparsityOf } from '../dynamics/sparsity.js';
import { refuse } from '../refusal.js';
import { claimsOf } from '../terms/new-infections.js';

/** Refuses an F, in the rows and columns of `infected`, that the equations' gains do not bear out. */
export function checkClaims(
  dynamics: Dynamics,
  x: Vector,
  infected: Vector,
  F: SparseMatrix,
): void {
  const { system } = dynamics.counts;
  if (!system.newInfections) return;
  const claims = memoize(system, 'claims', () => claimsOf(system));
  if (claims.size === 0) return;
  const formulas = dynamics.compileSlopes('slopes of gains', () =>
    system.compartments.map((_, i) => claims.get(i)?.gains ?? ZERO),
  );
  const { groups } = sparsityOf(dynamics.system, dynamics.structure.active, infected);
  const places = groups.flatMap((group, g) => group.map((column) => [column, g]));
  const groupOf = new Map(places as [number, number][]);
  const entries = groups.map((): [target: number, source: number, slope: number][] => []);
  F.forEach(({ indices, values }, row) => {
    if (!claims.has(infected[row])) return;
    indices.forEach((j, k) =>
      entries[groupOf.get(j)!].push([infected[row], infected[j], values[k]]),
    );
  });
  groups.forEach((group, g) => {
    const gains = slopeLimits(dynamics, formulas, x, pick(infected, group));
    for (const [target, source, slope] of entries[g]) {
      const excess = (slope - gains[target]) / Math.abs(slope);
      if (excess <= 1e-9 && (excess >= -1e-9 || claims.get(target)!.isPart)) continue;
      const [name, cause] = [target, source].map((i) => dynamics.names([i]));
      refuse(
        `There is no R0: what "newInfections" gives for ${name} is not in the equation of ${name}. By it ` +
          `a case in ${cause} adds to ${name} at the rate ${brief(slope)}, and by the equation at ` +
          `${brief(gains[target])}. Copy the term from the equation, or leave "newInfections" out.`,
      );
    }
  });
}
