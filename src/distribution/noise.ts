// The noise of a model's SDE, in symbols.
import { multiply, power } from '../model/expression/build.js';
import { apply, literal, type Expr } from '../model/expression/tree.js';
import type { System } from '../model/system.js';

/** amount · expr, with the sign in front, where a sum can take it in. */
const times = (amount: number, expr: Expr): Expr =>
  multiply(literal(Math.sign(amount)), multiply(literal(Math.abs(amount)), expr));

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
  return flows.map(({ name, label, change, rate }) => {
    const by = (i: number): number => change.get(i) as number;
    return {
      label: name ?? label,
      moved: [...change.keys()],
      coefficient: (i) => times(by(i), apply('sqrt', rate)),
      product: (i, j) => times(by(i) * by(j), rate),
    };
  });
}
