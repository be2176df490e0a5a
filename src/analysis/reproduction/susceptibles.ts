// Returns the initial infected to the susceptible compartments that they came from.
import { sum } from '../../sum.js';
import { pick, transpose, type Vector } from '../algebra/matrix.js';
import { activeLaws, conservationLaws, typicalState } from '../dynamics/conservation.js';
import type { Dynamics } from '../dynamics/dynamics.js';

/** The compartments whose members move into a given one. */
type Sources = (target: number) => number[];

function sourcesByFlows({ system }: Dynamics): Sources {
  return (target) =>
    (system.flows ?? []).flatMap(({ change }) =>
      (change.get(target) ?? 0) > 0 ? [...change.keys()].filter((i) => change.get(i)! < 0) : [],
    );
}

/**
 * Equations do not say who moves where. One compartment is taken to feed another if a further member
 * adds no more to the other's gain than to its own loss, and both count alike in every conserved
 * total. That tells progression from shedding.
 */
function sourcesByEquations(dynamics: Dynamics): Sources {
  const { active } = dynamics.structure;
  const x = typicalState(dynamics, active);
  const slopes = transpose(dynamics.jacobian(x, active).value);
  const { loss } = dynamics.balanceSlopes(x, active);
  const laws = activeLaws(dynamics, conservationLaws(dynamics, active, x));
  return (target) =>
    active.filter(
      (i, k) =>
        i !== target &&
        slopes[k][target] > 0 &&
        slopes[k][target] <= loss[i][k] * (1 + 1e-9) &&
        laws.every(({ weights }) => weights[i] === weights[target]),
    );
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
function sourcesOf(target: number, upstream: Sources, infected: Vector): number[] {
  const seen = new Set([target]);
  for (let level = [target]; level.length > 0;) {
    level = [...new Set(level.flatMap(upstream))].filter((i) => !seen.has(i));
    const sources = level.filter((i) => !infected.includes(i));
    if (sources.length > 0) return sources;
    for (const i of level) seen.add(i);
  }
  return [];
}

/**
 * The initial state without infection. Several sources share in proportion to their sizes. What has
 * no source, such as pathogen in water, is removed.
 */
export function uninfectedStart(dynamics: Dynamics): number[] {
  const { infected } = dynamics.system;
  const initial = [...dynamics.scenario.initial];
  const start = [...initial];
  const present = infected.filter((i) => initial[i] !== 0);
  if (present.length === 0) return start;
  const upstream = directSources(dynamics);
  for (const i of present) {
    const sources = sourcesOf(i, upstream, infected);
    const total = sum(pick(initial, sources));
    // Where all are empty, the model's first is the susceptible one, and not the vaccinated.
    const first = Math.min(...sources);
    for (const source of sources) {
      start[source] +=
        initial[i] * (total > 0 ? initial[source] / total : Number(source === first));
    }
    start[i] = 0;
  }
  return start;
}
