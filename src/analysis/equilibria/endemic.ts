// The equilibria that can stand for a model's endemic state.
import { checkLimit } from '../../limits.js';
import { brief, list } from '../../model/wording.js';
import { UNWATCHED } from '../../simulate/progress.js';
import { largest, range, type Vector } from '../algebra/matrix.js';
import { typicalState } from '../dynamics/conservation.js';
import type { Dynamics } from '../dynamics/dynamics.js';
import { hostsOf, sharesIfHomogeneous } from '../dynamics/per-capita.js';
import { settle } from '../dynamics/settle.js';
import { ANALYSIS_LIMITS } from '../limits.js';
import { attempt, refuse } from '../refusal.js';
import { findDiseaseFree } from '../reproduction/disease-free.js';
import type { Stability } from '../result.js';
import { judge } from '../stability/verdict.js';
import { kindOf, type SteadyState } from './describe.js';
import { findEquilibria } from './search.js';

/** The first cases of an outbreak, as a share of the largest compartment. */
const TRACE = 1e-9;

export interface Endemic {
  /** The dynamics that the states belong to, which may be those of the shares. */
  readonly dynamics: Dynamics;
  /** The endemic states that are not unstable; failing those, the unstable ones; or else the disease-free state. */
  readonly states: readonly Vector[];
  /** Why a run may not end there. */
  readonly doubt?: string;
  /** Whether it is the state before an outbreak that burns out, as in closed SIR. */
  readonly burnsOut?: boolean;
  /** With the disease-free state: where a long run from a few cases ends. */
  readonly end?: Vector;
}

const endemicAmong = (dynamics: Dynamics, all: readonly SteadyState[]): SteadyState[] =>
  all.filter(({ state }) => kindOf(dynamics, state) === 'endemic');

const stabilityOf = (dynamics: Dynamics, { spectrum }: SteadyState): Stability =>
  judge(dynamics, spectrum, dynamics.scenario.orders).stability;

/** Where a long run from a few cases gets to. No more than those few counts as empty. */
function outbreakFrom(dynamics: Dynamics, diseaseFree: Vector): Vector {
  const { structure, scale, size } = dynamics;
  const start = diseaseFree.map((x, i) => (structure.isInfected(i) ? TRACE * scale : x));
  const [end, few] = [settle(dynamics, range(size), start), 2 * TRACE * scale];
  // Once a population is lost in rounding, S I / N can drive its parts far apart, to both sides of 0.
  const lost = hostsOf(dynamics.system)
    .groups.filter((group) => group.some((i) => end[i] < -few))
    .flat();
  return end.map((x, i) => (x > few && !lost.includes(i) ? x : 0));
}

/** Whether all hosts come and go. An outbreak that fills a compartment for good burns out. */
function turnsOver(dynamics: Dynamics): boolean {
  const { gain, loss } = dynamics.balance(typicalState(dynamics, dynamics.structure.active));
  return (
    !dynamics.population &&
    hostsOf(dynamics.system).members.every((i) => loss[i] > 0 || gain[i] === 0)
  );
}

/**
 * Where births only balance natural deaths, a disease that kills shrinks the population for ever, and the numbers
 * have no endemic state. This gives the shares and their endemic states, if they have any.
 */
function lastingShares(
  dynamics: Dynamics,
): { shares: Dynamics; states: SteadyState[] } | undefined {
  const shares = turnsOver(dynamics) ? sharesIfHomogeneous(dynamics) : undefined;
  if (!shares) return undefined;
  const diseaseFree = attempt(() => findDiseaseFree(shares).state) ?? undefined;
  const { steadyStates } = findEquilibria(shares, diseaseFree, UNWATCHED);
  const states = endemicAmong(shares, steadyStates).filter(({ state }) =>
    hostsOf(dynamics.system).groups.every((group) => group.some((i) => state[i] > 0)),
  );
  return states.length > 0 ? { shares, states } : undefined;
}

