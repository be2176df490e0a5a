// What can happen to one of the first cases, and at what rate.
import { ZERO, type Expr } from '../../model/expression/tree.js';
import { sum } from '../../sum.js';
import { range, zeros, type Vector } from '../algebra/matrix.js';
import { placesOf, toSparse, type SparseVector } from '../algebra/sparse.js';
import type { Dynamics } from '../dynamics/dynamics.js';
import { slopeLimits } from '../dynamics/linearise.js';
import { structureOf } from '../dynamics/structure.js';
import { refuse } from '../refusal.js';
import { ledgerOf } from '../terms/ledger.js';
import { gainsFromOutside, inCells } from '../terms/new-infections.js';
import type { Transition } from './branching.js';

export const NO_PROBABILITY = 'There is no outbreak probability';

/** The transitions at a state without infection. */
export type Transitions = (x: Vector) => Transition[];

function transitionsOfFlows(dynamics: Dynamics, infected: Vector): Transitions {
  const { flows = [], expand } = dynamics.system;
  const formulas = dynamics.compileSlopes('slopes of flows', () =>
    flows.map(({ rate }) => expand(rate)),
  );
  const places = placesOf(infected);
  const relevant = range(flows.length).filter((k) =>
    [...flows[k].change.keys()].some((i) => places[i] !== undefined),
  );
  const [known, rates] = [new Map<number, SparseVector>(), new Float64Array(flows.length)];
  const transitionOf = (k: number, parent: number): Transition => {
    const [{ change, label }, key] = [flows[k], k * infected.length + parent];
    const offspring =
      known.get(key) ??
      toSparse(infected.map((i, type) => (change.get(i) ?? 0) + Number(type === parent)));
    known.set(key, offspring);
    if (!(rates[k] > 0) || !offspring.values.every((count) => Number.isInteger(count) && count > 0))
      refuse(`${NO_PROBABILITY}: ${label} is not an event that happens to one case at a time.`);
    return { parent, rate: rates[k], offspring };
  };
  return (x) =>
    infected.flatMap((j, parent) => {
      slopeLimits(dynamics, formulas, x, [j], rates);
      return relevant.filter((k) => rates[k] !== 0).map((k) => transitionOf(k, parent));
    });
}

/** A gain that is no other case's loss is read as a birth, and the rest as moves and removals. */
function transitionsOfEquations(dynamics: Dynamics, infected: Vector): Transitions {
  const { system } = dynamics.counts;
  const unclear = (name: string): never =>
    refuse(
      `${NO_PROBABILITY}: the equations do not tell what ${name} sheds from where it moves. Write the model with flows.`,
    );
  const { doubts, prints } = ledgerOf(system);
  for (const source of doubts.values()) unclear(prints.written.compartments[source]);
  const formulas = dynamics.compileSlopes('slopes of births and rates', (): Expr[] => {
    const births = inCells(system, gainsFromOutside(system));
    const { equations } = structureOf(system);
    return [...equations.map((_, i) => system.expand(births.get(i) ?? ZERO)), ...equations];
  });
  const cases = (...members: number[]): SparseVector => {
    const counts = zeros(infected.length);
    for (const member of members) counts[member]++;
    return toSparse(counts);
  };
  return (x) =>
    infected.flatMap((j, parent) => {
      const slopes = slopeLimits(dynamics, formulas, x, [j]);
      const births = infected.map((i) => slopes[i]);
      const moves = infected.map((i, k) => slopes[dynamics.size + i] - births[k]);
      const [removal, noise] = [-sum(moves), 1e-12 * (sum(births) - moves[parent])];
      const rates = [removal, ...births, ...moves.with(parent, 0)];
      if (!rates.every((rate) => rate >= -noise)) unclear(dynamics.names([j]));
      return rates.flatMap((rate, k) => {
        if (!(rate > 0)) return [];
        const type = (k - 1) % infected.length;
        const offspring =
          k === 0 ? cases() : k <= infected.length ? cases(parent, type) : cases(type);
        return { parent, rate, offspring };
      });
    });
}

/** Refuses where the model does not tell them. */
export function transitionsOf(dynamics: Dynamics, infected: Vector): Transitions {
  const written = infected.filter((i) => dynamics.system.unbalanced.has(i));
  if (written.length === 0) return transitionsOfFlows(dynamics, infected);
  if (written.length === infected.length) return transitionsOfEquations(dynamics, infected);
  return refuse(
    `${NO_PROBABILITY}: the equation of ${dynamics.names(written)} does not tell which transitions there are. Write it with flows.`,
  );
}
