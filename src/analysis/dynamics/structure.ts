// What analysis reads from a model's expressions, whatever the parameters' values.
import { add, multiply } from '../../model/expression/build.js';
import { literal, namesIn, ZERO, type Expr } from '../../model/expression/tree.js';
import type { Flow, System } from '../../model/system.js';
import { range } from '../algebra/matrix.js';

export interface Structure {
  /** The derivatives, with definitions expanded. */
  readonly equations: readonly Expr[];
  /** Every name in the equations. */
  readonly used: ReadonlySet<string>;
  /** The uninfected compartments on which no rate depends, such as a count of cases. */
  readonly counters: readonly number[];
  /** The other compartments. */
  readonly active: readonly number[];
  /** The active compartments that are not infected. */
  readonly healthy: readonly number[];
  /** The rate of new infections in each infected compartment, if the model tells. */
  readonly newInfections?: readonly Expr[];
}

const structures = new WeakMap<System, Structure>();

export function isInfection({ change, infection }: Flow, infected: readonly number[]): boolean {
  const amounts = infected.map((i) => change.get(i) ?? 0);
  return amounts.some((by) => by > 0) && (infection ?? amounts.every((by) => by >= 0));
}

function readNewInfections({ flows, infected, newInfections }: System): Expr[] | undefined {
  if (!flows) return newInfections && infected.map((i) => newInfections.get(i) ?? ZERO);
  const infections = flows.filter((flow) => isInfection(flow, infected));
  if (infections.length === 0) return undefined;
  return infected.map((i) =>
    infections
      .map(({ change, rate }) => multiply(literal(Math.max(0, change.get(i) ?? 0)), rate))
      .reduce(add),
  );
}

function readStructure(system: System): Structure {
  const { compartments, infected, expand } = system;
  const equations = system.equations.map(expand);
  const used = new Set(namesIn(...equations).map(({ name }) => name));
  const isActive = (i: number): boolean => used.has(compartments[i]) || infected.includes(i);
  const all = range(compartments.length);
  return {
    equations,
    used,
    counters: all.filter((i) => !isActive(i)),
    active: all.filter(isActive),
    healthy: all.filter((i) => isActive(i) && !infected.includes(i)),
    newInfections: readNewInfections(system)?.map(expand),
  };
}

export function structureOf(system: System): Structure {
  let structure = structures.get(system);
  if (!structure) structures.set(system, (structure = readStructure(system)));
  return structure;
}
