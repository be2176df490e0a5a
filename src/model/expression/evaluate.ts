import { fold, type Expr, type Operator } from './tree.js';

/** The functions whose last bit differs between JavaScript engines. */
export type Elementary = Pick<Math, 'exp' | 'log' | 'pow' | 'sin' | 'cos' | 'tanh'>;

export interface Arithmetic {
  /** Whether 0/0 is 0, as it is in a model with flows. */
  readonly zeroOverZero?: boolean;
  /** Pass the core's functions where the result must have the same bits in every engine. */
  readonly math?: Elementary;
}

/** The value of one operation on numbers. */
export function operate(
  op: Operator,
  [a, b, c]: readonly number[],
  rules: Arithmetic = {},
): number {
  const { zeroOverZero = false, math = Math } = rules;
  switch (op) {
    case '+':
      return a + b;
    case '-':
      return a - b;
    case '*':
      return a * b;
    case '/':
      return zeroOverZero && a === 0 && b === 0 ? 0 : a / b;
    case '^':
      return math.pow(a, b);
    case 'neg':
      return -a;
    case '<':
      return Number(a < b);
    case '<=':
      return Number(a <= b);
    case '>':
      return Number(a > b);
    case '>=':
      return Number(a >= b);
    case '==':
      return Number(a === b);
    case '!=':
      return Number(a !== b);
    case 'if':
      return a !== 0 ? b : c;
    case 'mod':
      return a - b * Math.floor(a / b);
    case 'min':
    case 'max':
      return Math[op](a, b);
    case 'abs':
    case 'sqrt':
    case 'floor':
      return Math[op](a);
    default:
      return math[op](a);
  }
}

/**
 * Evaluates an expression once, for set-up and analysis. Runs use the compiled form. Share `done`
 * between expressions that are evaluated at the same values.
 */
export function evaluate(
  expr: Expr,
  valueOf: (name: string) => number,
  rules: Arithmetic = {},
  done?: Map<Expr, number>,
): number {
  if (expr.op === 'number') return expr.value;
  return fold<number>(
    expr,
    (node, args) => {
      if (node.op === 'number') return node.value;
      return node.op === 'name' ? valueOf(node.name) : operate(node.op, args, rules);
    },
    done,
  );
}
