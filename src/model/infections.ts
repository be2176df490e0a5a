import { add, multiply } from './expression/build.js';
import { literal, ZERO, type Expr } from './expression/tree.js';
import type { Flow, System } from './system.js';

export function isInfection({ change, infection }: Flow, infected: readonly number[]): boolean {
  const amounts = infected.map((i) => change.get(i) ?? 0);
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
  const gain = ({ change, amounts, rate }: Flow, i: number): Expr => {
    const by = change.get(i) ?? 0;
    return by > 0 ? multiply(amounts?.get(i) ?? literal(by), rate) : ZERO;
  };
  return infected.map((i) =>
    infections.map((flow) => gain(flow, i)).reduce(add, newInfections?.get(i) ?? ZERO),
  );
}

/** How a model says which terms are new infections. */
export const markingAdvice = ({ flows, infected, unbalanced }: System): string =>
  flows && !infected.some((i) => unbalanced.has(i))
    ? 'Mark each flow that makes new cases with "infection: true", and no other.'
    : 'Give the terms that make new cases, and no others, under "newInfections".';
