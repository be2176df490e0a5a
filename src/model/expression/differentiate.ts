import { add, choose, divide, multiply, negate, power, subtract } from './build.js';
import { apply, fold, isLiteral, literal, ONE, ZERO, type Expr, type Operation } from './tree.js';

/** `slope * change`, where the slope may be infinite, as that of sqrt is at 0. */
type Chain = (slope: Expr, change: Expr) => Expr;

function rule(node: Operation, [da, db, dc]: Expr[], chain: Chain): Expr {
  const [a, b] = node.args;
  switch (node.op) {
    case '+':
      return add(da, db);
    case '-':
      return subtract(da, db);
    case 'neg':
      return negate(da);
    case '*':
      return add(multiply(da, b), multiply(a, db));
    case '/':
      return divide(subtract(da, multiply(node, db)), b);
    case '^':
      return add(
        chain(multiply(b, power(a, subtract(b, ONE))), da),
        // a^b log(a) tends to 0 with a^b, where the product itself is NaN.
        chain(choose(node, multiply(node, apply('log', a)), ZERO), db),
      );
    case 'if':
      return choose(a, db, dc);
    case 'min':
      return choose(apply('<=', a, b), da, db);
    case 'max':
      return choose(apply('>=', a, b), da, db);
    case 'abs':
      return choose(apply('<', a, ZERO), negate(da), da);
    case 'mod':
      return subtract(da, multiply(apply('floor', apply('/', a, b)), db));
    case 'sqrt':
      return chain(divide(literal(0.5), node), da);
    case 'exp':
      return multiply(node, da);
    case 'log':
      return divide(da, a);
    case 'sin':
      return multiply(apply('cos', a), da);
    case 'cos':
      return negate(multiply(apply('sin', a), da));
    case 'tanh':
      return multiply(subtract(ONE, multiply(node, node)), da);
    default:
      return ZERO;
  }
}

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
 * where the Jacobian is dense. A component of 0 contributes 0, also through an infinite slope.
 */
export function directionalDerivatives(
  exprs: readonly Expr[],
  seed: (name: string) => Expr,
): Expr[] {
  const chain: Chain = (slope, change) => choose(change, multiply(slope, change), ZERO);
  const done = new Map<Expr, Expr>();
  return exprs.map((expr) => derive(expr, seed, chain, done));
}
