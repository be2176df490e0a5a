// R0 in parameters alone, and other formulas in terms of it.
import { commonFactor, named, opaque } from '../../model/expression/simplify.js';
import {
  constant,
  lengthOf,
  product,
  raise,
  scaled,
  termExpr,
  valueOf,
} from '../../model/expression/terms.js';
import type { Term } from '../../model/expression/terms.js';
import { namesIn, type Expr } from '../../model/expression/tree.js';
import { pick, range } from '../algebra/matrix.js';
import { attempt, refuse } from '../refusal.js';
import { radiusOf, symbolicGeneration } from '../reproduction/formula.js';
import type { Generation } from '../reproduction/next-generation.js';
import { maskOf, type Monomial } from './polynomial.js';
import {
  fraction,
  holds,
  lone,
  minus,
  over,
  partOf,
  power,
  sizeOf,
  times,
  TOO_LONG,
  UNIT,
  type Rational,
} from './rational.js';
import { FORCE_RANK, type Workspace } from './workspace.js';
import { cheapest, costOf, sumTerm, withoutSign } from './writer.js';

/** With more terms, one sum is never shorter than its parts. */
const LONG = 24;

type Matrix = Rational[][];

/** F and V, as a reader gives them. */
export function splitting(
  space: Workspace,
  { infected }: Generation,
  read: (expr: Expr) => Rational,
): Matrix[] {
  const { system, structure } = space.dynamics;
  const slopes = space.slopes(structure.newInfections ?? []);
  const F = infected.map((i) => pick(slopes[system.infected.indexOf(i)], infected).map(read));
  const V = infected.map((i, r) =>
    infected.map((j, c) => space.algebra.sum(F[r][c], minus(read(space.jacobian[i][j])))),
  );
  return [F, V];
}

/** F V⁻¹ for the types of new case, by Cramer's rule. */
function overOneDenominator({ algebra, writer }: Workspace, matrices: Matrix[]): Term[][] {
  const [F, V] = matrices.map((a) => a.map((row) => row.map((x) => writer.withNames(x))));
  const types = range(F.length).filter((i) => F[i].some(({ above }) => above));
  const whole = algebra.determinant(V);
  return types.map((i) =>
    types.map((j) => writer.term(over(algebra.determinant(V.with(j, F[i])), whole))),
  );
}

const isClose = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-9 * Math.abs(b);

export class Reproduction {
  readonly r0: Term;
  /** −det(I − K), which changes its sign at R0 = 1, and the same in terms of R0. */
  private excess?: { readonly exact: Rational; readonly inR0: Rational };
  /** The power of R0 that is a rational function, and its variable. */
  private rational?: { readonly exact: Rational; readonly variable: Monomial };
  /** The transmission rate in terms of that. */
  private readonly transmission?: [Monomial, Rational];

  constructor(
    private readonly space: Workspace,
    [F, V]: Matrix[],
    marked: Matrix[],
    readonly name: string,
  ) {
    const { algebra, writer, notation } = space;
    const [f, v] = [F, V].map((a) => a.map((row) => row.map((x) => writer.term(x))));
    let K = attempt(() => symbolicGeneration(f, v)) ?? refuse(TOO_LONG);
    let r0 = attempt(() => radiusOf(K, valueOf));
    const isTrace = (): boolean =>
      !!r0 && isClose(valueOf(sumTerm(K.map((row, i) => row[i]))), valueOf(r0));
    if (!r0 || (lengthOf([r0]) > 20 && !isTrace() && K.some((row, i) => row[i].coefficient))) {
      const letter = notation.letter('K M G');
      const nameOf = (i: number, j: number): string =>
        `${letter}${i + 1}${K.length > 9 ? '_' : ''}${j + 1}`;
      const exact = algebra.ifQuick(() => overOneDenominator(space, marked), 20);
      K = K.map((row, i) =>
        row.map((own, j) => {
          const x = cheapest(exact?.length === K.length ? [exact[i][j], own] : [own]);
          return lengthOf([x]) > 1 ? notation.define(nameOf(i, j), x) : x;
        }),
      );
      r0 =
        attempt(() => radiusOf(K, valueOf)) ??
        refuse('it is a root of a polynomial of degree 3 or more');
    }
    const value = valueOf(r0);
    const symbol = named(name, value, FORCE_RANK);
    const excess = algebra.ifQuick(() => {
      const difference = V.map((row, i) => row.map((x, j) => algebra.sum(x, minus(F[i][j]))));
      return minus(over(algebra.determinant(difference), algebra.determinant(V)));
    }, 50);
    const size = excess && value > 0 ? space.valueAt(excess) : NaN;
    const exponent = range(K.length + 1).find((n) => n > 0 && isClose(size + 1, value ** n));
    const lessOne = sumTerm([symbol, constant(-1)]);
    // With two roots, the other is the trace less R0.
    const other = sumTerm([symbol, constant(1), ...K.map((row, i) => scaled(-1, row[i]))]);
    if (excess && exponent) {
      const variable = writer.variable(name, () => raise(symbol, exponent));
      this.rational = { exact: algebra.sum(excess, UNIT), variable };
      this.excess = { exact: excess, inR0: algebra.sum(algebra.variable(variable), minus(UNIT)) };
      this.transmission = this.solveForTransmission(
        this.rational.exact,
        algebra.variable(variable),
      );
      const factored =
        exponent <= 2 && algebra.ifQuick(() => writer.term(algebra.sum(excess, UNIT)));
      if (factored) r0 = cheapest([r0, exponent === 1 ? factored : opaque('sqrt', factored)]);
    } else if (excess && isClose(size, valueOf(product(lessOne, other)))) {
      const variable = writer.variable(name, () => product(other, lessOne));
      this.excess = { exact: excess, inR0: algebra.variable(variable) };
    }
    notation.define(name, (this.r0 = r0));
  }

