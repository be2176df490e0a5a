import { coreMath } from '../../wasm/main.js';
import { OPERATORS } from './operators.js';
import { fold, type Expr, type Operator } from './tree.js';

export interface Arithmetic {
  /** Whether 0/0 is 0, as it is in a model with flows. */
  readonly zeroOverZero?: boolean;
}

/** The value of one operation on numbers, with the same bits in every engine. */
export function operate(op: Operator, args: readonly number[], rules: Arithmetic = {}): number {
  if (op === '/' && rules.zeroOverZero && args[0] === 0 && args[1] === 0) return 0;
  const { value = coreMath()[op as 'pow'] as (...values: number[]) => number } = OPERATORS[op];
  return value(...args);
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
