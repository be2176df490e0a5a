import type { Progress } from '../../simulate/progress.js';
import { largest, pick, range, scatter, type Vector } from '../algebra/matrix.js';
import { activeLaws, conservationLaws, withCounters, type Law } from '../dynamics/conservation.js';
import type { Dynamics } from '../dynamics/dynamics.js';
import { findRest } from '../dynamics/newton.js';
import { settle } from '../dynamics/settle.js';
import { ANALYSIS_LIMITS } from '../limits.js';
import { uninfectedStart } from '../reproduction/susceptibles.js';
import { spectrumAt } from '../stability/spectrum.js';
import { rootsOf } from '../stability/verdict.js';
import { kindOf, type Rest } from './describe.js';
import { Faces } from './faces.js';
import { lawsWithin, positiveRest, supportOf } from './log-system.js';

/** Up to this many active compartments, every face is searched. */
const EXHAUSTIVE = 6;
const MOST_STARTS = 48;
const FEWEST_STARTS = 3;
/** The starts on an early face, times the cube of its size. */
const EFFORT = 2e6;
/** The powers of ten, relative to the population, at which an invading compartment starts. */
const LEVELS = [-2, 0, -5, -1, -3, 1, -0.5, -1.5, -4, -7, -2.5, 2];
/** An irregular share, lest evenly spaced equilibria pass for a line of them. */
const BETWEEN = 0.381966;

/** The equilibria that have been found, each once, and each continuum by one of its members. */
class Findings {
  readonly rests: Rest[] = [];
  readonly laws: readonly Law[];
  readonly start: Vector;
  private readonly allLaws: readonly Law[];

  constructor(private readonly dynamics: Dynamics) {
    this.start = uninfectedStart(dynamics);
    this.allLaws = conservationLaws(dynamics, dynamics.structure.active, this.start);
    this.laws = activeLaws(dynamics, this.allLaws);
  }

  /** Gives the equilibrium that stands for the state. */
  add(state: Vector): Rest {
    const { dynamics, rests } = this;
    const same = rests.find((rest) => this.joins(rest.state, state));
    if (same) return same;
    const rest = { state, spectrum: spectrumAt(dynamics, state, this.laws) };
    const isKin = (other: Rest): boolean =>
      [rest, other].every(({ spectrum }) => spectrum.continuum.length > 0) &&
      dynamics.system.infected.every((i) => other.state[i] > 0 === state[i] > 0) &&
      (kindOf(dynamics, state) === 'disease-free' ||
        supportOf(dynamics, state).join() === supportOf(dynamics, other.state).join());
    return rests.find(isKin) ?? rests[rests.push(rest) - 1];
  }

  addFound(state: Vector | null): Rest | undefined {
    const { dynamics, start } = this;
    if (!state || !dynamics.structure.active.every((i) => state[i] >= 0)) return undefined;
    return this.add(withCounters(dynamics, state, start, this.allLaws));
  }

  private joins(a: Vector, b: Vector): boolean {
    const { active } = this.dynamics.structure;
    if (active.every((i) => Math.abs(a[i] - b[i]) <= 1e-9 * a[i])) return true;
    return this.dynamics.moving(a.map((value, i) => value + BETWEEN * (b[i] - value))).length === 0;
  }
}

/** The k-th start on a face: first a known state with ever other levels of invasion, then any. */
function startOn(face: Vector, base: Vector, scale: number, k: number): number[] {
  const common = k % 3 === 0 ? 24 * scatter(k, -2) - 12 : 4 * scatter(k, -2) - 3;
  const spread = k % 2 === 0 ? 2 : 6;
  const x = base.map(() => 0);
  for (const i of face) {
    if (k < LEVELS.length)
      x[i] = base[i] > 0 && k % 2 === 0 ? base[i] : (base[i] || scale) * 10 ** LEVELS[k];
    else x[i] = scale * 10 ** (common + spread * (scatter(k, i) - 0.5));
  }
  return x;
}

export interface Search {
  readonly rests: readonly Rest[];
  /** Whether a limit cut it short. */
  readonly incomplete: boolean;
}

/** Searches for the non-negative equilibria that have the initial state's conserved totals. */
export function findEquilibria(
  dynamics: Dynamics,
  diseaseFree: Vector | undefined,
  progress: Pick<Progress, 'report'>,
): Search {
  const { active } = dynamics.structure;
  const findings = new Findings(dynamics);
  const { laws, rests, start } = findings;
  const initial = [...dynamics.scenario.initial];
  if (diseaseFree) findings.add(diseaseFree);
  else if (dynamics.moving(start).length === 0) findings.addFound(start);
  const base = (diseaseFree ?? start).map(Math.abs);
  const scale = largest(pick(base, active)) || dynamics.scale;
  const startsFor = (size: number, earlier: number): number =>
    Math.max(FEWEST_STARTS, Math.min(MOST_STARTS, EFFORT / size ** 3) / Math.max(1, earlier / 8));

  const faces = new Faces(dynamics, [supportOf(dynamics, base)]);
  let [searched, share, incomplete] = [0, 0, false];
  for (const face of faces) {
    incomplete = searched >= ANALYSIS_LIMITS.faces || rests.length >= ANALYSIS_LIMITS.equilibria;
    if (incomplete) break;
    let isInvadable = active.length <= EXHAUSTIVE;
    if (lawsWithin(laws, face)) {
      const count = face.length === 0 ? 1 : startsFor(face.length, searched);
      share = Math.max(share, (0.9 * searched++) / Math.min(faces.size, ANALYSIS_LIMITS.faces));
      for (let k = 0; k < count; k++) {
        progress.report(share);
        const rest = findings.addFound(positiveRest(dynamics, laws, startOn(face, base, scale, k)));
        if (
          rest?.spectrum.continuum.length === 0 &&
          supportOf(dynamics, rest.state).length === face.length
        )
          isInvadable = true;
      }
    }
    if (isInvadable) faces.addLarger(face);
  }

  // Equations need not keep their variables positive, and may rest at 0 by a balance of terms.
  const problem = { free: active, resting: active, laws };
  const plainStarts = dynamics.system.flows
    ? 0
    : Math.min(LEVELS.length, startsFor(active.length, 32));
  for (const x of [initial, ...range(plainStarts).map((k) => startOn(active, base, scale, k))]) {
    findings.addFound(findRest(dynamics, problem, x));
  }
  if (rests.every(({ spectrum }) => rootsOf(spectrum).some(({ re }) => re > 0))) {
    findings.addFound(
      positiveRest(
        dynamics,
        laws,
        settle(dynamics, active, initial).map((x) => Math.max(0, x)),
      ),
    );
  }
  const burden = ({ state }: Rest): number => largest(pick(state, dynamics.system.infected));
  const known = diseaseFree ? 1 : 0;
  const size = ({ state }: Rest): number => largest(pick(state, active));
  const others = rests.slice(known).sort((a, b) => burden(a) - burden(b) || size(a) - size(b));
  return { rests: [...rests.slice(0, known), ...others], incomplete };
}
