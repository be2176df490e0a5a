import { add, multiply } from './expression/build.js';
import { literal, ZERO, type Expr } from './expression/tree.js';
import type { Flow, System } from './system.js';

const sets = new WeakMap<readonly number[], ReadonlySet<number>>();

export function isInfection({ change, infection }: Flow, infected: readonly number[]): boolean {
  const members = sets.get(infected) ?? new Set(infected);
  sets.set(infected, members);
  const amounts = [...change].flatMap(([i, by]) => (members.has(i) ? by : []));
  return amounts.some((by) => by > 0) && (infection ?? amounts.every((by) => by >= 0));
}

/** The rate of new infections in each infected compartment, if the model tells. */
export function newInfectionsOf({
  flows = [],
  infected,
  newInfections,
}: System): Expr[] | undefined {
  const infections = flows.filter((flow) => isInfection(flow, infected));
  if (infections.length === 0 && !newInfections) return undefined;
  const gains = new Map(newInfections);
  for (const { change, amounts, rate } of infections) {
    for (const [i, by] of change)
      if (by > 0)
        gains.set(i, add(gains.get(i) ?? ZERO, multiply(amounts?.get(i) ?? literal(by), rate)));
  }
  return infected.map((i) => gains.get(i) ?? ZERO);
}

/** How a model says which terms are new infections. */
export const markingAdvice = ({ flows, infected, unbalanced }: System): string =>
  flows && !infected.some((i) => unbalanced.has(i))
    ? 'Mark each flow that makes new cases with "infection: true", and no other.'
    : 'Give the terms that make new cases, and no others, under "newInfections".';
