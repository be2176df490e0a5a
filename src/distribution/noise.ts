// The noise of a model's SDE, in symbols.
import { multiply, negate, power } from '../model/expression/build.js';
import { apply, literal, type Expr } from '../model/expression/tree.js';
import type { System } from '../model/system.js';

/** The product of some amounts and `expr`, with the sign in front, where a sum can take it in. */
function times(amounts: readonly Expr[], expr: Expr): Expr {
  const isNegative = (by: Expr): boolean => by.op === 'neg' || (by.op === 'number' && by.value < 0);
  const size = amounts.map((by) => (isNegative(by) ? negate(by) : by)).reduce(multiply);
  return multiply(literal((-1) ** amounts.filter(isNegative).length), multiply(size, expr));
}

export interface WienerProcess {
  readonly label: string;
  /** The compartments that it moves. */
  readonly moved: readonly number[];
  /** Its coefficient in one of those. */
  coefficient(i: number): Expr;
  /** The product of its coefficients in two of those. */
  product(i: number, j: number): Expr;
}

/** The model's `noise`, or else a process for each flow with the coefficient √rate. */
export function wienerProcesses({ noise, flows = [] }: System): WienerProcess[] {
  if (noise) {
    return noise.map((terms, k) => {
      const coefficient = (i: number): Expr => terms.get(i) as Expr;
      const product = (i: number, j: number): Expr =>
        i === j ? power(coefficient(i), literal(2)) : multiply(coefficient(i), coefficient(j));
      return { label: `noise[${k}]`, moved: [...terms.keys()], coefficient, product };
    });
  }
  return flows.map(({ name, label, change, amounts = new Map<number, Expr>(), rate }) => {
    const by = (i: number): Expr => amounts.get(i) ?? literal(change.get(i) as number);
    return {
      label: name ?? label,
      moved: [...new Set([...change.keys(), ...amounts.keys()])],
      coefficient: (i) => times([by(i)], apply('sqrt', rate)),
      product: (i, j) => times([by(i), by(j)], rate),
    };
  });
}
