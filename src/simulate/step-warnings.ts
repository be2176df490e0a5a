// What a fixed step can miss, under a deterministic or a stochastic method.
import type { Breakpoints } from '../engine/breakpoints.js';
import { appliesToState, type System } from '../model/system.js';
import { brief, quote } from '../model/wording.js';

/** @param other The remedy besides a smaller step. */
export function missedWarnings(breakpoints: Breakpoints, step: number, other: string): string[] {
  const missed = breakpoints.findMissed(step);
  if (missed === undefined) return [];
  const problem = `A change of the rates at t = ${brief(missed)} lasts less than the step ${brief(step)}`;
  return [`${problem}, and may be missed. Lower "step", or ${other}.`];
}

/** For a method whose compartments pass through a value without ever being equal to it. */
export function equalityWarnings(system: System): string[] {
  const event = system.events.find(
    ({ when }) => when && appliesToState(system, when, (op) => op === '=='),
  );
  if (!event) return [];
  const problem = `The event ${quote(event.name)} waits for an equality, which a fixed step can pass over.`;
  return [`${problem} Write >= or <= in its condition.`];
}
