// The Jacobian in symbols: at any state, and at an equilibrium.
import { add } from '../../model/expression/build.js';
import { summandsOf } from '../../model/expression/simplify.js';
import { termExpr, type Term } from '../../model/expression/terms.js';
import { ZERO, type Expr } from '../../model/expression/tree.js';
import { largest, range } from '../algebra/matrix.js';
import { typicalState } from '../dynamics/conservation.js';
import type { MarkedState } from './marked-state.js';
import type { Monomial } from './polynomial.js';
import { holds, minus, over, sizeOf, times, type Rational } from './rational.js';
import { isSame, split } from './reader.js';
import { checkEqual, type Workspace } from './workspace.js';
import { cheapest, costOf, sumTerm, withoutSign } from './writer.js';

/** Each slope has its constant part apart, since that is mostly a named rate. */
export function generalJacobian(space: Workspace): Expr[][] {
  const { algebra, writer, dynamics } = space;
  const entry = (slope: Expr): Expr => {
    const [varying, steady] = split(space.summands(slope));
    const joined = algebra.ifQuick(() => writer.term(algebra.sum(...varying)));
    const apart = sumTerm(varying.map((x) => writer.term(x)));
    const terms = [
      cheapest(joined ? [joined, apart] : [apart]),
      ...steady.map((x) => writer.term(x)),
    ];
    return terms.map(withoutSign).flatMap(summandsOf).map(termExpr).reduce(add, ZERO);
  };
  const rows = space.jacobian.map((row) => row.map(entry));
  const all = range(dynamics.size);
  for (const sample of space.samples.all) {
    const x = typicalState(sample.dynamics, all);
    const { value, gross } = sample.dynamics.jacobian(x, all);
    const evaluate = space.evaluator(sample, space.byName(x));
    rows.forEach((row, i) => checkEqual(row.map(evaluate), value[i], largest(gross[i])));
  }
  return rows;
}

/** A function of an equilibrium: in the names of its values, and in parameters alone. */
interface Slope {
  readonly marked: Rational;
  readonly exact: Rational;
}

export interface NamedSlope extends Slope {
  readonly variable: Monomial;
}

export interface JacobianAt {
  /** Each entry as its constant part and the rest. */
  readonly rows: (readonly [steady: Rational, varying: Rational])[][];
  /** The variables that stand for what depends on the state, which keep the determinant small. */
  readonly slopes: readonly NamedSlope[];
}

export function jacobianAt(space: Workspace, state: MarkedState, force?: NamedSlope): JacobianAt {
  const { algebra, writer, reader, notation } = space;
  const entries = space.jacobian.map((row) =>
    row.map((slope) => {
      const [marked, steady] = split(reader.summands(state.branches(slope), state.byNames)).map(
        (parts) => algebra.sum(...parts),
      );
      return {
        steady,
        marked,
        exact: algebra.sum(state.exactly(state.branches(slope)), minus(steady)),
      };
    }),
  );
  const slopes = force ? [force] : [];
  const multipleOf = ({ marked, exact }: Slope): NamedSlope | undefined =>
    slopes.find(
      (other) => !holds(over(marked, other.marked), reader.state) || isSame(exact, other.exact),
    );
  // Of those that are multiples of one another, the shortest gets the variable.
  const varying = entries.flat().filter(({ exact }) => sizeOf(exact) > 1);
  for (const entry of varying.sort((a, b) => sizeOf(a.marked) - sizeOf(b.marked))) {
    if (multipleOf(entry)) continue;
    const isNegative = writer.term(entry.marked).coefficient < 0;
    const [marked, exact] = [entry.marked, entry.exact].map((x) => (isNegative ? minus(x) : x));
    const term = writer.term(marked);
    const isProduct =
      term.factors.every(([{ summands }, n]) => n > 0 && !summands) && costOf(term) < 4;
    const name = (): Term => (isProduct ? term : notation.number(notation.slopeLetter, term));
    slopes.push({
      variable: writer.variable(`${state.kind} ${slopes.length}`, name),
      marked,
      exact,
    });
  }
  const rows = entries.map((row) =>
    row.map((entry): [Rational, Rational] => {
      const own = varying.includes(entry) ? multipleOf(entry) : undefined;
      return [
        entry.steady,
        own ? times(over(entry.exact, own.exact), algebra.variable(own.variable)) : entry.exact,
      ];
    }),
  );
  return { rows, slopes };
}
