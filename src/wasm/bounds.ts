// Interval arithmetic on expressions: from the ranges of some names, the range of the whole.
import {
  apply,
  fold,
  literal,
  ONE,
  ZERO,
  type Expr,
  type Operator,
} from '../model/expression/tree.js';

/** A least and a greatest value. Where they are one expression, the value is known. */
export type Range = readonly [Expr, Expr];

const least = (values: Expr[]): Expr => values.reduce((a, b) => apply('min', a, b));
const greatest = (values: Expr[]): Expr => values.reduce((a, b) => apply('max', a, b));
const hull = (values: Expr[]): Range => [least(values), greatest(values)];
const positive = (value: Expr): Expr => apply('max', value, ZERO);
const both = (a: Expr, b: Expr): Expr => apply('*', a, b);
const not = (condition: Expr): Expr => apply('-', ONE, condition);

/** The range of an operation that is monotone in each argument, from its values at their ends. */
function corners(op: Operator, a: readonly Expr[], b: Range): Range {
  return hull([...new Set(a)].flatMap((x) => [...new Set(b)].map((y) => apply(op, x, y))));
}

/** The value in a range that is nearest to 0. */
const innermost = ([low, high]: Range): Expr => apply('min', positive(low), high);

function quotient(a: Range, b: Range): Range {
  const [low, high] = corners('/', a, b);
  if (b[0] === b[1]) return [low, high];
  const pole = both(apply('<', b[0], ZERO), apply('>=', b[1], ZERO));
  return [apply('if', pole, literal(-Infinity), low), apply('if', pole, literal(Infinity), high)];
}

/** Only a whole power takes a negative base, and an even one turns at 0. */
function power(a: Range, b: Range): Range {
  const base = apply('if', apply('==', apply('floor', b[0]), b[1]), a[0], positive(a[0]));
  const [low, high] = corners('^', a[0] === a[1] ? a : [base, a[1], innermost(a)], b);
  if (b[0].op === 'number' && b[0].value >= 0) return [low, high];
  // A negative base can give either sign if the power changes, or if it has a pole in the range.
  const pole = both(apply('<', b[0], ZERO), apply('>=', a[1], ZERO));
  const wild = both(apply('<', a[0], ZERO), apply('+', apply('!=', ...b), pole));
  const [, size] = corners('^', rangeOf('abs', a), b);
  return [apply('if', wild, apply('neg', size), low), apply('if', wild, size, high)];
}

/** A sine or a cosine moves no faster than its argument, and its slope changes no faster either. */
function wave(op: Operator, [low, high]: Range): Range {
  const radius = apply('*', apply('-', high, low), literal(0.5));
  const centre = apply('+', low, radius);
  const middle = apply(op, centre);
  const slope = apply('abs', apply(op === 'sin' ? 'cos' : 'sin', centre));
  const steepest = apply('min', apply('+', slope, apply('*', radius, literal(0.5))), ONE);
  const reach = apply('*', radius, steepest);
  return [
    apply('max', apply('-', middle, reach), literal(-1)),
    apply('min', apply('+', middle, reach), ONE),
  ];
}

function choice([low, high]: Range, a: Range, b: Range): Range {
  const always = apply('+', apply('>', low, ZERO), apply('<', high, ZERO));
  const never = both(apply('==', low, ZERO), apply('==', high, ZERO));
  const end = (i: number, either: Expr): Expr =>
    apply('if', always, a[i], apply('if', never, b[i], either));
  if (low === high) return [apply('if', low, a[0], b[0]), apply('if', low, a[1], b[1])];
  return [end(0, least([a[0], b[0]])), end(1, greatest([a[1], b[1]]))];
}

function rangeOf(op: Operator, ...args: Range[]): Range {
  const [a, b, c] = args;
  const atEnd = (i: number): Expr => apply(op, ...args.map((range) => range[i]));
  switch (op) {
    case '-':
      return [apply(op, a[0], b[1]), apply(op, a[1], b[0])];
    case '>':
    case '>=':
      return rangeOf(op === '>' ? '<' : '<=', b, a);
    case '<':
    case '<=':
      // Either end asks for proof, so that an end that is NaN leaves the comparison open.
      return [apply(op, a[1], b[0]), not(apply(op === '<' ? '>=' : '>', a[0], b[1]))];
    case '==':
      return rangeOf('min', rangeOf('<=', a, b), rangeOf('>=', a, b));
    case '!=': {
      const [low, high] = rangeOf('==', a, b);
      return [not(high), not(low)];
    }
    case 'neg':
      return [atEnd(1), atEnd(0)];
    case '*':
      return corners(op, a, b);
    case '/':
      return quotient(a, b);
    case '^':
      return power(a, b);
    case 'mod':
      return rangeOf('-', a, rangeOf('*', b, rangeOf('floor', quotient(a, b))));
    case 'abs':
      return [apply(op, innermost(a)), greatest([atEnd(0), atEnd(1)])];
    case 'sqrt':
    case 'log':
      return [apply(op, positive(a[0])), atEnd(1)];
    case 'sin':
    case 'cos':
      return wave(op, a);
    case 'if':
      return choice(a, b, c);
    default:
      return [atEnd(0), atEnd(1)];
  }
}

/**
 * For each expression, a range that holds its values while each name in `ranges` stays in its own.
 * It may be wider than need be, but it closes in as they do.
 */
export function bounds(exprs: readonly Expr[], ranges: ReadonlyMap<string, Range>): Range[] {
  const done = new Map<Expr, Range>();
  const visit = (node: Expr, args: Range[]): Range => {
    if (node.op === 'name') return ranges.get(node.name) ?? [node, node];
    if (node.op === 'number' || args.every(([low, high]) => low === high)) return [node, node];
    return rangeOf(node.op, ...args);
  };
  return exprs.map((expr) => fold(expr, visit, done));
}