  get expr(): Expr {
    return termExpr(this.r0);
  }

  /** A parameter of the new infections in which `exact` is linear, and best in proportion. */
  private solveForTransmission(
    exact: Rational,
    symbol: Rational,
  ): [Monomial, Rational] | undefined {
    const { algebra, dynamics, parameters, samples } = this.space;
    const used = new Set(namesIn(dynamics.structure.newInfections ?? []).map(({ name }) => name));
    const isFactor = (variable: Monomial): number =>
      Number(!holds(over(exact, algebra.variable(variable)), maskOf(variable)));
    const candidates = [...parameters]
      .filter(([name]) => used.has(name) && samples.given.valueOf(name) !== 0)
      .map(([, variable]) => variable)
      .sort((a, b) => isFactor(b) - isFactor(a));
    for (const variable of candidates) {
      const root = algebra.ifQuick(() => algebra.root(algebra.sum(exact, minus(symbol)), variable));
      if (root) return [variable, root];
    }
    return undefined;
  }

  /**
   * The shortest form of x. Where it changes its sign at R0 = 1, that shows as a factor R0 − 1.
   * @param liking The symbols that one more R0 beside that factor is worth.
   */
  write(given: Rational, liking = -1): Term {
    const { space, excess, rational, transmission } = this;
    const { algebra, writer } = space;
    if (!excess || given.factors.size === 0) return withoutSign(writer.term(given));
    const critical = partOf(excess.exact, (_, exponent) => exponent > 0);
    const vanishes = (y: Rational): boolean =>
      [...critical.factors.keys()].every((it) => (y.factors.get(it) ?? 0) > 0);
    // Names for the sums of rates would hide that factor.
    const opened = [...given.factors].map(([factor, exponent]) => {
      const isMixed = exponent > 0 && factor.polynomial.some(([, c]) => c < 0n);
      const own = isMixed && algebra.ifQuick(() => writer.withoutNames(lone(factor)), 20);
      return power(own && vanishes(own) ? own : lone(factor), exponent);
    });
    const x = times(fraction(given.above, given.below), ...opened);
    const base = vanishes(x) ? times(over(x, excess.exact), excess.inR0) : x;
    const others: (() => Term)[] = [];
    if (rational) {
      const one = over(algebra.variable(rational.variable), rational.exact);
      others.push(...[-1, 1].map((n) => (): Term => writer.term(times(base, power(one, n)))));
      if (transmission && holds(x, maskOf(transmission[0])))
        others.push(() =>
          byPowersOf(space, algebra.substitute(x, ...transmission), rational.variable, true),
        );
    }
    const terms = others.flatMap((form) => algebra.ifQuick(form) ?? []);
    const own = terms.length > 0 ? algebra.ifQuick(() => writer.term(base)) : writer.term(base);
    const best = terms.length > 0 ? cheapest(terms) : (own as Term);
    return withoutSign(
      own && costOf(own) + (vanishes(x) ? liking : 0) <= costOf(best) ? own : best,
    );
  }
}

/** x as it is, or by the powers of a variable or of that less 1, whichever is shortest. */
export function byPowersOf(
  space: Workspace,
  x: Rational,
  variable: Monomial,
  mayShift = false,
): Term {
  const { algebra, writer } = space;
  const outside = partOf(x, ({ support }, n) => n < 0 && (support & maskOf(variable)) > 0n);
  const coefficients = algebra.coefficients(over(x, outside), variable);
  const symbol = algebra.variable(variable);
  const expansions = [coefficients.map((c, k) => times(c, power(symbol, k)))];
  if (mayShift && coefficients.length === 2)
    expansions.push([
      algebra.sum(...coefficients),
      times(coefficients[1], algebra.sum(symbol, minus(UNIT))),
    ]);
  const sums = expansions.flatMap((parts) => {
    const terms = parts.filter(({ above }) => above).map((part) => writer.term(part));
    if (terms.length < 2) return [];
    const common = commonFactor(terms, false);
    const rest = sumTerm(terms.map((term) => product(term, raise(common, -1))));
    return [product(writer.term(outside), common, rest)];
  });
  return cheapest(sums.length > 0 && sizeOf(x) > LONG ? sums : [writer.term(x), ...sums]);
}
