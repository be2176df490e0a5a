// Characteristic polynomials in factors, and the conditions of Routh and Hurwitz on them.
import { add, multiply, power as raised } from '../../model/expression/build.js';
import { named, summandsOf } from '../../model/expression/simplify.js';
import { scaled, termExpr, type Term } from '../../model/expression/terms.js';
import { apply, literal, ONE, symbol, ZERO, type Expr } from '../../model/expression/tree.js';
import { eigenvalues } from '../algebra/eigenvalues.js';
import { largest, range, type Vector } from '../algebra/matrix.js';
import { irreducibleBlocks } from '../algebra/sparse.js';
import { linearise } from '../dynamics/linearise.js';
import { attempt, refuse } from '../refusal.js';
import type { JacobianAt } from './jacobian.js';
import { maskOf, type Monomial } from './polynomial.js';
import {
  lone,
  minus,
  NOUGHT,
  over,
  partOf,
  sizeOf,
  times,
  TOO_LONG,
  UNIT,
  type Rational,
} from './rational.js';
import { byPowersOf } from './reproduction.js';
import type { Sample } from './samples.js';
import { checkEqual, type Workspace } from './workspace.js';
import { cheapest, costOf, withoutSign } from './writer.js';

/** Hurwitz's determinants of a higher degree fill pages. */
const HIGHEST_DEGREE = 7;
/** Up to this cost, a last coefficient in parameters alone is preferred to any other form. */
const LONGEST_LAST = 60;
/** The other coefficients are short in parameters only if no slope has more terms than this. */
const SMALL_SLOPE = 16;

/** A monic factor. */
export interface Part {
  /** After the leading 1. Above degree 1 they are names. */
  readonly coefficients: readonly Term[];
  readonly multiplicity: number;
}

/** Σ c x^k, from the highest power down. */
export function polynomialExpr(coefficients: readonly Expr[], variable: string): Expr {
  const powerOf = (k: number): Expr =>
    raised(symbol(variable), literal(coefficients.length - 1 - k));
  return coefficients.map((c, k) => multiply(c, powerOf(k))).reduce(add);
}

export function productExpr(parts: readonly Part[], variable: string): Expr {
  const factorOf = ({ coefficients }: Part): Expr =>
    coefficients.length > 1
      ? polynomialExpr([ONE, ...coefficients.map(termExpr)], variable)
      : summandsOf(coefficients[0]).map(termExpr).reduce(add, symbol(variable));
  return parts.map((part) => raised(factorOf(part), literal(part.multiplicity))).reduce(multiply);
}

/** The factors of det(λI − J) that hold λ, each with its coefficients after the leading 1. */
function factorsOf(
  { algebra, writer }: Workspace,
  { rows }: JacobianAt,
  variable: string,
): [Rational[], number][] {
  const lambda = writer.variable(variable, () => named(variable, 1, 0));
  const within = (block: Vector, steady: (x: Rational) => Rational): Rational => {
    const entry = (i: number, j: number): Rational =>
      minus(
        algebra.sum(
          steady(rows[i][j][0]),
          rows[i][j][1],
          i === j ? minus(algebra.variable(lambda)) : NOUGHT,
        ),
      );
    const whole = algebra.determinant(block.map((i) => block.map((j) => entry(i, j))));
    return partOf(whole, ({ support }) => (support & maskOf(lambda)) > 0n);
  };
  const pattern = rows.map((row) => row.map((parts) => Number(parts.some(({ above }) => above))));
  const determinants = irreducibleBlocks(pattern).map((block) => {
    if (block.length > 2 * HIGHEST_DEGREE) refuse(TOO_LONG);
    // A factor such as λ + μ shows only with the sums of rates written out. Otherwise their names are better.
    const exact = attempt(() => within(block, (x) => x));
    const [exponent, other] = exact?.factors.values() ?? [];
    if (exact && (block.length === 1 || exponent > 1 || other)) return exact;
    algebra.renew();
    return within(block, (x) => writer.withNames(x));
  });
  return [...times(...determinants).factors].map(([factor, multiplicity]) => {
    const [lead, ...rest] = algebra.coefficients(lone(factor), lambda).reverse();
    if (rest.length > HIGHEST_DEGREE) refuse(TOO_LONG);
    return [rest.map((c) => over(c, lead)), multiplicity];
  });
}

