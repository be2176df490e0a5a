// R0 belongs to the disease-free state. An epidemic may be over before the population gets there.
import { brief } from '../../model/wording.js';
import { sum } from '../../sum.js';
import { largest, zeros, type Vector } from '../algebra/matrix.js';
import { placesOf } from '../algebra/sparse.js';
import type { Dynamics } from '../dynamics/dynamics.js';
import { PERTURBATION } from '../dynamics/linearise.js';
import { courseOf } from '../dynamics/settle.js';
import { ANALYSIS_LIMITS } from '../limits.js';
import { attempt } from '../refusal.js';
import type { DiseaseFree } from './disease-free.js';
import type { Mode } from './modes.js';
import { nextGeneration, slopesOfInfections, type Generation } from './next-generation.js';

/** The factors between two reproduction numbers that are worth a note, and a warning. */
const [APART, FAR] = [1.1, 2];

/** Whether each uninfected compartment is within a share of its value at rest. */
export const isNearRest = (
  { structure }: Dynamics,
  x: Vector,
  rest: Vector,
  share: number,
): boolean => structure.healthy.every((i) => Math.abs(x[i] - rest[i]) <= share * rest[i]);

/** The mean time for which a case stays infected, from the stage where that is longest. */
export const meanDuration = ({ lu, infected }: Generation): number =>
  largest(lu.solveTransposed(infected.map(() => 1)));

/**
 * The least and the greatest (F u)ᵢ / (V u)ᵢ at a state, for the cases u of R0's modes. The reproduction
 * number there lies between them (Collatz and Wielandt), and they take two runs of the rates.
 */
function boundsAt(
  dynamics: Dynamics,
  { F, infected }: Generation,
  modes: readonly Mode[],
  x: Vector,
): number[] {
  const { calculator, scenario, time, size, system } = dynamics;
  const u = zeros(size);
  for (const mode of modes) mode.members.forEach((row, k) => (u[infected[row]] = mode.u[k]));
  const input = x.map((value, i) => value + PERTURBATION * u[i]).concat(u);
  const [gains, parts] = [slopesOfInfections(dynamics), dynamics.partSlopes].map((formulas) =>
    calculator.run(formulas, scenario, time, (it) => it.set(input)).slice(),
  );
  const places = placesOf(system.infected);
  const ratios = infected.flatMap((i, row) => {
    const gain = gains[places[i]!];
    return gain > 0 || F[row].indices.length > 0 ? gain / (gain - parts[i] + parts[size + i]) : [];
  });
  const isSound = ratios.length > 0 && ratios.every((ratio) => ratio >= 0);
  return isSound ? [ratios.reduce((a, b) => Math.min(a, b)), largest(ratios)] : [0, Infinity];
}

/**
 * The reproduction number of the initial state, with its infected returned to the susceptible. Where
 * it tells another story than R0, so do the remarks. Where it does not matter, this may give R0.
 */
export function numberAtStart(
  dynamics: Dynamics,
  { state, start, problem, growth }: DiseaseFree,
  generation: Generation,
  modes: readonly Mode[],
  { notes, warnings }: { notes: string[]; warnings: string[] },
): number {
  const { r0 } = generation;
  if (isNearRest(dynamics, start, state, 1e-3)) return r0;
  const { healthy, isInfected } = dynamics.structure;
  const isApart = (r: number, by: number): boolean => r > by * r0 || r0 > by * r;
  // With births and deaths the start seldom is at rest, and only the side of 1 is worth a warning.
  const isClosed = problem.laws.length > Number(growth !== undefined);
  const misleads = (r: number): boolean => r > 1 !== r0 > 1 || (isClosed && isApart(r, FAR));
  const numberAt = (x: Vector): number => attempt(() => nextGeneration(dynamics, x).r0) ?? r0;
  const misleadsAt = (x: Vector): boolean => {
    const [low, high] = boundsAt(dynamics, generation, modes, x);
    const isDecided =
      misleads(low) === misleads(high) && (!misleads(low) || low > r0 === high > r0);
    return misleads(isDecided ? low : numberAt(x));
  };
  // A large model is spared a second matrix unless that leads to a warning.
  const isLarge = dynamics.size > ANALYSIS_LIMITS.dense;
  if (isLarge && !misleadsAt(start)) return r0;
  const first = numberAt(start);

  const unreturned = Array.from(dynamics.scenario.initial, (x, i) => (isInfected(i) ? 0 : x));
  const hasFewCases = sum(start) - sum(unreturned) <= 0.01 * sum(start);
  // A start below R0 does no harm if it is over before the first cases are.
  const later = (): Vector =>
    courseOf(dynamics, healthy, start, [meanDuration(generation)])?.[0] ?? start;
  const matters =
    misleads(first) &&
    (hasFewCases || misleadsAt(unreturned)) &&
    (first > r0 || misleadsAt(later()));
  if (!matters && !hasFewCases) return r0;
  const remark =
    `At the start the reproduction number is ${brief(first)}, which holds for the first cases. R0 is ` +
    `${brief(r0)}, since it belongs to the disease-free state, which the uninfected reach only later.`;
  if (matters) warnings.unshift(remark);
  else if (isApart(first, APART)) notes.push(remark);
  return first;
}
