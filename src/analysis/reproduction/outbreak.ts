// The chance of a major outbreak, while the uninfected go from their start to the disease-free state.
import { brief } from '../../model/wording.js';
import { sum } from '../../sum.js';
import { pick, range, type Vector } from '../algebra/matrix.js';
import { toSparse, type SparseVector } from '../algebra/sparse.js';
import type { Dynamics } from '../dynamics/dynamics.js';
import { courseOf, horizonOf } from '../dynamics/settle.js';
import { refuse } from '../refusal.js';
import { anySurvives, growthRate, survival, type Transition } from './branching.js';
import type { DiseaseFree } from './disease-free.js';
import type { Generation } from './next-generation.js';
import { isNearRest, meanDuration } from './start.js';
import { NO_PROBABILITY, transitionsOf, type Transitions } from './transitions.js';

/** Logs of the factors by which the cases rise: in no outbreak, in a major one, and where it is decided. */
const [MINOR, MAJOR, DECIDED] = [3, 100, 1e4].map(Math.log);
/** The log of the mean number of cases at which they have died out. */
const EXTINCT = -20;
/** Steps in the log of the time. A rough one shows whether many cases make an outbreak certain. */
const [FINE, ROUGH] = [0.1, 0.7];
const MANY_CASES = 100;
/** A population that changes the chance by less than this counts as at rest. */
const NEGLIGIBLE = 0.005;

/** The chance that a case is left when their mean has risen most, and the log of that rise. */
function chanceOnCourse(
  states: readonly Vector[],
  transitionsAt: Transitions,
  cases: SparseVector,
  types: number,
  times: Vector,
): { chance: number; rise: number } {
  const steps: Transition[][] = [];
  let [mean, trough, rise, end, last] = [0, 0, 0, 0, 0];
  for (let k = 0; k < times.length && rise < DECIDED; k++) {
    const rate = growthRate((steps[k] = transitionsAt(states[k])), types, cases.indices);
    if (k > 0) mean += ((rate + last) / 2) * (times[k] - times[k - 1]);
    [last, trough] = [rate, Math.min(trough, mean)];
    if (mean + Math.log(sum(cases.values)) < EXTINCT) break;
    if (mean - trough > rise) [rise, end] = [mean - trough, k];
  }
  const [fine, rough] = [1, 2].map((stride) => {
    let p = range(types).map(() => 1);
    for (let k = end - (end % 2 || 2); k >= 0; k -= 2) {
      const until = Math.min(end, k + 2);
      const isHalved = stride === 1 && until > k + 1;
      if (isHalved) p = survival(steps[k + 1], p, times[until] - times[k + 1], 1e-5);
      p = survival(steps[k], p, times[isHalved ? k + 1 : until] - times[k], 1e-5);
    }
    return p;
  });
  // Richardson's extrapolation, in the log so that a small chance stays positive.
  const p = fine.map((chance, i) => Math.min(1, rough[i] > 0 ? chance ** 2 / rough[i] : chance));
  return { chance: rise < MINOR ? 0 : anySurvives(p, cases), rise };
}

/** The chance that the initial infected start a major outbreak. */
export function outbreakProbability(
  dynamics: Dynamics,
  { state, start }: DiseaseFree,
  generation: Generation,
  atStart: number,
  notes: string[],
): number {
  const { infected, r0 } = generation;
  if (Math.max(r0, atStart) <= 1) return 0;
  const counts = pick([...dynamics.counts.initial], infected);
  const partial = infected.filter((_, k) => !Number.isInteger(counts[k]) || counts[k] < 0);
  if (partial.length > 0) {
    refuse(
      `${NO_PROBABILITY}: it needs a count of cases, but the initial ${dynamics.names(partial)} is not a whole number.`,
    );
  }
  const [transitionsAt, cases] = [transitionsOf(dynamics, infected), toSparse(counts)];
  const heldAt = (x: Vector): number => anySurvives(survival(transitionsAt(x), counts), cases);
  const atRest = r0 > 1 ? heldAt(state) : 0;
  if (cases.indices.length === 0 || isNearRest(dynamics, start, state, NEGLIGIBLE)) return atRest;
  if (Math.min(r0, atStart) > 1 && Math.abs(heldAt(start) - atRest) < NEGLIGIBLE) return atRest;

  const { healthy } = dynamics.structure;
  const unit = meanDuration(generation) / 2;
  const follow = (step: number): ReturnType<typeof chanceOnCourse> => {
    const count = Math.ceil(Math.log1p(horizonOf(dynamics, healthy, start) / unit) / step);
    const times = range(count + 1).map((k) => unit * Math.expm1(k * step));
    const states =
      courseOf(dynamics, healthy, start, times) ??
      refuse(`${NO_PROBABILITY}: the uninfected could not be followed from their initial state.`);
    return chanceOnCourse(states, transitionsAt, cases, infected.length, times);
  };
  const first = sum(counts) >= MANY_CASES && atRest === 1 ? follow(ROUGH) : undefined;
  const { chance, rise } = first?.chance === 1 && first.rise >= MAJOR ? first : follow(FINE);
  if (Math.abs(chance - atRest) < NEGLIGIBLE) return atRest;
  if (rise >= MINOR && rise < MAJOR) {
    refuse(
      `${NO_PROBABILITY}: the cases rise only about ${Math.round(Math.exp(rise))}-fold before the ` +
        'population stops them, so it depends on what counts as major. Run an ensemble for their sizes.',
    );
  }
  notes.push(
    'The outbreak probability follows the uninfected from their initial state. At the disease-free ' +
      `state it would be ${brief(atRest)}.`,
  );
  return chance;
}
