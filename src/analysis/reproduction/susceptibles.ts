// Returns the initial infected to the susceptible compartments that they came from.
import { sum } from '../../sum.js';
import { dot, pick, type Vector } from '../algebra/matrix.js';
import type { Dynamics } from '../dynamics/dynamics.js';
import { sourcesOf } from '../terms/moves.js';

/** The nearest uninfected compartments upstream of an infected one. One that only counts has none. */
function susceptiblesOf({ counts, structure }: Dynamics, target: number): number[] {
  if (!structure.used.has(counts.system.compartments[target])) return [];
  const [upstream, seen] = [sourcesOf(counts.system), new Set([target])];
  for (let level = [target]; level.length > 0;) {
    level = [...new Set(level.flatMap((i) => upstream[i]))].filter((i) => !seen.has(i));
    const sources = level.filter((i) => !structure.isInfected(i));
    if (sources.length > 0) return sources;
    for (const i of level) seen.add(i);
  }
  return [];
}

/** Where the initial cases of one compartment are returned to. */
interface Return {
  readonly from: number;
  readonly sources: Vector;
  readonly shares: Vector;
  /** The size of the sources together. */
  readonly total: number;
}

/** Several sources share in proportion to their sizes. Pathogen in water, say, has none. */
export function returnsOf(dynamics: Dynamics, infected: Vector): Return[] {
  const { initial } = dynamics.scenario;
  return infected.map((from) => {
    const sources = susceptiblesOf(dynamics, from);
    const total = sum(sources.map((i) => initial[i]));
    // Where all are empty, the model's first is the susceptible one, and not the vaccinated.
    const first = Math.min(...sources);
    const shares = sources.map((i) => (total > 0 ? initial[i] / total : Number(i === first)));
    return { from, sources, shares, total };
  });
}

/** The initial state without infection. What has no source is removed. */
export function uninfectedStart(dynamics: Dynamics): number[] {
  const { initial } = dynamics.scenario;
  const start = [...initial];
  const present = dynamics.system.infected.filter((i) => initial[i] !== 0);
  for (const { from, sources, shares } of returnsOf(dynamics, present)) {
    sources.forEach((i, k) => (start[i] += initial[from] * shares[k]));
    start[from] = 0;
  }
  return start;
}

/** The slopes of a quantity in the initial values, given its `slopes` in the uninfected start. */
export function slopesInInitial(dynamics: Dynamics, slopes: Vector): number[] {
  const [{ system, scenario }, result] = [dynamics, slopes.slice()];
  const computed = system.infected.filter(
    (i) => scenario.initial[i] !== 0 || system.initial[i].op !== 'number',
  );
  for (const { from, sources, shares, total } of returnsOf(dynamics, computed)) {
    const mean = (result[from] = dot(shares, pick(slopes, sources)));
    if (total > 0)
      for (const i of sources) result[i] += (scenario.initial[from] / total) * (slopes[i] - mean);
  }
  const { population, counts } = dynamics;
  if (!population) return result;
  // The start is x / N, and the initial values are x.
  const [size, mean] = [
    sum(pick([...counts.initial], population.members)),
    dot(result, [...scenario.initial]),
  ];
  for (const i of population.members) result[i] -= mean;
  return result.map((slope) => slope / size);
}
