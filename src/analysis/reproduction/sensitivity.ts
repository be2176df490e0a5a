import { list } from '../../model/wording.js';
import { sum } from '../../sum.js';
import { dot, pseudoRandom, zeros } from '../algebra/matrix.js';
import type { Dynamics } from '../dynamics/dynamics.js';
import { PERTURBATIONS } from '../dynamics/linearise.js';
import type { Study } from '../study.js';
import { Adjoint, type Response } from './adjoint.js';
import type { DiseaseFree } from './disease-free.js';
import type { Mode } from './modes.js';
import type { Generation } from './next-generation.js';
import { effectOf, scalingsOf } from './scalings.js';

/** Modes of tied routes, in sets within which none feeds another. One gradient serves a whole set. */
function unlinkedSets({ F, V }: Generation, modes: readonly Mode[]): Mode[][] {
  const sets: { modes: Mode[]; members: Set<number>; sources: Set<number> }[] = [];
  for (const mode of modes) {
    const { members } = mode;
    const sources =
      modes.length > 1 ? members.flatMap((i) => F[i].indices.concat(V[i].indices)) : [];
    let set = sets.find(
      (other) =>
        !sources.some((j) => other.members.has(j)) && !members.some((i) => other.sources.has(i)),
    );
    if (!set) sets.push((set = { modes: [], members: new Set(), sources: new Set() }));
    set.modes.push(mode);
    for (const i of members) set.members.add(i);
    for (const j of sources) set.sources.add(j);
  }
  return sets.map((set) => set.modes);
}

/** For each perturbation, and for different means over the tied routes. A true slope suits them all. */
function responses(
  adjoint: Adjoint,
  size: number,
  generation: Generation,
  modes: readonly Mode[],
): Response[] {
  const { infected, r0 } = generation;
  return unlinkedSets(generation, modes).flatMap((set) => {
    const even = set.map(() => 1);
    const uneven = set.map((_, k) => (k % 2 === 0 ? 0.1 : 3) + pseudoRandom(k, 0));
    return (set.length > 1 ? [even, uneven] : [even]).flatMap((weights) => {
      const [u, w, total] = [zeros(size), zeros(size), sum(weights)];
      set.forEach((mode, m) => {
        const scale = weights[m] / total / dot(mode.w, mode.v);
        mode.members.forEach((row, k) => {
          u[infected[row]] = mode.u[k];
          w[infected[row]] = scale * mode.w[k];
        });
      });
      return PERTURBATIONS.map((perturbation) => adjoint.response(u, w, r0, perturbation));
    });
  });
}

/** The elasticity of R0 to each constant parameter, table and cell that has one. */
export function elasticities(
  study: Study,
  dynamics: Dynamics,
  diseaseFree: DiseaseFree,
  generation: Generation,
  modes: readonly Mode[],
  warnings: string[],
): Record<string, number> {
  if (generation.r0 === 0) {
    warnings.push(
      'R0 is 0, since a first case infects nobody at the disease-free state. It has no elasticities.',
    );
    return {};
  }
  study.progress.checkCancelled();
  const adjoint = new Adjoint(dynamics, study.inputs, diseaseFree);
  const routes = responses(adjoint, dynamics.size, generation, modes);
  const upsets = adjoint.imbalance();
  const [held, kinked]: string[][] = [[], []];
  const entries = scalingsOf(study).flatMap(([name, changes]): [string, number][] => {
    const isHeld = upsets(changes);
    if (isHeld) held.push(name);
    const all = routes.map(
      ({ direct, indirect }) =>
        effectOf(changes, direct) + (isHeld ? 0 : effectOf(changes, indirect)),
    );
    if (all.every((each) => Math.abs(each - all[0]) <= 1e-7)) {
      return [[name, Math.abs(all[0]) < 1e-14 ? 0 : all[0]]];
    }
    kinked.push(name);
    return [];
  });
  if (held.length > 0) {
    warnings.push(
      `Any change in ${list(held)} upsets the balance of the disease-free state. ` +
        'The elasticity holds that state fixed.',
    );
  }
  if (kinked.length > 0) {
    const cause = modes.length > 1 ? ', since separate routes of infection tie for it' : '';
    warnings.push(`R0 has no slope in ${list(kinked)} here${cause}. There is no elasticity.`);
  }
  return Object.fromEntries(entries);
}
