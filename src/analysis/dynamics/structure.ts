// What analysis reads from a model's expressions, whatever the parameters' values.
import { namesIn, type Expr } from '../../model/expression/tree.js';
import type { System } from '../../model/system.js';
import { range } from '../algebra/matrix.js';
import { findNewInfections } from '../terms/new-infections.js';

export interface Structure {
  /** The derivatives, with definitions expanded. */
  readonly equations: readonly Expr[];
  /** Every name in the equations. */
  readonly used: ReadonlySet<string>;
  readonly isInfected: (compartment: number) => boolean;
  readonly isActive: (compartment: number) => boolean;
  /** The uninfected compartments on which no rate depends, such as a count of cases. */
  readonly counters: readonly number[];
  /** The other compartments. */
  readonly active: readonly number[];
  /** The active compartments that are not infected. */
  readonly healthy: readonly number[];
  /** The rate of new infections in each infected compartment: as marked, or else as found. */
  readonly newInfections?: readonly Expr[];
}

const structures = new WeakMap<System, Structure>();

function readStructure(system: System, counts: System): Structure {
  const { compartments, infected, expand } = system;
  const equations = system.equations.map(expand);
  const used = new Set(namesIn(equations).map(({ name }) => name));
  const cases = new Set(infected);
  const isActive = (i: number): boolean => used.has(compartments[i]) || cases.has(i);
  const all = range(compartments.length);
  return {
    equations,
    used,
    isInfected: (i) => cases.has(i),
    isActive,
    counters: all.filter((i) => !isActive(i)),
    active: all.filter(isActive),
    healthy: all.filter((i) => isActive(i) && !cases.has(i)),
    newInfections: findNewInfections(counts)?.map(expand),
  };
}

/** @param counts For a system of shares, at its first use: the model whose terms it has. */
export function structureOf(system: System, counts = system): Structure {
  let structure = structures.get(system);
  if (!structure) structures.set(system, (structure = readStructure(system, counts)));
  return structure;
}
