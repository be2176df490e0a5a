// The equilibria that can stand for a model's endemic state.
import { checkLimit } from '../../limits.js';
import { UNWATCHED } from '../../simulate/progress.js';
import type { Vector } from '../algebra/matrix.js';
import type { Dynamics } from '../dynamics/dynamics.js';
import { ANALYSIS_LIMITS } from '../limits.js';
import { attempt, refuse } from '../refusal.js';
import { findDiseaseFree } from '../reproduction/disease-free.js';
import { judge } from '../stability/verdict.js';
import { kindOf, type SteadyState } from './describe.js';
import { findEquilibria } from './search.js';

export interface Endemic {
  /** The endemic states that are not unstable; failing those, the unstable ones; or else the disease-free state. */
  readonly states: readonly Vector[];
  /** Why a run may not end there. */
  readonly doubt?: string;
  /** Whether it is the state before an outbreak that burns out, as in closed SIR. */
  readonly burnsOut?: boolean;
}

/** Refuses where no state can stand for it. */
export function findEndemic(dynamics: Dynamics): Endemic {
  const what = 'compartments in a search for the endemic state';
  checkLimit(dynamics.size, ANALYSIS_LIMITS.dense, what, 'Merge groups, or use final(…).');
  if (dynamics.system.infected.length === 0)
    refuse('An endemic state needs the infected compartments. List them under "infected".');
  const reasons: string[] = [];
  const diseaseFree = attempt(() => findDiseaseFree(dynamics).state, reasons) ?? undefined;
  const { steadyStates, incomplete } = findEquilibria(dynamics, diseaseFree, UNWATCHED);
  if (incomplete) refuse('The search for equilibria stopped at its limit. Use final(…).');
  const isUnstable = ({ spectrum }: SteadyState): boolean =>
    judge(dynamics, spectrum, dynamics.scenario.orders).stability === 'unstable';
  const isIsolated = ({ spectrum }: SteadyState): boolean => spectrum.continuum.length === 0;
  const endemic = steadyStates.filter(({ state }) => kindOf(dynamics, state) === 'endemic');
  const invades = !diseaseFree || isUnstable(steadyStates[0]);
  if (endemic.length === 0) {
    if (diseaseFree && !(invades && isIsolated(steadyStates[0])))
      return { states: [diseaseFree], burnsOut: invades };
    refuse(
      `The search found no endemic equilibrium, and no stable state without infection. ${
        reasons[0] ??
        'The infection may grow without limit, end the population, or stay on a threshold where a rate jumps. Use final(…).'
      }`,
    );
  }
  const stable = endemic.filter((steady) => !isUnstable(steady));
  const chosen = stable.length > 0 ? stable : endemic;
  if (!chosen.every(isIsolated)) {
    refuse('The endemic equilibria form a continuum, in which the start picks one. Use final(…).');
  }
  const doubt =
    stable.length === 0
      ? 'The endemic equilibrium is unstable, so a run does not settle there.'
      : invades
        ? undefined
        : 'The disease-free state is stable too, so the start decides whether a run reaches the endemic one.';
  return { states: chosen.map(({ state }) => state), doubt };
}
