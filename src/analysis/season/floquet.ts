// The s at which the monodromy matrix M(s) of u′ = (F / s − V) u has the spectral radius 1.
import type { Scenario } from '../../model/scenario.js';
import { list } from '../../model/wording.js';
import { sum } from '../../sum.js';
import { spectralRadius } from '../algebra/eigenvalues.js';
import { pick, range, type Vector } from '../algebra/matrix.js';
import { PERTURBATION } from '../dynamics/linearise.js';
import { refuse } from '../refusal.js';
import { omissionOf } from '../terms/new-infections.js';
import { DIVISOR, linearisedSystem, TRACE } from './equations.js';
import { tolerancesAt } from './orbit.js';
import { RTOL, runFrom } from './run.js';

/** The least share of a compartment in the vector of cases, since the bounds need it to be positive. */
const FLOOR = 1e-150;
/** Far from the root, the growth is needed only to this share of its size. */
const ROUGHLY = 1e-3;
/** The last step in log s, and how far from its first guess that may go. */
const TOLERANCE = 1e-9;
const FARTHEST = 30;
/** If the growth in a period changes by less than this with s, the solver's error would show in R0. */
const NO_GROWTH = 1e4 * RTOL;

/** The monodromy matrix of some infected compartments that all lead to one another. */
class Monodromy {
  private readonly scenario: Scenario;
  /** The latest estimate of the dominant eigenvector. */
  private v: Vector;

  constructor(
    scenario: Scenario,
    private readonly period: number,
    private readonly orbit: Vector,
    cases: Vector,
  ) {
    this.scenario = { ...scenario, system: linearisedSystem(scenario.system, cases) };
    this.v = cases.map(() => 1 / cases.length);
  }

  /** M u = e^log w */
  private times(s: number, u: Vector): { w: Vector; log: number } {
    const { scenario, orbit, period } = this;
    const values = new Map(scenario.values).set(TRACE, PERTURBATION).set(DIVISOR, s);
    const start = {
      state: [...orbit, ...u, 0],
      atol: [...tolerancesAt(orbit), ...tolerancesAt(u), RTOL / 100],
      followed: orbit.length + u.length,
    };
    const ends = runFrom({ ...scenario, values }, start, [period]).map(([end]) => end);
    return { w: ends.slice(orbit.length, -1), log: ends[ends.length - 1] };
  }

  /** log ρ(M(s)). Over a long period one mode outgrows the rest, and a few runs find it. */
  growth(s: number): number {
    for (let [step, before] = [0, Infinity]; ; step++) {
      const { v } = this;
      const { w, log } = this.times(s, v);
      const size = sum(w);
      if (!(size > 0)) return -Infinity;
      this.v = w.map((it) => Math.max(it / size, FLOOR));
      // The radius lies between the least and the greatest (M v)[i] / v[i] (Collatz and Wielandt).
      const ratios = w.map((it, i) => log + Math.log(Math.max(it, 0) / v[i]));
      const [high, width] = [Math.max(...ratios), Math.max(...ratios) - Math.min(...ratios)];
      const needed = Math.max(RTOL, ROUGHLY * Math.abs(high));
      if (width <= needed) return high - width / 2;
      const remaining = Math.log(needed / width) / Math.log(width / before);
      before = width;
      if (step < 2 || (remaining > 0 && remaining < v.length && step < 3 * v.length)) continue;
      // Otherwise all of M, in units of v. Each run starts from a positive vector, which the solver prefers.
      const columns = range(v.length).map((j) => {
        const more = this.times(s, v.with(j, 2 * v[j]));
        return more.w.map((it, i) => (it * Math.exp(more.log - log) - w[i]) / (size * v[i]));
      });
      return log + Math.log(size * spectralRadius(columns));
    }
  }
}

/** The R0 of some infected compartments, by the secant method in log s. The growth falls and is convex in that. */
export function floquetRoot(
  scenario: Scenario,
  period: number,
  orbit: Vector,
  cases: Vector,
  guess: number,
): number {
  const monodromy = new Monodromy(scenario, period, orbit, cases);
  const growth = (z: number): number => monodromy.growth(guess * Math.exp(z));
  const names = list(pick(scenario.system.compartments, cases));
  let [low, high, z, last, lastGrowth] = [-Infinity, Infinity, 0, NaN, NaN];
  for (let step = 0; Math.abs(z) < FARTHEST && !(Math.abs(z - last) <= TOLERANCE); step++) {
    const now = growth(z);
    if (now === -Infinity) return 0;
    if (now > 0) low = z;
    else high = z;
    const reach = step === 0 ? 0.01 : 1 + Math.abs(z);
    const secant = now === 0 ? z : z - (now * (z - last)) / (now - lastGrowth);
    const [least, most] = [Math.max(low, z - reach), Math.min(high, z + reach)];
    [last, lastGrowth] = [z, now];
    if (secant >= least && secant <= most && step < 30) z = secant;
    else z = high - low < Infinity ? (low + high) / 2 : now > 0 ? most : least;
  }
  if (z <= -FARTHEST) refuse(`The seasonal R0 of ${names} is too small to compute.`);
  if (z >= FARTHEST || !(growth(z + 1) < -NO_GROWTH)) {
    const omitted = omissionOf(scenario.system)?.terms;
    refuse(
      `R0 is not finite: even without new infections, ${names} would not shrink measurably over a season. ` +
        `Add recovery or death, or mark growth as a new infection${omitted ? `: "newInfections" leaves out ${omitted}` : ''}.`,
    );
  }
  return guess * Math.exp(z);
}
