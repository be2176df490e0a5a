import { compileFormulas } from '../../engine/calculator.js';
import { CANCELLED } from '../algebra/eliminate.js';
import { hasGrowth } from '../algebra/growth.js';
import { largest, pick, type Vector } from '../algebra/matrix.js';
import { isSameMatrix, type MeasuredVector, type SparseMatrix } from '../algebra/sparse.js';
import {
  activeLaws,
  conservedTotals,
  typicalState,
  withCounters,
} from '../dynamics/conservation.js';
import type { Dynamics } from '../dynamics/dynamics.js';
import { findSteadyState, type SteadyStateProblem } from '../dynamics/newton.js';
import { SHARES_NEED } from '../dynamics/per-capita.js';
import { settle } from '../dynamics/settle.js';
import { refuse } from '../refusal.js';
import { uninfectedStart } from './susceptibles.js';

export interface DiseaseFree {
  readonly state: Vector;
  /** The initial state without infection, from which it is reached. */
  readonly start: Vector;
  /** The equations that it solves. If there are laws among them, it depends on the initial state. */
  readonly problem: SteadyStateProblem;
  /** Whether the population would leave it even without infection. */
  readonly repels: boolean;
  /** If the states are shares: the population's rate of growth per head. */
  readonly growth?: number;
}

const NONE = 'The model has no disease-free state, and so no R0';

/** The shares of groups that grow alike have slopes that are nothing but rounding error. */
const withoutRounding = (slopes: readonly MeasuredVector[]): SparseMatrix =>
  slopes.map(({ indices, values, gross }) => {
    const noise = CANCELLED * largest(gross);
    return { indices, values: values.map((value) => (Math.abs(value) < noise ? 0 : value)) };
  });

/** Refuses if cases arise in a state without infection. `isTypical` if it is only a sample. */
function checkUninfected(dynamics: Dynamics, x: Vector, isTypical: boolean): void {
  const { value } = dynamics.rates(x);
  const moving = dynamics.moving(x, dynamics.system.infected);
  const fed = moving.filter((i) => Number.isFinite(value[i]));
  if (fed.length > 0) {
    refuse(
      `${NONE}: ${dynamics.names(fed)} changes even when nobody is infected. List under "infected" ` +
        'every latent stage and each compartment that can relapse, set imported cases to 0, and ' +
        'check that each rate is a total, such as sigma * E and not sigma.',
    );
  }
  if (moving.length > 0 && !isTypical) {
    refuse(
      `${NONE}: the rate of ${dynamics.names(moving)} is not a number when nobody is infected.`,
    );
  }
}

/**
 * The state to which the population settles without infection, from the initial state with its
 * infected returned to the susceptible. Refuses if there is none.
 */
export function findDiseaseFree(dynamics: Dynamics): DiseaseFree {
  const { infected } = dynamics.system;
  if (infected.length === 0) {
    refuse(
      'The model does not say which compartments are infected. List them under "infected" to get R0.',
    );
  }
  const { healthy } = dynamics.structure;
  checkUninfected(dynamics, typicalState(dynamics, healthy), true);
  const start = uninfectedStart(dynamics);
  const laws = conservedTotals(dynamics, healthy, start);
  const problem = { free: healthy, resting: healthy, laws: activeLaws(dynamics, laws) };
  const slopesAt = (x: Vector): MeasuredVector[] => dynamics.sparseJacobian(x, healthy, healthy);

  const unsettled = dynamics.moving(start, healthy);
  let state = findSteadyState(dynamics, problem, start);
  // Linear equations have one solution. Others may have several, of which a run finds the right one.
  const isLinear =
    state !== null && unsettled.length > 0 && isSameMatrix(slopesAt(start), slopesAt(state), 1e-9);
  if (unsettled.length > 0 && !isLinear) {
    state = findSteadyState(dynamics, problem, settle(dynamics, healthy, start));
  }
  checkUninfected(dynamics, state ?? start, false);
  const repels = state !== null && hasGrowth(withoutRounding(slopesAt(state)));
  // Unbounded growth leads Newton's method back to the state that it grows away from.
  const escapes =
    repels && unsettled.length > 0 && (isLinear || healthy.every((i) => state?.[i] === 0));
  if (!state || escapes || state.some((x) => x < 0)) {
    refuse(
      `The initial state leads to no disease-free state, and so there is no R0: without infection, ` +
        `${dynamics.names(unsettled.length > 0 ? unsettled : healthy)} would never settle at a value of 0 or ` +
        `more. Check that deaths balance the births, and that the healthy population does not cycle. ${SHARES_NEED}`,
    );
  }
  const growth = growthAt(dynamics, state, start);
  return { state: withCounters(dynamics, state, start, laws), start, problem, repels, growth };
}

/** The rate at which a population in shares grows. Refuses if one part of it outgrows another. */
function growthAt(dynamics: Dynamics, state: Vector, start: Vector): number | undefined {
  const { population, scenario } = dynamics;
  if (!population) return undefined;
  const outgrown = population.groups.filter(
    (group) => largest(pick(state, group)) < 1e-9 * largest(pick(start, group)),
  );
  if (outgrown.length > 0) {
    refuse(
      `There is no R0: the population of ${dynamics.names(outgrown.flat())} grows more slowly than ` +
        'the rest, so their ratio never settles. Give all the same growth, or write each in its own shares.',
    );
  }
  const formulas = compileFormulas(scenario, 'growth', () => ({ outputs: [population.growth] }));
  return dynamics.runAlong(formulas, state)[0];
}
