// What a fixed step can miss, under a deterministic or a stochastic method.
import type { Breakpoints } from '../engine/breakpoints.js';
import { fold, type Expr } from '../model/expression/tree.js';
import type { System } from '../model/system.js';
import { brief, quote } from '../model/wording.js';

/** @param other The remedy besides a smaller step. */
export function missedWarnings(breakpoints: Breakpoints, step: number, other: string): string[] {
  const missed = breakpoints.findMissed(step);
  if (missed === undefined) return [];
  const problem = `A change of the rates at t = ${brief(missed)} lasts less than the step ${brief(step)}`;
  return [`${problem}, and may be missed. Lower "step", or ${other}.`];
}

/** For a method whose compartments pass through a value without ever being equal to it. */
export function equalityWarnings({ events, compartments, expand }: System): string[] {
  const event = events.find(({ when }) => {
    let isEquality = false;
    const hasState = (node: Expr, args: boolean[]): boolean => {
      isEquality ||= node.op === '==' && args.includes(true);
      return node.op === 'name' ? compartments.includes(node.name) : args.includes(true);
    };
    return when && fold(expand(when), hasState) && isEquality;
  });
  if (!event) return [];
  const problem = `The event ${quote(event.name)} waits for an equality, which a fixed step can pass over.`;
  return [`${problem} Write >= or <= in its condition.`];
}
