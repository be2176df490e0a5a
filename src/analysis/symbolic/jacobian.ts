// The Jacobian in symbols: at any state, and at an equilibrium.
import { add } from '../../model/expression/build.js';
import { summandsOf } from '../../model/expression/simplify.js';
import { termExpr, type Term } from '../../model/expression/terms.js';
import { ZERO, type Expr } from '../../model/expression/tree.js';
import { largest, range } from '../algebra/matrix.js';
import { typicalState } from '../dynamics/conservation.js';
import type { MarkedState } from './marked-state.js';
import type { Monomial } from './polynomial.js';
import { fraction, NOUGHT, over, partOf, sizeOf, times, type Rational } from './rational.js';
import { isSame, split, type Summand } from './reader.js';
import { checkEqual, type Workspace } from './workspace.js';
import { cheapest, costOf, sumTerm, withoutSign } from './writer.js';

const MOST_JOINED = 12;

/** Each slope has its constant part apart, since that is mostly a named rate. */
export function generalJacobian(space: Workspace): Expr[][] {
  const { algebra, writer, dynamics } = space;
  const entry = (slope: Expr): Expr => {
    algebra.renew();
    const [varying, steady] = split(space.summands(slope));
    const joined =
      varying.length <= MOST_JOINED &&
      algebra.ifQuick(() => writer.term(algebra.sum(...varying)), 10);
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

/** A variable that stands for a function of an equilibrium, and its value in parameters alone. */
export interface Slope {
  readonly variable: Monomial;
  readonly exact: Rational;
}

export interface JacobianAt {
  /** Each entry as its constant part and the rest. */
  readonly rows: (readonly [steady: Rational, varying: Rational])[][];
  readonly slopes: readonly Slope[];
}

/** A function of the state, and its multiple in each entry of a matrix. */
interface Column {
  value: Rational;
  readonly multiples: readonly Rational[];
}

/** The terms that depend on the state. Those that always come together are one. */
function columnsOf({ algebra }: Workspace, entries: readonly Summand[][]): Column[] {
  const [columns, seen] = [[] as Column[], [] as Rational[]];
  for (const { shape } of entries.flat()) {
    if (shape.factors.size === 0 || seen.some((other) => isSame(other, shape))) continue;
    seen.push(shape);
    const own = entries.map(
      (entry) => entry.find((it) => isSame(it.shape, shape))?.coefficient ?? NOUGHT,
    );
    const first = own.findIndex(({ above }) => above);
    // What all its coefficients share goes with it.
    const coefficient = partOf(own[first], (factor, n) =>
      own.every((x) => !x.above || x.factors.get(factor) === n),
    );
    const ratioTo = ({ multiples }: Column): Rational =>
      multiples[first].above ? over(own[first], multiples[first]) : NOUGHT;
    const alike = columns.find((other) =>
      own.every((x, k) => isSame(x, times(ratioTo(other), other.multiples[k]))),
    );
    if (alike) alike.value = algebra.sum(alike.value, times(ratioTo(alike), shape));
    else
      columns.push({
        value: times(coefficient, shape),
        multiples: own.map((x) => over(x, coefficient)),
      });
  }
  return columns;
}

/**
 * With a variable for each term that depends on the state. That keeps the determinant small, and what
 * cancels between rows still does.
 */
export function jacobianAt(space: Workspace, state: MarkedState, force?: Slope): JacobianAt {
  const { algebra, writer, reader, notation } = space;
  const entries = space.jacobian
    .flat()
    .map((slope) => reader.summands(state.branches(slope), state.byNames));
  const slopes = force ? [force] : [];
  const standIn = (value: Rational): Rational => {
    const exact = state.inParameters(value);
    if (sizeOf(exact) <= 1) return exact;
    const isMultiple = (ratio: Rational): boolean =>
      sizeOf(ratio) <= 1 && [...ratio.factors.values()].every((n) => n > 0);
    const known = slopes.find((other) => isMultiple(over(exact, other.exact)));
    if (known) return times(over(exact, known.exact), algebra.variable(known.variable));
    const sign = fraction(writer.term(value).coefficient < 0 ? -1n : 1n);
    const term = writer.term(times(sign, value));
    const isShort =
      term.factors.every(([{ summands }, n]) => n > 0 && !summands) && costOf(term) < 4;
    const name = (): Term => (isShort ? term : notation.number(notation.slopeLetter, term));
    const variable = writer.variable(`${state.kind} ${slopes.length}`, name);
    slopes.push({ variable, exact: times(sign, exact) });
    return times(sign, algebra.variable(variable));
  };
  const columns = columnsOf(space, entries).map((column) => ({
    ...column,
    value: standIn(column.value),
  }));
  const flat = entries.map((entry, k): [Rational, Rational] => [
    algebra.sum(...split(entry)[1]),
    algebra.sum(...columns.map(({ value, multiples }) => times(value, multiples[k]))),
  ]);
  return { rows: space.jacobian.map((row) => flat.splice(0, row.length)), slopes };
}
