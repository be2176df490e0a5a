// Endemic states with no closed form, by the polynomial that their force of infection solves.
import { brackets } from '../../model/expression/simplify.js';
import { product, raise, termExpr, valueOf, type Term } from '../../model/expression/terms.js';
import type { Expr } from '../../model/expression/tree.js';
import { sum } from '../../sum.js';
import { largest, type Vector } from '../algebra/matrix.js';
import type { Endemic } from './equilibria.js';
import { maskOf, type Monomial } from './polynomial.js';
import { lone, minus, over, partOf, power, times, type Rational } from './rational.js';
import { checkEqual, type Workspace } from './workspace.js';

/** A factor with more terms is written by the powers of the force. */
const LONG = 6;

function byPowers({ algebra, writer }: Workspace, x: Rational, force: Monomial): Term {
  const long = partOf(
    x,
    ({ polynomial, support }) => polynomial.length > LONG && (support & maskOf(force)) > 0n,
  );
  const sums = [...long.factors].map(([factor, exponent]) => {
    const parts = algebra
      .coefficients(lone(factor), force)
      .map((c, k) => times(c, power(algebra.variable(force), k)));
    return raise(
      brackets(parts.filter(({ above }) => above).map((part) => writer.term(part))),
      exponent,
    );
  });
  return product(writer.term(over(x, long)), ...sums);
}

/** The coefficients, from the highest power down, and the state in terms of the force, which is called `name`. */
export function forcePolynomial(
  space: Workspace,
  { force, state, polynomial, rate }: Endemic,
  name: string,
  guide: Vector,
  write: (x: Rational) => Term,
): { coefficients: Term[]; state: Expr[] } {
  const { algebra, writer } = space;
  const exact = algebra.coefficients(polynomial, force).reverse();
  const isNegative = valueOf(writer.term(exact[0])) < 0;
  const coefficients = exact.map((x) => write(isNegative ? minus(x) : x));
  const exprs = state.map((x) => termExpr(byPowers(space, x, force)));
  for (const sample of space.samples.all) {
    for (const x of sample.endemicLike(guide)) {
      const value = space.evaluator(sample, space.byName(x))(termExpr(writer.term(rate)));
      const evaluate = space.evaluator(sample, new Map([[name, value]]));
      const parts = coefficients.map(
        (c, k) => evaluate(termExpr(c)) * value ** (exact.length - 1 - k),
      );
      checkEqual([sum(parts)], [0], 1e4 * largest(parts));
      checkEqual(exprs.map(evaluate), x, largest(x));
    }
  }
  return { coefficients, state: exprs };
}
