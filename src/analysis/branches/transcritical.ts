// Takes a model to R0 = 1 along its transmission rate, for the bifurcation there.
import { namesIn } from '../../model/expression/tree.js';
import { asValue, asVector } from '../../model/expression/vectors.js';
import { isSchedule } from '../../model/schedule.js';
import { baseOf } from '../../model/strata/axes.js';
import { memoize } from '../../model/system.js';
import { list } from '../../model/wording.js';
import type { Dynamics } from '../dynamics/dynamics.js';
import { attempt, refuse } from '../refusal.js';
import { findDiseaseFree, type DiseaseFree } from '../reproduction/disease-free.js';
import { nextGeneration, type Generation } from '../reproduction/next-generation.js';
import { scalingsOf, type Changes } from '../reproduction/scalings.js';
import type { Transcritical } from '../result.js';
import type { Study } from '../study.js';
import { centreManifold, type Invasion } from './centre-manifold.js';

/** How many transmission rates are tried, and then how many parameters of any kind. */
const MOST_CANDIDATES = 3;
const MOST_ITERATIONS = 30;
/** The accuracy of R0 itself. */
const TOLERANCE = 2e-13;
/** The logarithm of the largest factor on a parameter. */
const REACH = 50;

interface Candidate {
  readonly name: string;
  readonly changes: Changes;
  readonly elasticity: number;
}

/** The parameters in the new infections, each with the number of definitions that it goes through. */
function depthsInInfections({ system, structure }: Dynamics): Map<string, number> {
  return memoize(system, 'parameters of new infections', () => {
    const depths = new Map(namesIn(structure.newInfections ?? []).map(({ name }) => [name, 0]));
    for (const [name, depth] of depths) {
      const own = system.parameters.get(name);
      for (const part of own && !isSchedule(own) ? namesIn(own) : [])
        if (!depths.has(part.name)) depths.set(part.name, depth + 1);
    }
    return depths;
  });
}

/**
 * Those in the new infections that raise R0. The best is one to which R0 is proportional, then one that
 * stands in the rate itself, a single number, and at last the one with the customary name.
 */
function transmissionRates(dynamics: Dynamics, candidates: readonly Candidate[]): Candidate[] {
  const depths = depthsInInfections(dynamics);
  const ranked = candidates.flatMap((candidate) => {
    const { name, changes, elasticity } = candidate;
    const depth = changes.reduce(
      (least, [cell]) => Math.min(least, depths.get(cell) ?? Infinity),
      Infinity,
    );
    const isTable =
      changes[0][0] !== name || typeof dynamics.scenario.values.get(name) !== 'number';
    const rank = [
      Math.round(1e6 * Math.abs(elasticity - 1)),
      depth,
      Number(isTable),
      Number(!/^(beta|β)/i.test(name)),
    ];
    return elasticity > 0 && depth < Infinity ? [{ candidate, rank }] : [];
  });
  ranked.sort((a, b) => a.rank.map((key, k) => key - b.rank[k]).find(Boolean) ?? 0);
  return ranked.map(({ candidate }) => candidate);
}

/** The model with a parameter scaled. Refuses if that moves a disease-free state that is to be `held`. */
function scaledBy(
  study: Study,
  from: Invasion,
  changes: Changes,
  factor: number,
  held: boolean,
): Invasion {
  const parameters = new Map(study.inputs.parameters);
  for (const [cell] of changes) {
    const value = study.scenario.values.get(cell) as number;
    const scale = (entry: number): number => entry * factor;
    parameters.set(
      cell,
      typeof value === 'number' ? scale(value) : asValue(asVector(value).map(scale)),
    );
  }
  const inputs = { ...study.inputs, parameters };
  const dynamics = study.dynamics(study.scenarioWith(parameters));
  const { state, problem } = from.diseaseFree;
  const isKept =
    dynamics.isAtRest(state, problem.laws) &&
    dynamics.scenario.initial.every((x, i) => x === from.dynamics.scenario.initial[i]);
  if (held && !isKept) refuse('The parameter moves the disease-free state.');
  const diseaseFree = held ? from.diseaseFree : findDiseaseFree(dynamics);
  return { dynamics, inputs, diseaseFree, generation: nextGeneration(dynamics, diseaseFree.state) };
}

/**
 * The factor on a parameter at which R0 is 1, by the secant method in the logarithms of both. Its first
 * step follows the elasticity, and so is exact where R0 is a power of the parameter.
 */
function criticalFactor(
  study: Study,
  from: Invasion,
  { changes, elasticity }: Candidate,
  held: boolean,
): { factor: number; invasion: Invasion } | null {
  let [invasion, x, y] = [from, 0, Math.log(from.generation.r0)];
  for (let k = 0, step = -y / elasticity; k < MOST_ITERATIONS; k++) {
    if (Math.abs(y) <= TOLERANCE) return { factor: Math.exp(x), invasion };
    if (!(Math.abs(x + step) < REACH)) break;
    const next = attempt(() => scaledBy(study, from, changes, Math.exp(x + step), held));
    if (!next || next.generation.r0 === 0) {
      step /= 2;
      k += 4;
      continue;
    }
    const reached = Math.log(next.generation.r0);
    [invasion, x, y, step] = [next, x + step, reached, (step * reached) / (y - reached)];
  }
  return null;
}

/** Null where R0 is 0 or no endemic branch starts at R0 = 1. Refuses with any other reason. */
export function transcriticalPoint(
  study: Study,
  dynamics: Dynamics,
  diseaseFree: DiseaseFree,
  generation: Generation,
  elasticities: Record<string, number>,
): Transcritical | null {
  const candidates = scalingsOf(study)
    .map(([name, changes]) => ({ name, changes, elasticity: elasticities[name] }))
    .filter(({ name, elasticity }) => name === baseOf(name) && Math.abs(elasticity) > 1e-9);
  if (candidates.length === 0) return null;
  const from = { dynamics, inputs: study.inputs, diseaseFree, generation };
  const strongest = candidates.toSorted((a, b) => Math.abs(b.elasticity) - Math.abs(a.elasticity));
  const tried = new Set<string>();
  for (const held of [true, false]) {
    const best = held ? transmissionRates(dynamics, candidates) : strongest;
    for (const candidate of best.slice(0, MOST_CANDIDATES)) {
      const { name, changes } = candidate;
      tried.add(name);
      const found = criticalFactor(study, from, candidate, held);
      if (!found) continue;
      const [[first, own]] = changes;
      const scaled =
        typeof study.scenario.values.get(first) !== 'number' ||
        changes.some(([cell, by]) => by !== own || baseOf(cell) !== name);
      const value = found.factor * (scaled ? 1 : own);
      // A matrix that is data changes by shares of what it then is.
      const perUnit = changes.map(
        ([cell, by]) =>
          [
            cell,
            typeof study.scenario.values.get(cell) === 'number'
              ? (by * found.factor) / value
              : 1 / value,
          ] as const,
      );
      const manifold = centreManifold(found.invasion, perUnit);
      return manifold && { parameter: name, value, scaled, ...manifold };
    }
  }
  return refuse(
    `The bifurcation at R0 = 1 is left out, since no value of ${list([...tried])} alone was found that takes R0 to 1. ` +
      'Multiply all the new infections by one parameter to get it.',
  );
}
