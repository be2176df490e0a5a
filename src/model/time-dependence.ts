// Finds where expressions can jump or bend as time passes.
import { apply, COMPARISONS, fold, ZERO, type Expr, type Operation } from './expression/tree.js';

/** How an expression varies between its breakpoints. A later kind includes the earlier ones. */
const enum Shape {
  Constant,
  Flat,
  Linear,
  Curved,
  State,
}

export interface TimeDependence {
  /** Whether anything depends on the time at all. */
  readonly varies: boolean;
  /** The schedules that are used. */
  readonly schedules: readonly string[];
  /** Whole-numbered expressions of the time alone, which change where a rate jumps or bends. */
  readonly switches: readonly Expr[];
  /** The switches whose argument is other than piecewise linear, so that they can change back. */
  readonly curvedSwitches: readonly Expr[];
  /** The curves of the time alone that can rise from next to nothing, and fall again. */
  readonly pulses: readonly Operation[];
  /** Whether anything is a curve in time, such as a season or a smooth pulse. */
  readonly curved: boolean;
}

function switchOf({ op, args: [a, b] }: Operation): Expr | undefined {
  if (op === 'min' || op === 'max' || COMPARISONS.includes(op)) return apply('<', a, b);
  if (op === 'abs') return apply('<', a, ZERO);
  if (op === 'floor') return apply('floor', a);
  return op === 'mod' ? apply('floor', apply('/', a, b)) : undefined;
}

function shapeOf({ op }: Operation, args: readonly Shape[]): Shape {
  const widest: Shape = Math.max(...args);
  if (widest <= Shape.Flat || widest === Shape.State) return widest;
  if (op === 'floor' || COMPARISONS.includes(op)) return Shape.Flat;
  if (op === '*') return Math.min(...args) <= Shape.Flat ? widest : Shape.Curved;
  if (op === '/' || op === 'mod') return args[1] <= Shape.Flat ? widest : Shape.Curved;
  return ['+', '-', 'neg', 'abs', 'min', 'max', 'if'].includes(op) ? widest : Shape.Curved;
}

/** A pulse is a bell, such as exp(−t²), or a rise and a fall that are joined. */
function canPulse({ op }: Operation, args: readonly Shape[]): boolean {
  if (op === 'exp' || op === '/' || op === '^') return true;
  return ['+', '-', '*'].includes(op) && Math.min(...args) >= Shape.Linear;
}

/** Analyses expanded expressions, given which names are compartments and which are schedules. */
export function timeDependence(
  exprs: readonly Expr[],
  isState: (name: string) => boolean,
  isScheduled: (name: string) => boolean,
): TimeDependence {
  const schedules = new Set<string>();
  const switches: Expr[] = [];
  const curvedSwitches: Expr[] = [];
  const pulses: Operation[] = [];
  const found = { varies: false, curved: false };
  const visit = (node: Expr, args: Shape[]): Shape => {
    if (node.op === 'number') return Shape.Constant;
    if (node.op === 'name') {
      if (isScheduled(node.name)) schedules.add(node.name);
      else if (node.name !== 't') return isState(node.name) ? Shape.State : Shape.Constant;
      found.varies = true;
      return Shape.Linear;
    }
    const widest: Shape = Math.max(...args);
    const shape = shapeOf(node, args);
    const change = widest === Shape.Linear || widest === Shape.Curved ? switchOf(node) : undefined;
    if (change) switches.push(change);
    if (change && (widest === Shape.Curved || shape === Shape.Curved)) curvedSwitches.push(change);
    if (shape === Shape.Curved && canPulse(node, args)) pulses.push(node);
    if (shape === Shape.Curved) found.curved = true;
    return shape;
  };
  const done = new Map<Expr, Shape>();
  for (const expr of exprs) fold(expr, visit, done);
  return { ...found, schedules: [...schedules], switches, curvedSwitches, pulses };
}
