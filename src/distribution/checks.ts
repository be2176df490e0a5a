import { EpifracError } from '../errors.js';
import type { Scenario } from '../model/scenario.js';
import type { Flow, System } from '../model/system.js';

export function checkOrderOne(orders: readonly number[], what: string): void {
  const lowest = orders.reduce((a, b) => Math.min(a, b));
  if (lowest < 1)
    throw new EpifracError(
      'unsupported',
      `${what} needs order 1, but the order is ${lowest}. Set "order" to 1.`,
    );
}

export function requireFlows(system: System, what: string): readonly Flow[] {
  if (system.flows) return system.flows;
  throw new EpifracError(
    'unsupported',
    `${what} needs a model with flows. Write its equations as "flows".`,
  );
}

export function checkWholeCounts({ system, initial }: Scenario, what: string): void {
  const i = initial.findIndex((count) => !Number.isSafeInteger(count));
  if (i >= 0)
    throw new EpifracError(
      'unsupported',
      `${what} needs whole numbers, but ${system.compartments[i]} starts at ${initial[i]}. Give counts in "initial".`,
    );
  const flow = system.flows?.find(({ change }) => ![...change.values()].every(Number.isInteger));
  if (flow)
    throw new EpifracError(
      'unsupported',
      `${what} needs whole numbers, but ${flow.label} moves a fraction. Change its amounts.`,
    );
}
