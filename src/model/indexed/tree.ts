// Expressions in index notation, such as S_a Σ_b C_a,b I_b. They are for showing, not for running.
import { multiply } from '../expression/build.js';
import { apply, ONE, type Expr, type Name, type Operation } from '../expression/tree.js';
import type { Axis } from '../strata/axes.js';

/** A variable over the groups of a stratum. `shift` leads to a neighbour, as in a − 1. */
export interface Index {
  readonly stratum: Axis;
  /** How many other indices of its stratum are in use around it. */
  readonly depth: number;
  readonly shift?: number;
}

/** One group of a stratum. */
export interface Label {
  readonly stratum: Axis;
  readonly place: number;
}

export type Subscript = Index | Label;

export interface Subscripted extends Name {
  readonly subscripts: readonly Subscript[];
}

/** 1 where its two subscripts are the same group, and else 0; or the reverse. */
export interface Delta extends Subscripted {
  readonly equal: boolean;
}

export interface Summation extends Operation {
  readonly over: readonly Index[];
  /** A group that the first index skips. */
  readonly except?: Subscript;
}

export const isSubscripted = (expr: Expr): expr is Subscripted => 'subscripts' in expr;
export const isDelta = (expr: Expr): expr is Delta => 'equal' in expr;
export const isSummation = (expr: Expr): expr is Summation => 'over' in expr;

export const delta = (a: Subscript, b: Subscript, equal = true): Delta => ({
  op: 'name',
  name: 'δ',
  subscripts: [a, b],
  equal,
});

export function summed(over: readonly Index[], term: Expr, except?: Subscript): Expr {
  const sum: Summation = { op: 'sum', args: [term], over, except };
  return over.length > 0 ? sum : term;
}

/** A product as its leading factors, and the sum that ends it. */
function splitOffSum(expr: Expr): [factors: Expr, sum?: Expr] {
  if (isSummation(expr)) return [ONE, expr];
  return expr.op === '*' && isSummation(expr.args[1]) ? [expr.args[0], expr.args[1]] : [expr];
}

/** A product with its sum last, where that needs no brackets. */
export function times(a: Expr, b: Expr): Expr {
  const [[left, first], [right, second]] = [splitOffSum(a), splitOffSum(b)];
  if (first && second) return apply('*', a, b);
  return multiply(multiply(left, right), first ?? second ?? ONE);
}

/** A quotient, with a sum that ends its numerator beside the fraction. */
export function quotient(a: Expr, b: Expr): Expr {
  const [factors, sum] = splitOffSum(a);
  return sum && factors !== ONE ? apply('*', apply('/', factors, b), sum) : apply('/', a, b);
}