/** The factors of det(λI − J), from the lowest degree up. */
export function characteristicParts(
  space: Workspace,
  jacobian: JacobianAt,
  variable: string,
  writeExact: (x: Rational) => Term,
  force?: Monomial,
): Part[] {
  const { algebra, writer, notation } = space;
  const without = (x: Rational, slopes = jacobian.slopes): Rational =>
    slopes.reduce(
      (y, { variable: own, exact }) => algebra.substitute(y, own, exact),
      writer.withoutNames(x),
    );
  // A slope such as β S* = k1 k2 / σ often cancels terms, which shows a coefficient's sign.
  const plain = jacobian.slopes.filter(({ exact }) =>
    [...exact.factors].every(
      ([factor, n]) => factor.polynomial.length === 1 || (n > 0 && writer.hasName(factor)),
    ),
  );
  const isSmall = jacobian.slopes.every(({ exact }) => sizeOf(exact) <= SMALL_SLOPE);
  const byForce = (x: Rational): Term =>
    withoutSign(force ? byPowersOf(space, x, force) : writer.term(x));
  const write = (x: Rational, isLast: boolean): Term => {
    algebra.renew();
    const exact = (): Term => writeExact(without(x));
    // The last coefficient is the one that has R0 − 1 as a factor, which is worth a longer search.
    const found = isLast ? algebra.ifQuick(exact, 20) : isSmall ? algebra.ifQuick(exact) : null;
    if (isLast && found && costOf(found) < LONGEST_LAST) return found;
    const partly = plain.length > 0 ? algebra.ifQuick(() => byForce(without(x, plain)), 5) : null;
    return cheapest([found ?? [], partly ?? [], byForce(x)].flat());
  };
  const factors = factorsOf(space, jacobian, variable).map(([all, multiplicity]) => ({
    coefficients: all.map((c, k) => write(c, k === all.length - 1)),
    multiplicity,
  }));
  const rankOf = ({ coefficients }: Part): number =>
    coefficients.length > 1
      ? 1e9 * coefficients.length
      : coefficients[0].coefficient && (coefficients[0].factors.at(-1)?.[0].rank ?? 0) + 1;
  return factors
    .sort((a, b) => rankOf(a) - rankOf(b))
    .map((part) => {
      if (part.coefficients.length === 1) return part;
      const letter = notation.letter('a b c');
      return {
        ...part,
        coefficients: part.coefficients.map((c, k) => notation.define(`${letter}${k + 1}`, c)),
      };
    });
}

/**
 * Liénard and Chipart's form, which needs only half of Hurwitz's determinants. A factor of degree 1
 * gives a condition only if its sign is in doubt.
 */
export function conditionsOf(space: Workspace, { coefficients }: Part): Expr[] {
  const { algebra, writer } = space;
  const degree = coefficients.length;
  const [first] = coefficients;
  if (degree === 1 && (first.coefficient === 0 || space.isPlainlyPositive(termExpr(first))))
    return [];
  const signs = coefficients.filter((_, k) => k % 2 === 0 || k === degree - 1);
  const a = [
    UNIT,
    ...coefficients.map((c) => algebra.variable(writer.variable(c.factors[0]?.[0].key, () => c))),
  ];
  const minors = range(degree)
    .filter((size) => size > 1 && (degree - size) % 2 === 1)
    .map((size) => {
      const hurwitz = range(size).map((i) => range(size).map((j) => a[2 * j - i + 1] ?? NOUGHT));
      const terms = algebra
        .expand(algebra.determinant(hurwitz))
        .toReversed()
        .map((entry) => writer.monomial(entry));
      const side = (sign: number): Expr =>
        terms
          .filter(({ coefficient }) => sign * coefficient > 0)
          .map((term) => termExpr(scaled(sign, term)))
          .reduce(add);
      return apply('>', side(1), side(-1));
    });
  return [...signs.map((c) => apply('>', termExpr(c), ZERO)), ...minors];
}

/** Compares with the product over the eigenvalues, at values of λ that span their sizes. */
export function checkCharacteristic(
  space: Workspace,
  parts: readonly Part[],
  variable: string,
  sample: Sample,
  state: Vector,
): void {
  const { value, rough } = linearise(sample.dynamics, state, range(state.length));
  if (rough.length > 0) refuse('a rate has no slope there');
  const roots = eigenvalues(value);
  const polynomial = productExpr(parts, variable);
  if (sample === space.samples.guide) {
    // A root that is always 0 must be a factor of its own, or the conditions would count it.
    const zero = parts.find(
      ({ coefficients: [first, second] }) => !second && first.coefficient === 0,
    );
    const zeros = roots.filter(({ re, im, error }) => Math.hypot(re, im) <= 1e3 * error);
    checkEqual([zero?.multiplicity ?? 0], [zeros.length], 0);
  }
  const size = largest(roots.map(({ re, im }) => Math.hypot(re, im))) || 1;
  for (const lambda of range(5).map((k) => 1.37 * size * 10 ** -k)) {
    const across = (of: (re: number, im: number) => number): number =>
      roots.reduce((total, { re, im }) => total * of(re, im), 1);
    const expected = across((re, im) => (im === 0 ? lambda - re : Math.hypot(lambda - re, im)));
    const found = space.evaluator(sample, new Map([[variable, lambda]]))(polynomial);
    checkEqual([found], [expected], 1e4 * across((re, im) => lambda + Math.hypot(re, im)));
  }
}