/** The warning for equilibria in numbers, from the disease-free state on, that hide an infection which lasts. */
export function declineCaveat(dynamics: Dynamics, found: readonly SteadyState[]): string[] {
  const [first] = found;
  if (first.spectrum.continuum.length === 0 || endemicAmong(dynamics, found).length > 0) return [];
  if (!turnsOver(dynamics) || stabilityOf(dynamics, first) !== 'unstable') return [];
  const { members, groups } = hostsOf(dynamics.system);
  const lasting = lastingShares(dynamics);
  if (lasting) {
    const { state } = lasting.states[lasting.states.length - 1];
    const values = members.map((i) => `${dynamics.names([i])} = ${brief(state[i])}`);
    return [
      'The infection does not burn out: it keeps changing the size of the population, so the numbers have no ' +
        `endemic state. At order 1 the shares have one, with ${list(values)}. A sweep gives such a share as endemic(I / N).`,
    ];
  }
  const { gain } = dynamics.balance(typicalState(dynamics, dynamics.structure.active));
  if (!members.every((i) => gain[i] > 0)) return [];
  const end = outbreakFrom(dynamics, first.state);
  const ended = groups.filter(
    (group) => group.every((i) => end[i] === 0) && group.some((i) => first.state[i] > 0),
  );
  if (ended.length === 0) return [];
  return [
    `The infection does not burn out: it ends the population of ${dynamics.names(ended.flat())}. Simulate to see the shares meanwhile.`,
  ];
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
  const isIsolated = ({ spectrum }: SteadyState): boolean => spectrum.continuum.length === 0;
  const endemic = endemicAmong(dynamics, steadyStates);
  const [first] = steadyStates;
  // An isolated state that holds people is where the population returns to.
  const isFixed =
    diseaseFree &&
    isIsolated(first) &&
    first.spectrum.blocks.length > 0 &&
    largest(diseaseFree) > 0;
  const shares = endemic.length === 0 && !isFixed && lastingShares(dynamics)?.shares;
  if (shares) {
    if (dynamics.scenario.orders.every((order) => order === 1)) return findEndemic(shares);
    refuse(
      'The population grows or shrinks for ever, and its shares have an endemic state only at order 1. Use final(…).',
    );
  }
  const stability = diseaseFree ? stabilityOf(dynamics, first) : 'unstable';
  // Without a Jacobian, as with √I, only a run tells whether the first cases spread.
  const isRough = diseaseFree && first.spectrum.jacobian.rough.length > 0;
  const isRun = isRough || (stability === 'unstable' && endemic.length === 0);
  const end = diseaseFree && isRun ? outbreakFrom(dynamics, diseaseFree) : diseaseFree;
  const isApart = (i: number): boolean =>
    Math.abs(end![i] - diseaseFree![i]) > 1e3 * TRACE * dynamics.scale;
  const invades = isRough ? dynamics.structure.active.some(isApart) : stability === 'unstable';
  if (endemic.length === 0) {
    const lasts = isRough
      ? dynamics.system.infected.some(isApart)
      : !diseaseFree || (invades && isIsolated(first));
    if (diseaseFree && !lasts) return { dynamics, states: [diseaseFree], burnsOut: invades, end };
    refuse(
      `The search found no endemic equilibrium, and no stable state without infection. ${
        reasons[0] ??
        'The infection may grow without limit, end the population, or stay on a threshold where a rate jumps. Use final(…).'
      }`,
    );
  }
  const stable = endemic.filter((steady) => stabilityOf(dynamics, steady) !== 'unstable');
  const chosen = stable.length > 0 ? stable : endemic;
  if (!chosen.every(isIsolated)) {
    refuse('The endemic equilibria form a continuum, in which the start picks one. Use final(…).');
  }
  const doubt =
    stable.length === 0
      ? 'The endemic equilibrium is unstable, so a run does not settle there.'
      : invades
        ? undefined
        : stability === 'stable'
          ? 'The disease-free state is stable too, so the start decides whether a run reaches the endemic one.'
          : 'Linearisation does not decide whether the disease-free state is stable too. Use final(…) for what a run reaches.';
  return { dynamics, states: chosen.map(({ state }) => state), doubt };
}
