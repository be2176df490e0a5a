// Writes an expression as gains less losses. Their sum is the scale against which it is small, and
// their ratio is the same in every unit of population and time.
import { add, choose, divide, multiply, negate } from '../../model/expression/build.js';
import { OPERATORS } from '../../model/expression/operators.js';
import {
  apply,
  fold,
  isLiteral,
  literal,
  ONE,
  ZERO,
  type Expr,
} from '../../model/expression/tree.js';

type Split = readonly [gain: Expr, loss: Expr];

const LARGEST_PRODUCT = 4;

const either = (test: Expr, a: Split, b: Split): Split => [
  choose(test, a[0], b[0]),
  choose(test, a[1], b[1]),
];

const flip = ([gain, loss]: Split): Split => [loss, gain];
const plus = (a: Split, b: Split): Split => [add(a[0], b[0]), add(a[1], b[1])];
const isPositive = (expr: Expr): Expr => apply('>=', expr, ZERO);
const bySign = (expr: Expr): Split => either(isPositive(expr), [expr, ZERO], [ZERO, negate(expr)]);

const product = (a: Split, b: Split): Split => [
  add(multiply(a[0], b[0]), multiply(a[1], b[1])),
  add(multiply(a[0], b[1]), multiply(a[1], b[0])),
];

/**
 * The gains of expanded expressions, and then their losses. Both are 0 or more wherever the
 * compartments are, given which parameters are `negative`. Knowing that keeps the code short.
 */
export function gainsAndLosses(exprs: readonly Expr[], negative: ReadonlySet<string>): Expr[] {
  const visit = (node: Expr, args: Split[]): Split => {
    const [a, b, c] = args;
    if (node.op === 'number') return node.value < 0 ? [ZERO, literal(-node.value)] : [node, ZERO];
    if (node.op === 'name') {
      if (node.name === 't') return bySign(node);
      return negative.has(node.name) ? [ZERO, negate(node)] : [node, ZERO];
    }
    const [first, second] = node.args;
    switch (node.op) {
      case '+':
        return plus(a, b);
      case '-':
        return plus(a, flip(b));
      case 'neg':
        return flip(a);
      case '*':
        return product(a, b);
      case '/': {
        const [gain, loss] = a.map((part) => divide(part, second));
        if (isLiteral(b[1], 0)) return [gain, loss];
        return either(isPositive(second), [gain, loss], [negate(loss), negate(gain)]);
      }
      case '^': {
        const n = second.op === 'number' ? second.value : NaN;
        const isProduct = Number.isInteger(n) && n >= 1 && n <= LARGEST_PRODUCT;
        return isProduct ? new Array<Split>(n).fill(a).reduce(product) : bySign(node);
      }
      case 'if':
        return either(first, b, c);
      case 'min':
        return either(apply('<=', first, second), a, b);
      case 'max':
        return either(apply('>=', first, second), a, b);
      case 'abs':
        return either(isPositive(first), a, flip(a));
      case 'product':
      case 'entry': {
        // A matrix that is data has no negative entry, so gains and losses pass through it apart.
        const [gain, loss] = [0, 1].map((side) => {
          const parts = args.slice(1).map((split) => split[side]);
          return parts.every((part) => isLiteral(part, 0)) ? ZERO : apply(node.op, first, ...parts);
        });
        return [gain, loss];
      }
      default: {
        // Most functions pass through zero with no cancellation in sight.
        const { derivative, switch: change } = OPERATORS[node.op];
        const crossesZero = derivative && !change && node.op !== 'exp' && node.op !== 'sqrt';
        return crossesZero ? plus(bySign(node), [ONE, ONE]) : bySign(node);
      }
    }
  };
  const done = new Map<Expr, Split>();
  const splits = exprs.map((expr) => fold(expr, visit, done));
  return [0, 1].flatMap((side) => splits.map((split) => split[side]));
}
