// Interval arithmetic in symbols: the ranges of operations, from those of their arguments.
import { apply, literal, ONE, ZERO, type Expr, type Operator } from './tree.js';

/** A least and a greatest value. Where they are one expression, the value is known. */
export type Range = readonly [Expr, Expr];

const least = (values: Expr[]): Expr => values.reduce((a, b) => apply('min', a, b));
const greatest = (values: Expr[]): Expr => values.reduce((a, b) => apply('max', a, b));
const hull = (values: Expr[]): Range => [least(values), greatest(values)];
const positive = (value: Expr): Expr => apply('max', value, ZERO);
const both = (a: Expr, b: Expr): Expr => apply('*', a, b);
const not = (condition: Expr): Expr => apply('-', ONE, condition);

/** The point of a range that is nearest to `value`. */
const nearest = ([low, high]: Range, value: number): Expr =>
  apply('min', apply('max', low, literal(value)), high);

const unboundedIf = (pole: Expr, [low, high]: Range): Range => [
  apply('if', pole, literal(-Infinity), low),
  apply('if', pole, literal(Infinity), high),
];

// Each of these takes the operator, and then the ranges of its arguments.

/** For an operation that rises with each argument. */
export const rising = (op: Operator, ...args: Range[]): Range => [
  apply(op, ...args.map(([low]) => low)),
  apply(op, ...args.map(([, high]) => high)),
];

export const falling = (op: Operator, [low, high]: Range): Range => rising(op, [high, low]);

/** The part of a range within a function's domain. */
export const within = ([low, high]: Range, first: number, last?: number): Range => [
  apply('max', low, literal(first)),
  last === undefined ? high : apply('min', high, literal(last)),
];

export const difference = (op: Operator, a: Range, [low, high]: Range): Range =>
  rising(op, a, [high, low]);

/** For an operation that is monotone in each argument, from its values at their ends. */
export function corners(op: Operator, a: readonly Expr[], b: Range): Range {
  return hull([...new Set(a)].flatMap((x) => [...new Set(b)].map((y) => apply(op, x, y))));
}

/** For a function that falls until `turn`, and then rises. */
const turning = (op: Operator, a: Range, turn: number): Range => [
  apply(op, nearest(a, turn)),
  greatest([...rising(op, a)]),
];

export const valley = (op: Operator, a: Range): Range => turning(op, a, 0);

export function quotient(op: Operator, a: Range, b: Range): Range {
  if (b[0] === b[1]) return corners(op, a, b);
  return unboundedIf(both(apply('<', b[0], ZERO), apply('>=', b[1], ZERO)), corners(op, a, b));
}

/** Only a whole power takes a negative base, and an even one turns at 0. */
export function power(op: Operator, a: Range, b: Range): Range {
  const base = apply('if', apply('==', apply('floor', b[0]), b[1]), a[0], positive(a[0]));
  const [low, high] = corners(op, a[0] === a[1] ? a : [base, a[1], nearest(a, 0)], b);
  if (b[0].op === 'number' && b[0].value >= 0) return [low, high];
  // A negative base can give either sign if the power changes, or if it has a pole in the range.
  const pole = both(apply('<', b[0], ZERO), apply('>=', a[1], ZERO));
  const wild = both(apply('<', a[0], ZERO), apply('+', apply('!=', ...b), pole));
  const [, size] = corners(op, valley('abs', a), b);
  return [apply('if', wild, apply('neg', size), low), apply('if', wild, size, high)];
}

export const remainder = (_op: Operator, a: Range, b: Range): Range =>
  difference('-', a, corners('*', b, rising('floor', quotient('/', a, b))));

/** A sine or a cosine moves no faster than its argument, and its slope changes no faster either. */
export function wave(op: Operator, [low, high]: Range): Range {
  const radius = apply('*', apply('-', high, low), literal(0.5));
  const centre = apply('+', low, radius);
  const middle = apply(op, centre);
  const slope = apply('abs', apply(op === 'sin' ? 'cos' : 'sin', centre));
  const steepest = apply('min', apply('+', slope, apply('*', radius, literal(0.5))), ONE);
  const reach = apply('*', radius, steepest);
  return within([apply('-', middle, reach), apply('+', middle, reach)], -1, 1);
}

export function tangent(op: Operator, a: Range): Range {
  const [first, last] = a.map((x) =>
    apply('floor', apply('+', apply('/', x, literal(Math.PI)), literal(0.5))),
  );
  return unboundedIf(apply('!=', first, last), rising(op, a));
}

/** Γ is least at 1.46…, and between two of its poles below 0 it keeps its sign and has one turn. */
export function gamma(op: Operator, a: Range): Range {
  const [above, below] = [turning(op, a, 1.4616321449683622), hull([ZERO, ...rising(op, a)])];
  const pole = apply('<=', apply('ceil', a[0]), apply('min', a[1], ZERO));
  const isPositive = apply('>', a[0], ZERO);
  return unboundedIf(pole, choice('if', [isPositive, isPositive], above, below));
}

/** Either end asks for proof, so that an end that is NaN leaves the comparison open. */
export function comparison(op: Operator, a: Range, b: Range): Range {
  if (op === '>' || op === '>=') return comparison(op === '>' ? '<' : '<=', b, a);
  if (op === '==') return rising('min', comparison('<=', a, b), comparison('>=', a, b));
  if (op === '!=') return falling('!', comparison('==', a, b));
  return [apply(op, a[1], b[0]), not(apply(op === '<' ? '>=' : '>', a[0], b[1]))];
}

/** Whether a value is other than 0. */
export const truth = (a: Range): Range => comparison('!=', a, [ZERO, ZERO]);

export function choice(op: Operator, [low, high]: Range, a: Range, b: Range): Range {
  if (low === high) return [apply(op, low, a[0], b[0]), apply(op, low, a[1], b[1])];
  const always = apply('+', apply('>', low, ZERO), apply('<', high, ZERO));
  const never = both(apply('==', low, ZERO), apply('==', high, ZERO));
  const end = (i: number, either: Expr): Expr =>
    apply(op, always, a[i], apply(op, never, b[i], either));
  return [end(0, least([a[0], b[0]])), end(1, greatest([a[1], b[1]]))];
}
