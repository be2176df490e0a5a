// Returns the initial infected to the susceptible compartments that they came from.
import { memoize } from '../../model/system.js';
import { sum } from '../../sum.js';
import { dot, pick, type Vector } from '../algebra/matrix.js';
import { placesOf } from '../algebra/sparse.js';
import { activeLaws, conservedTotals, typicalState } from '../dynamics/conservation.js';
import type { Dynamics } from '../dynamics/dynamics.js';
import type { Structure } from '../dynamics/structure.js';

/** The compartments whose members move into a given one. */
type Sources = (target: number) => number[];

function sourcesByFlows({ system }: Dynamics): Sources {
  const sources = memoize(system, 'sources', () => {
    const lists = system.compartments.map((): number[] => []);
    for (const { change } of system.flows ?? []) {
      const losers = [...change.keys()].filter((i) => change.get(i)! < 0);
      change.forEach((by, i) => by > 0 && lists[i].push(...losers));
    }
    return lists;
  });
  return (target) => sources[target];
}

/**
 * Equations do not say who moves where. One compartment is taken to feed another if a further member
 * adds no more to the other's gain than to its own loss, and both count alike in every conserved
 * total. That tells progression from shedding.
 */
function sourcesByEquations(dynamics: Dynamics): Sources {
  const { active } = dynamics.structure;
  const x = typicalState(dynamics, active);
  const [slopes, places] = [dynamics.sparseJacobian(x, active, active), placesOf(active)];
  // A slope's loss is half of what its gross size has beyond its net value.
  const losses = slopes.map(({ indices, values, gross }, k) => {
    const own = indices.indexOf(k);
    return own < 0 ? 0 : (gross[own] - values[own]) / 2;
  });
  const weights = x.map(() => '');
  activeLaws(dynamics, conservedTotals(dynamics, active, x)).forEach(({ terms }, law) =>
    terms.indices.forEach((i, k) => (weights[i] += ` ${law}:${terms.values[k]}`)),
  );
  return (target) => {
    const { indices, values } = slopes[places[target] as number];
    const feeders = indices.filter((j, k) => values[k] > 0 && values[k] <= losses[j] * (1 + 1e-9));
    return pick(active, feeders).filter((i) => i !== target && weights[i] === weights[target]);
  };
}

/** The flows tell of a move between two of their compartments, and the slopes of any other. */
function directSources(dynamics: Dynamics): Sources {
  const { unbalanced } = dynamics.system;
  const byFlows = sourcesByFlows(dynamics);
  if (unbalanced.size === 0) return byFlows;
  const byEquations = sourcesByEquations(dynamics);
  return (target) => [
    ...byFlows(target),
    ...byEquations(target).filter((i) => unbalanced.has(i) || unbalanced.has(target)),
  ];
}

/** The nearest uninfected compartments upstream of an infected one. */
function sourcesOf(target: number, upstream: Sources, { isInfected }: Structure): number[] {
  const seen = new Set([target]);
  for (let level = [target]; level.length > 0;) {
    level = [...new Set(level.flatMap(upstream))].filter((i) => !seen.has(i));
    const sources = level.filter((i) => !isInfected(i));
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

const known = new WeakMap<Dynamics, Sources>();

/** Several sources share in proportion to their sizes. Pathogen in water, say, has none. */
function returnsOf(dynamics: Dynamics, infected: Vector): Return[] {
  if (infected.length === 0) return [];
  const { initial } = dynamics.scenario;
  const upstream = known.get(dynamics) ?? directSources(dynamics);
  known.set(dynamics, upstream);
  return infected.map((from) => {
    const sources = sourcesOf(from, upstream, dynamics.structure);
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
  return result;
}
