// The R0 of a periodic model, after Bacaër and Guernaoui (2006) and Wang and Zhao (2008).
import type { Calculator } from '../../engine/calculator.js';
import { checkLimit } from '../../limits.js';
import { evaluatorAt } from '../../model/evaluator.js';
import { namesIn } from '../../model/expression/tree.js';
import { markingAdvice } from '../../model/infections.js';
import { heldAt, type Scenario } from '../../model/scenario.js';
import type { System } from '../../model/system.js';
import { list, quote } from '../../model/wording.js';
import { spectralRadius } from '../algebra/eigenvalues.js';
import { solveMMatrix } from '../algebra/eliminate.js';
import { pick, range, spread, submatrix, type Matrix, type Vector } from '../algebra/matrix.js';
import { stronglyConnected } from '../algebra/sparse.js';
import { timeDependenciesOf } from '../dynamics/autonomy.js';
import { Dynamics } from '../dynamics/dynamics.js';
import { withoutInert } from '../dynamics/inert.js';
import { PERTURBATION } from '../dynamics/linearise.js';
import { structureOf } from '../dynamics/structure.js';
import { ANALYSIS_LIMITS } from '../limits.js';
import { refuse } from '../refusal.js';
import { checkNewInfections } from '../reproduction/next-generation.js';
import { uninfectedStart } from '../reproduction/susceptibles.js';
import { integrateRates, NEGLIGIBLE } from './averages.js';
import { uninfectedOf } from './equations.js';
import { floquetRoot } from './floquet.js';
import { findOrbit, isIsolated } from './orbit.js';
import { checkPeriod } from './period.js';
import { pulsesOf, pulseTimings } from './pulses.js';

/** `newInfections` is checked at every so many times, since a season may switch it off. */
const CHECK_STRIDE = 23;

export interface SeasonalR0 {
  readonly r0: number;
  /** The R0 of the means of F and V. Undefined if they have none, or if pulses change the cases. */
  readonly averaged?: number;
  /** The initial state without infection. */
  readonly start: Vector;
  /** The disease-free solution through a period, from t = 0. Counters are 0 in it. */
  readonly times: Vector;
  stateAt(k: number): number[];
  /** Whether the initial totals have no say in that solution. */
  isUnique(): boolean;
}

/** Whether a season makes any difference. If not, the model has its ordinary R0. */
export const isSeasonal = (scenario: Scenario): boolean =>
  timeDependenciesOf(scenario).length > 0 || pulsesOf(scenario.system).length > 0;

function checkModel(scenario: Scenario): void {
  const { system, orders } = scenario;
  const what = 'compartments in a seasonal R0';
  checkLimit(system.compartments.length, ANALYSIS_LIMITS.dense, what, 'Merge groups.');
  if (system.infected.length === 0) {
    refuse(
      'The model does not say which compartments are infected. List them under "infected" to get R0.',
    );
  }
  if (!structureOf(system).newInfections)
    refuse(`R0 needs to know which terms are new infections. ${markingAdvice(system)}`);
  if (isSeasonal(scenario) && orders.some((order) => order < 1)) {
    refuse(
      "There is no seasonal R0 below order 1: the memory reaches across seasons, so Floquet's theory " +
        'does not hold. Set "order" to 1, or simulate a few cases to see whether they grow.',
    );
  }
}

/** For each pulse that changes cases, the places of the infected compartments that it involves. */
function pulseLinks(system: System): number[][] {
  const { compartments, infected, expand } = system;
  const names = pick(compartments, infected);
  const links = pulsesOf(system).flatMap(({ set, moves }) => [
    ...moves.map(({ from, to = -1 }) => [compartments[from], compartments[to]]),
    ...[...set]
      .filter(([target]) => names.includes(target))
      .map(([target, value]) => [target, ...namesIn(expand(value)).map(({ name }) => name)]),
  ]);
  return links
    .map((link) => range(names.length).filter((k) => link.includes(names[k])))
    .filter((link) => link.length > 0);
}

/** Refuses a pulse that infects, or that brings cases where there were none. */
function checkPulses(scenario: Scenario, state: Vector): void {
  const { system, timings } = scenario;
  const { isInfected } = structureOf(system);
  const traced = state.map((value, i) => (isInfected(i) ? PERTURBATION : value));
  pulsesOf(system).forEach(({ name, set, moves }, e) => {
    const infecting = moves.filter(({ from, to = -1 }) => isInfected(to) && !isInfected(from));
    const values = [...set].filter(([key]) => isInfected(system.compartments.indexOf(key)));
    const bringsCases = (time: number): boolean => {
      const valueOf = evaluatorAt(scenario, traced, time);
      return (
        infecting.some(({ share }) => valueOf(share) !== 0) ||
        values.some(([, value]) => Math.abs(valueOf(value)) > NEGLIGIBLE)
      );
    };
    if (infecting.length + values.length === 0 || !timings[e].at.some(bringsCases)) return;
    refuse(
      `There is no seasonal R0: the event ${quote(name)} brings new cases. Set imports to 0, and write infection as a flow.`,
    );
  });
}

function averagedR0(F: Matrix, V: Matrix): number | undefined {
  const K = solveMMatrix(V, F);
  return K && spectralRadius(K);
}

/** Refuses where there is none. A `guess` saves a few runs. */
export function seasonalR0(
  calculator: Calculator,
  written: Scenario,
  period: number,
  guess?: number,
): SeasonalR0 {
  const given = withoutInert(written);
  checkModel(given);
  const { system } = given;
  const scenario = { ...given, timings: pulseTimings(given, period) };
  checkPeriod(scenario, period);
  const first = new Dynamics(calculator, heldAt(given, 0));
  const [start, uninfected] = [uninfectedStart(first), uninfectedOf(system)];
  const orbit = findOrbit(scenario, period, pick(start, uninfected));
  if (orbit.length > 0 && orbit.every((x) => x === 0) && uninfected.some((i) => start[i] !== 0)) {
    refuse(
      `There is no seasonal R0: without infection, ${list(pick(system.compartments, uninfected))} would end up ` +
        'empty, with nobody left to infect. Add births, or check that deaths balance them over a season.',
    );
  }
  const { F, V, times, states } = integrateRates(scenario, period, orbit);
  const stateAt = (k: number): number[] => spread(states[k] ?? [], uninfected, start.length);
  checkPulses(scenario, stateAt(0));
  for (let k = 0; system.newInfections && k < times.length; k += CHECK_STRIDE)
    checkNewInfections(new Dynamics(calculator, heldAt(given, times[k]), times[k]), stateAt(k));

  // Separate routes, such as strains, are taken apart: one may outgrow another by more than a double holds.
  const pulsed = pulseLinks(system);
  const links = F.map((row, i) => [
    ...range(row.length).filter((j) => row[j] !== 0 || V[i][j] !== 0),
    ...pulsed.filter((link) => link.includes(i)).flat(),
  ]);
  const routes = stronglyConnected(links).flatMap((members) => {
    const gains = submatrix(F, members);
    if (!gains.flat().some(Boolean)) return [];
    const averaged = averagedR0(gains, submatrix(V, members));
    const cases = pick(system.infected, members);
    return [{ averaged, r0: floquetRoot(scenario, period, orbit, cases, guess || averaged || 1) }];
  });
  const averaged = Math.max(0, ...routes.map((route) => route.averaged ?? Infinity));
  return {
    r0: Math.max(0, ...routes.map(({ r0 }) => r0)),
    averaged: pulsed.length === 0 && averaged < Infinity ? averaged : undefined,
    start,
    times,
    stateAt,
    isUnique: () => isIsolated(scenario, period, orbit),
  };
}
