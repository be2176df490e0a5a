// Finds where expressions can jump, bend or turn steeply as time passes.
import { OPERATORS, type Row, type Switch } from '../model/expression/operators.js';
import { apply, fold, ZERO, type Expr, type Operation } from '../model/expression/tree.js';
import type { Layout } from './graph.js';

/** How an expression varies in time between its breakpoints. A later kind includes the earlier ones. */
const enum Shape {
  Constant,
  Flat,
  Linear,
  Curved,
}

interface Dependence {
  readonly shape: Shape;
  readonly hasState: boolean;
}

/** A power up to this is too gentle to hide anything. */
const GENTLE_POWER = 6;

export interface TimeDependence {
  /** Whether anything depends on the time at all. */
  readonly varies: boolean;
  /** The schedules that are used. */
  readonly schedules: readonly string[];
  /** Whole-numbered expressions, which change with the time where a rate jumps or bends. */
  readonly switches: readonly Expr[];
  /** The switches whose argument is other than piecewise linear, so that they can change back. */
  readonly curvedSwitches: readonly Expr[];
  /** Whether anything is a curve in time, such as a season or a smooth pulse. */
  readonly curved: boolean;
  /** The operations that can be far steeper than their arguments. Every smooth pulse is made by some. */
  readonly curves: readonly Operation[];
  /** Whether one of them can be so through the state. */
  readonly followsState: boolean;
}

/** A whole number that tells on which side of a switch its arguments are. */
export function sideOf({ position, whole }: Switch, args: readonly Expr[]): Expr {
  return whole ? apply('floor', position(...args)) : apply('<', position(...args), ZERO);
}

/** Whether an operation is a curve, even where its arguments, of these shapes, are straight. */
function bends({ linear, derivative }: Row, shapes: readonly Shape[]): boolean {
  const moving = shapes.map((shape) => shape >= Shape.Linear);
  if (!derivative || linear === 'all') return false;
  return linear === 'each' ? !moving.includes(false) : moving.includes(true, linear ? 1 : 0);
}

const isGentle = ({ op, args: [, b] }: Operation): boolean =>
  op === '*' || (op === '^' && b.op === 'number' && b.value >= 0 && b.value <= GENTLE_POWER);

/**
 * Analyses expanded expressions.
 * @param stateIsFixed Whether a switch on both the time and the state counts too, as between the
 *   jumps of a Markov chain.
 */
export function timeDependence(
  exprs: readonly Expr[],
  { variables, scheduled }: Layout,
  stateIsFixed: boolean,
): TimeDependence {
  const schedules = new Set<string>();
  const [switches, curvedSwitches, curves]: [Expr[], Expr[], Operation[]] = [[], [], []];
  const found = { varies: false, curved: false, followsState: false };
  const visit = (node: Expr, args: Dependence[]): Dependence => {
    if (node.op === 'number') return { shape: Shape.Constant, hasState: false };
    if (node.op === 'name') {
      if (scheduled.has(node.name)) schedules.add(node.name);
      const isClock = node.name === 't' || scheduled.has(node.name);
      found.varies ||= isClock;
      return { shape: isClock ? Shape.Linear : Shape.Constant, hasState: variables.has(node.name) };
    }
    const row = OPERATORS[node.op];
    const shapes = args.map(({ shape }) => shape);
    const hasState = args.some((arg) => arg.hasState);
    const isCurve = bends(row, shapes);
    const widest: Shape = isCurve ? Shape.Curved : Math.max(...shapes);
    if (row.switch && widest >= Shape.Linear && (stateIsFixed || !hasState)) {
      const change = sideOf(row.switch, node.args);
      switches.push(change);
      if (widest === Shape.Curved) curvedSwitches.push(change);
    }
    const followsState = hasState && row.entire === true;
    if ((isCurve && !isGentle(node) && !row.switch) || followsState) curves.push(node);
    found.curved ||= isCurve;
    found.followsState ||= followsState;
    return { shape: row.derivative ? widest : Math.min(widest, Shape.Flat), hasState };
  };
  const done = new Map<Expr, Dependence>();
  for (const expr of exprs) fold(expr, visit, done);
  return { ...found, schedules: [...schedules], switches, curvedSwitches, curves };
}
