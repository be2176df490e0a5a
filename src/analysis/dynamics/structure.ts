// What analysis reads from a model's expressions, whatever the parameters' values.
import { namesIn, type Expr } from '../../model/expression/tree.js';
import { newInfectionsOf } from '../../model/infections.js';
import type { System } from '../../model/system.js';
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

function readStructure(system: System): Structure {
  const { compartments, infected, expand } = system;
  const equations = system.equations.map(expand);
  const used = new Set(namesIn(equations).map(({ name }) => name));
  const isActive = (i: number): boolean => used.has(compartments[i]) || infected.includes(i);
  const all = range(compartments.length);
  return {
    equations,
    used,
    counters: all.filter((i) => !isActive(i)),
    active: all.filter(isActive),
    healthy: all.filter((i) => isActive(i) && !infected.includes(i)),
    newInfections: newInfectionsOf(system)?.map(expand),
  };
}

export function structureOf(system: System): Structure {
  let structure = structures.get(system);
  if (!structure) structures.set(system, (structure = readStructure(system)));
  return structure;
}
