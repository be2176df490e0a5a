// Compiles what `Lookout` in assembly/run/lookout.ts asks of a model's curves in time.
import {
  apply,
  literal,
  substitute,
  symbol,
  ZERO,
  type Expr,
  type Operation,
} from '../model/expression/tree.js';
import type { TimeDependence } from '../model/time-dependence.js';
import { bounds, type Range } from './bounds.js';
import type { Layout } from './graph.js';
import { compileRoutine, type Program } from './program.js';

/** A curve hides nothing while it stays within this multiple of its size at the ends of a step. */
const HEADROOM = literal(4);
/** The bounds of a sum of curves are loose by a share of its terms, even where these cancel. */
const LOOSENESS = literal(0.25);

const size = (...values: Expr[]): Expr =>
  values.map<Expr>((value) => apply('abs', value)).reduce((a, b) => apply('max', a, b));
const any = (conditions: Expr[]): Expr => conditions.reduce((a, b) => apply('max', a, b), ZERO);

export interface LookoutPrograms {
  /** Gives the clocks: the time and each schedule. */
  readonly clocks: Program;
  /** From the clocks at both ends of an interval: may it hold a switch, and may it hide a pulse? */
  readonly doubts: Program;
}

export function compileLookout(dependence: TimeDependence, layout: Layout): LookoutPrograms {
  const names = ['t', ...dependence.schedules];
  const width = names.length + (names.length % 2);
  const variables = new Map<string, number>();
  const [start, end] = [0, 1].map((side) => {
    const symbols = new Map(names.map((name) => [name, symbol(`${side} ${name}`)]));
    [...symbols.values()].forEach(({ name }, i) => variables.set(name, side * width + i));
    const done = new Map<Expr, Expr>();
    return (expr: Expr): Expr => substitute(expr, (name) => symbols.get(name), done);
  });
  // An interval holds no time of a schedule, so each clock is monotone over it.
  const ranges = new Map(
    names.map((name): [string, Range] => {
      const ends = [start(symbol(name)), end(symbol(name))];
      return [name, [apply('min', ...ends), apply('max', ...ends)]];
    }),
  );
  const allowance = (curve: Operation): Expr => {
    const own = apply('*', HEADROOM, size(start(curve), end(curve)));
    if (curve.op !== '+' && curve.op !== '-') return own;
    return apply('+', own, apply('*', LOOSENESS, size(...curve.args.map(start))));
  };
  const { curvedSwitches, pulses } = dependence;
  const outputs = [
    any(bounds(curvedSwitches, ranges).map(([low, high]) => apply('>', high, low))),
    any(bounds(pulses, ranges).map((range, i) => apply('>', size(...range), allowance(pulses[i])))),
  ];
  return {
    clocks: compileRoutine(names.map(symbol), layout),
    doubts: compileRoutine(outputs, { ...layout, variables }),
  };
}
