import type { Progress } from '../../simulate/progress.js';
import { largest, pick, range, type Vector } from '../algebra/matrix.js';
import { activeLaws, conservationLaws, withCounters, type Law } from '../dynamics/conservation.js';
import type { Dynamics } from '../dynamics/dynamics.js';
import { findSteadyState } from '../dynamics/newton.js';
import { settle } from '../dynamics/settle.js';
import { ANALYSIS_LIMITS } from '../limits.js';
import { uninfectedStart } from '../reproduction/susceptibles.js';
import { spectrumAt } from '../stability/spectrum.js';
import { rootsOf } from '../stability/verdict.js';
import { kindOf, type SteadyState } from './describe.js';
import { Faces } from './faces.js';
import { draining, lawsWithin, positiveSteadyState, supportOf } from './log-system.js';
import { startsOn } from './starts.js';

/** Up to this many active compartments, every face is searched. */
const EXHAUSTIVE = 6;
/** Up to this many compartments, every face gets all its starts. */
const THOROUGH = 20;
/** On a large face, the starts end when this many have led to a continuum. */
const MOST_REPEATS = 2;
/** The plain searches get as few starts as a face with this many before it. */
const LATE = 32;
/** An irregular share, lest evenly spaced equilibria pass for a line of them. */
const BETWEEN = 0.381966;

/** The equilibria that have been found, each once, and each continuum by one of its members. */
class Findings {
  readonly steadyStates: SteadyState[] = [];
  readonly laws: readonly Law[];
  readonly start: Vector;
  private readonly allLaws: readonly Law[];

  constructor(private readonly dynamics: Dynamics) {
    this.start = uninfectedStart(dynamics);
    this.allLaws = conservationLaws(dynamics, this.start);
    this.laws = activeLaws(dynamics, this.allLaws);
  }

  /** Gives the equilibrium that stands for the state. */
  add(state: Vector): SteadyState {
    const { dynamics, steadyStates } = this;
    const same = steadyStates.find((steady) => this.joins(steady.state, state));
    if (same) return same;
    const steady = { state, spectrum: spectrumAt(dynamics, state, this.laws) };
    const isSameContinuum = (other: SteadyState): boolean =>
      [steady, other].every(({ spectrum }) => spectrum.continuum.length > 0) &&
      dynamics.system.infected.every((i) => other.state[i] > 0 === state[i] > 0) &&
      (kindOf(dynamics, state) === 'disease-free' ||
        supportOf(dynamics, state).join() === supportOf(dynamics, other.state).join());
    return steadyStates.find(isSameContinuum) ?? steadyStates[steadyStates.push(steady) - 1];
  }

  addFound(state: Vector | null): SteadyState | undefined {
    const { dynamics, start } = this;
    if (!state || !dynamics.structure.active.every((i) => state[i] >= 0)) return undefined;
    return this.isTrace(state)
      ? undefined
      : this.add(withCounters(dynamics, state, start, this.allLaws));
  }

  /** Whether it has so few cases that rounding, as in 1 − exp(−I), hides their rates. */
  private isTrace(state: Vector): boolean {
    const { dynamics } = this;
    const cases = largest(pick(state, dynamics.system.infected));
    if (!(cases > 0 && cases < 1e-11 * largest(state))) return false;
    return dynamics.isAtRest(
      state.map((x, i) => (dynamics.structure.isInfected(i) ? x / 2 : x)),
      this.laws,
    );
  }

  private joins(a: Vector, b: Vector): boolean {
    const { active } = this.dynamics.structure;
    if (active.every((i) => Math.abs(a[i] - b[i]) <= 1e-9 * a[i])) return true;
    return this.dynamics.isAtRest(
      a.map((value, i) => value + BETWEEN * (b[i] - value)),
      this.laws,
    );
  }
}

export interface Search {
  readonly steadyStates: readonly SteadyState[];
  /** Whether a limit cut it short. */
  readonly incomplete: boolean;
}

type Reporter = Pick<Progress, 'report'>;

/** Searches face by face, from starts around `base`. Tells whether it got through them all. */
function searchFaces(
  dynamics: Dynamics,
  findings: Findings,
  base: Vector,
  progress: Reporter,
): boolean {
  const { laws, steadyStates } = findings;
  const faces = new Faces(dynamics, [supportOf(dynamics, base)]);
  let [searched, share] = [0, 0];
  for (const face of faces) {
    if (searched >= ANALYSIS_LIMITS.faces || steadyStates.length >= ANALYSIS_LIMITS.equilibria)
      return false;
    let isInvadable = dynamics.structure.active.length <= EXHAUSTIVE;
    const within = lawsWithin(laws, face);
    if (within) {
      share = Math.max(share, (0.9 * searched) / Math.min(faces.size, ANALYSIS_LIMITS.faces));
      let repeats = 0;
      const known: Vector[] = [];
      const starts = startsOn(dynamics, face, base, searched++);
      // In groups there are many faces that the totals alone decide, or that empty at once.
      const isPlain =
        dynamics.size > THOROUGH &&
        (within.length === face.length || draining(dynamics, face, starts[0]).length > 0);
      for (const start of isPlain ? starts.slice(0, 1) : starts) {
        progress.report(share);
        const found = positiveSteadyState(dynamics, laws, start, known);
        const steady = found && known.includes(found) ? undefined : findings.addFound(found);
        if (!steady) continue;
        if (steady.spectrum.continuum.length === 0) {
          if (supportOf(dynamics, steady.state).join() !== face.join()) continue;
          isInvadable = true;
          if (!known.includes(steady.state)) known.push(steady.state);
        } else if (++repeats > MOST_REPEATS && face.length > EXHAUSTIVE) break;
      }
    }
    if (isInvadable) faces.addLarger(face);
  }
  return true;
}

/** Searches for the non-negative equilibria that have the initial state's conserved totals. */
export function findEquilibria(
  dynamics: Dynamics,
  diseaseFree: Vector | undefined,
  progress: Reporter,
): Search {
  const { active } = dynamics.structure;
  const findings = new Findings(dynamics);
  const { laws, steadyStates, start } = findings;
  if (active.length === 0 && dynamics.moving(start, range(dynamics.size)).length > 0) {
    return { steadyStates, incomplete: false };
  }
  const initial = [...dynamics.scenario.initial];
  const problem = { free: active, resting: active, laws };
  if (diseaseFree) findings.add(diseaseFree);
  findings.addFound(findSteadyState(dynamics, problem, diseaseFree ? initial : start));
  const base = (diseaseFree ?? start).map(Math.abs);
  const incomplete = !searchFaces(dynamics, findings, base, progress);
  if (dynamics.system.unbalanced.size > 0) {
    // Equations need not keep their variables positive, and may rest at 0 by a balance of terms.
    for (const x of startsOn(dynamics, active, base, LATE))
      findings.addFound(findSteadyState(dynamics, problem, x));
  }
  if (steadyStates.every(({ spectrum }) => rootsOf(spectrum).some(({ re }) => re > 0))) {
    const reached = settle(dynamics, active, initial).map((x) => Math.max(0, x));
    findings.addFound(positiveSteadyState(dynamics, laws, reached));
  }
  const prevalence = ({ state }: SteadyState): number =>
    largest(pick(state, dynamics.system.infected));
  const size = ({ state }: SteadyState): number => largest(pick(state, active));
  const known = diseaseFree ? 1 : 0;
  const others = steadyStates
    .slice(known)
    .sort((a, b) => prevalence(a) - prevalence(b) || size(a) - size(b));
  return { steadyStates: [...steadyStates.slice(0, known), ...others], incomplete };
}
