// The elasticities of an endemic state, by the implicit function theorem.
import { baseOf } from '../../model/strata/axes.js';
import { list } from '../../model/wording.js';
import { sum } from '../../sum.js';
import { pick, spread, type Vector } from '../algebra/matrix.js';
import type { Dynamics } from '../dynamics/dynamics.js';
import { Adjoint } from '../reproduction/adjoint.js';
import { effectOf, scalingsOf, type Changes } from '../reproduction/scalings.js';
import { uninfectedStart } from '../reproduction/susceptibles.js';
import type { Equilibrium } from '../result.js';
import { isZero, rootsOf } from '../stability/verdict.js';
import type { Study } from '../study.js';
import { kindOf, type SteadyState } from './describe.js';

/** A stratified model with more cells than this has elasticities of its totals alone. */
const MOST_CELLS = 50;
/** An elasticity below this is the rounding error of a zero. */
const ROUNDING = 1e-13;

/** The compartments that have an elasticity, with their cells. Totals come first. */
function outputsOf({ system, structure }: Dynamics, state: Vector): [string, Vector][] {
  const { compartments, strata } = system;
  const outputs = new Map<string, number[]>();
  compartments
    .map(baseOf)
    .forEach((name, i) => outputs.set(name, [...(outputs.get(name) ?? []), i]));
  if (strata && compartments.length <= MOST_CELLS)
    compartments.forEach((name, i) => outputs.set(name, [i]));
  return [...outputs].filter(
    ([, cells]) => cells.every(structure.isActive) && cells.some((i) => state[i] > 0),
  );
}

/** By compartment and then by parameter. `notes` gets the reason for what is left out. */
export function endemicElasticities(
  study: Study,
  dynamics: Dynamics,
  { state, spectrum }: SteadyState,
  notes: string[],
): Equilibrium['sensitivity'] {
  if (kindOf(dynamics, state) !== 'endemic') return {};
  const scalings = scalingsOf(study);
  if (scalings.length === 0) return {};
  const note = (sentence: string): void => {
    if (!notes.includes(sentence)) notes.push(sentence);
  };
  const none = (where: string): Equilibrium['sensitivity'] => {
    note(`An endemic state has no elasticities, since it lies ${where}.`);
    return {};
  };
  if (spectrum.continuum.length > 0) return none('on a continuum');
  if (rootsOf(spectrum).some(isZero)) return none('at a bifurcation, such as a fold');
  study.progress.checkCancelled();
  const { active } = dynamics.structure;
  const problem = { free: active, resting: active, laws: spectrum.laws };
  const start = uninfectedStart(dynamics);
  const adjoint = new Adjoint(dynamics, study.inputs, { state, start, problem });
  const [upsets, bends] = [adjoint.imbalance(), adjoint.kinks()];
  const { compartments } = dynamics.system;
  if (
    spectrum.jacobian.rough.length > 0 ||
    active.some((i) => bends([[compartments[i], state[i]]]))
  )
    return none('where a rate has a kink or no slope');

  const outputs = outputsOf(dynamics, state).map(([name, cells]) => {
    const size = sum(pick(state, cells));
    const weights = cells.map(() => 1 / size);
    return { name, slopes: adjoint.throughState(spread(weights, cells, state.length)) };
  });
  const isSmooth = (changes: Changes): boolean =>
    !bends(changes) && outputs.every(({ slopes }) => Number.isFinite(effectOf(changes, slopes)));
  const [drifting, kinked]: string[][] = [[], []];
  const kept = scalings.filter(([name, changes]) => {
    const omitted = upsets(changes) ? drifting : isSmooth(changes) ? undefined : kinked;
    omitted?.push(name);
    return !omitted;
  });
  if (drifting.length > 0) {
    note(
      `Any change in ${list(drifting)} upsets a conserved total, so the endemic state has no elasticity to it. ` +
        'To change births and deaths together, give them one parameter.',
    );
  }
  if (kinked.length > 0)
    note(`The endemic state has no slope in ${list(kinked)}, and so no elasticity to it.`);
  return Object.fromEntries(
    outputs.map(({ name, slopes }) => {
      const entries = kept.map(([parameter, changes]): [string, number] => {
        const elasticity = effectOf(changes, slopes);
        return [parameter, Math.abs(elasticity) < ROUNDING ? 0 : elasticity];
      });
      return [name, Object.fromEntries(entries)];
    }),
  );
}
