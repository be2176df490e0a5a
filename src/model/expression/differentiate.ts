import { add, choose, multiply } from './build.js';
import { OPERATORS, type Chain } from './operators.js';
import { apply, fold, isLiteral, ONE, ZERO, type Expr, type Operation } from './tree.js';

/** A change of 0 contributes 0, also through an infinite slope. */
const guarded: Chain = (slope, change) => choose(change, multiply(slope, change), ZERO);

const rule = (node: Operation, changes: Expr[], chain: Chain): Expr =>
  OPERATORS[node.op].derivative?.(changes, node.args, node, chain) ?? ZERO;

/** The change of an operation, from those of its arguments. */
export const changeOf = (node: Operation, changes: Expr[]): Expr => rule(node, changes, guarded);

/** The slope of an operation in one of its arguments. */
export const slopeIn = (node: Operation, place: number): Expr =>
  rule(
    node,
    node.args.map((_, i) => (i === place ? ONE : ZERO)),
    multiply,
  );

function derive(
  expr: Expr,
  seed: (name: string) => Expr,
  chain: Chain,
  done?: Map<Expr, Expr>,
): Expr {
  return fold<Expr>(
    expr,
    (node, changes) => {
      if (node.op === 'number') return ZERO;
      if (node.op === 'name') return seed(node.name);
      return changes.every((change) => isLiteral(change, 0)) ? ZERO : rule(node, changes, chain);
    },
    done,
  );
}

/**
 * The partial derivative with respect to one name. Steps (comparisons, `floor`) count as flat, and
 * at a kink `min`, `max` and `abs` follow their first argument. Share `done` only for the same name.
 */
export function differentiate(expr: Expr, name: string, done?: Map<Expr, Expr>): Expr {
  return derive(expr, (other) => (other === name ? ONE : ZERO), multiply, done);
}

/**
 * The derivatives along a direction whose components are known only at run time: `seed` gives the
 * expression for each name's component. Their size is proportional to that of the expressions, even
 * where the Jacobian is dense.
 */
export function directionalDerivatives(
  exprs: readonly Expr[],
  seed: (name: string) => Expr,
): Expr[] {
  const done = new Map<Expr, Expr>();
  return exprs.map((expr) => derive(expr, seed, guarded, done));
}

/** The entries of a matrix are 0 or more, so it carries bounds as it does changes. */
const throughMatrix = (node: Operation, errors: Expr[]): Expr =>
  errors.every((error) => isLiteral(error, 0)) ? ZERO : rule(node, errors, multiply);

/**
 * Bounds on the expressions' rounding errors, in units of the machine's precision. Each operation adds
 * its own size to what its slopes make of its arguments' errors. `seed` gives the error of each name.
 */
export function roundingErrors(exprs: readonly Expr[], seed: (name: string) => Expr): Expr[] {
  const size = (expr: Expr): Expr =>
    isLiteral(expr, 1) || isLiteral(expr, -1) ? ONE : apply('abs', expr);
  const visit = (node: Expr, errors: Expr[]): Expr => {
    if (node.op === 'number') return ZERO;
    if (node.op === 'name') return seed(node.name);
    if (node.op === 'if') return choose(node.args[0], errors[1], errors[2]);
    if (node.op === 'entry' || node.op === 'product') return throughMatrix(node, errors);
    const passed = errors.flatMap((error, i) => {
      const slope = isLiteral(error, 0) ? ZERO : slopeIn(node, i);
      return isLiteral(slope, 0) ? [] : [guarded(size(slope), error)];
    });
    return passed.length > 0 ? passed.reduce(add, size(node)) : ZERO;
  };
  const done = new Map<Expr, Expr>();
  return exprs.map((expr) => fold(expr, visit, done));
}
