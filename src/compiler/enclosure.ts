// Compiles what `Enclosure` in assembly/run/enclosure.ts asks of a model's curves.
import { bounds, type Range } from '../model/expression/bounds.js';
import { slopeIn } from '../model/expression/differentiate.js';
import {
  apply,
  literal,
  symbol,
  ZERO,
  type Expr,
  type Operation,
} from '../model/expression/tree.js';
import { padded, type Layout } from './graph.js';
import { compileRoutine, type Program } from './program.js';
import type { TimeDependence } from './time-dependence.js';

/** A function is steep where its greatest slope is more than this multiple of its mean slope. */
const STEEP = literal(6);
/** It may be so unseen while it changes by less than this share of its size, or by next to nothing. */
const LEVEL = literal(1e-13);
const NEGLIGIBLE = literal(1e-60);

const size = ([low, high]: Range): Expr => apply('max', apply('abs', low), apply('abs', high));
const width = ([low, high]: Range): Expr => apply('-', high, low);
export const any = (conditions: readonly Expr[]): Expr =>
  conditions.reduce((a, b) => apply('max', a, b), ZERO);

/** Whether a whole number, with this range, may change. */
export const mayChange = ([low, high]: Range): Expr => apply('>', high, low);

/**
 * Sums and products of curves that a step resolves are resolved too, so a pulse can hide only in a
 * function that the step does not, whichever that is. Loose bounds cost little here, since the widths
 * of its arguments still shrink with the step.
 */
function isSteep(curve: Operation, bound: (expr: Expr) => Range): Expr {
  const own = bound(curve);
  const changes = curve.args.flatMap((arg, i) => {
    const [low, high] = bound(arg);
    const isNumerator = curve.op === '/' && i === 0;
    if (low === high || isNumerator) return [];
    const reach = width([low, high]);
    return apply('if', reach, apply('*', size(bound(slopeIn(curve, i))), reach), ZERO);
  });
  const steepest = changes.reduce<Expr>((a, b) => apply('+', a, b), ZERO);
  const least = apply(
    'max',
    apply('*', LEVEL, apply('min', size(own), literal(1e300))),
    NEGLIGIBLE,
  );
  const isGentle = apply('<', steepest, apply('*', STEEP, width(own)));
  return apply('if', isGentle, ZERO, apply('>', width(own), least));
}

export interface EnclosurePrograms {
  /** Gives the clocks: the time and each schedule. */
  readonly clocks: Program;
  /** From the state and the clocks at both ends of an interval: may it hold a switch, and may it be steep? */
  readonly doubts: Program;
}

export function compileEnclosure(dependence: TimeDependence, layout: Layout): EnclosurePrograms {
  const [state, clocks] = [[...layout.variables.keys()], ['t', ...dependence.schedules]];
  const [offset, side] = [padded(state.length), padded(state.length) + padded(clocks.length)];
  const variables = new Map<string, number>();
  // An interval holds no time of a schedule, so each clock is monotone over it.
  const rangeAt = (name: string, place: number): [string, Range] => {
    const [first, last] = [symbol(name === 't' ? 'first t' : name), symbol(`last ${name}`)];
    variables.set(first.name, place).set(last.name, side + place);
    return [name, [apply('min', first, last), apply('max', first, last)]];
  };
  const ranges = new Map([
    ...state.map(rangeAt),
    ...clocks.map((name, i) => rangeAt(name, offset + i)),
  ]);
  const done = new Map<Expr, Range>();
  const bound = (expr: Expr): Range => bounds([expr], ranges, done)[0];
  const outputs = [
    any(dependence.curvedSwitches.map(bound).map(mayChange)),
    any(dependence.curves.map((curve) => isSteep(curve, bound))),
  ];
  return {
    clocks: compileRoutine(clocks.map(symbol), layout),
    doubts: compileRoutine(outputs, { ...layout, variables }),
  };
}
