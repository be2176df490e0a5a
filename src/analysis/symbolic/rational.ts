// Exact rational functions, kept as products of irreducible polynomials. Equal factors are one object,
// so they cancel with no greatest common divisor, and the result is factored as a reader wants it.
import { ANALYSIS_LIMITS } from '../limits.js';
import { attempt, refuse } from '../refusal.js';
import { byPowers, collect, divideExactly, gcd, maskOf, multiply } from './polynomial.js';
import { supportOf, variablesOf, type Monomial, type Polynomial } from './polynomial.js';

export const TOO_LONG = 'the formulas grow too long';

/** The operations for one formula. */
const ALLOWANCE = ANALYSIS_LIMITS.algebra / 5;

export interface Factor {
  readonly id: number;
  readonly polynomial: Polynomial;
  readonly support: bigint;
}

export interface Rational {
  /** The numerical factor, in lowest terms. `below` is positive. */
  readonly above: bigint;
  readonly below: bigint;
  /** With their exponents, of which none is 0. */
  readonly factors: ReadonlyMap<Factor, number>;
}

const NO_FACTORS: Rational['factors'] = new Map();

export function fraction(
  above: bigint,
  below = 1n,
  factors: Rational['factors'] = NO_FACTORS,
): Rational {
  if (below === 1n) return { above, below, factors: above ? factors : NO_FACTORS };
  const common = below < 0n ? -gcd(above, below) : gcd(above, below);
  return { above: above / common, below: below / common, factors: above ? factors : NO_FACTORS };
}

export const [NOUGHT, UNIT] = [0n, 1n].map((n) => fraction(n));

export const lone = (factor: Factor, exponent = 1): Rational =>
  fraction(1n, 1n, new Map([[factor, exponent]]));

export function times(...xs: readonly Rational[]): Rational {
  let [above, below] = [1n, 1n];
  const factors = new Map<Factor, number>();
  for (const x of xs) {
    [above, below] = [above * x.above, below * x.below];
    x.factors.forEach((exponent, factor) => {
      const total = exponent + (factors.get(factor) ?? 0);
      if (total === 0) factors.delete(factor);
      else factors.set(factor, total);
    });
  }
  return fraction(above, below, factors);
}

export function power({ above, below, factors }: Rational, n: number): Rational {
  if (n === 0) return UNIT;
  if (n === 1) return { above, below, factors };
  if (n < 0 && !above) refuse('a rate divides by 0');
  const [a, b] = (n < 0 ? [below, above] : [above, below]).map((x) => x ** BigInt(Math.abs(n)));
  return fraction(a, b, new Map([...factors].map(([factor, own]) => [factor, own * n])));
}

export const over = (a: Rational, b: Rational): Rational => times(a, power(b, -1));

export const minus = (x: Rational): Rational => ({ ...x, above: -x.above });

/** The product of the factors that pass a test. */
export const partOf = (
  x: Rational,
  test: (factor: Factor, exponent: number) => boolean,
): Rational => fraction(1n, 1n, new Map([...x.factors].filter((entry) => test(...entry))));

/** Whether a variable in the bytes of `mask` occurs. */
export const holds = (x: Rational, mask: bigint): boolean =>
  [...x.factors.keys()].some(({ support }) => support & mask);

/** The operations that need the table of factors, and that may take long. */
export class Algebra {
  private readonly known = new Map<string, Factor>();
  private readonly variables = new Map<Monomial, Rational>();
  private allowance = ALLOWANCE;
  private spent = 0;
  /** The operations in all. */
  limit: number = ANALYSIS_LIMITS.algebra;

  /** Starts a new allowance. Work is counted and not timed, so that results are the same everywhere. */
  renew(): void {
    this.allowance = ALLOWANCE;
  }

  /** For a form that would be welcome only if it were short. */
  ifQuick<T>(work: () => T, percent = 2): T | null {
    const { allowance } = this;
    this.allowance = (percent * ALLOWANCE) / 100;
    const result = attempt(work);
    this.allowance = allowance;
    return result;
  }

  spend(operations: number): void {
    this.allowance -= operations;
    if (this.allowance < 0 || (this.spent += operations) > this.limit) refuse(TOO_LONG);
  }

  variable(variable: Monomial): Rational {
    let own = this.variables.get(variable);
    if (!own) this.variables.set(variable, (own = lone(this.intern([[variable, 1n]]))));
    return own;
  }

  sum(...all: readonly Rational[]): Rational {
    const xs = all.filter(({ above }) => above);
    if (xs.length < 2) return xs[0] ?? NOUGHT;
    const shared = new Map<Factor, number>();
    for (const factor of xs.flatMap((x) => [...x.factors.keys()])) {
      const least = Math.min(...xs.map((x) => x.factors.get(factor) ?? 0));
      if (least !== 0) shared.set(factor, least);
    }
    const below = xs.reduce((all, x) => (all * x.below) / gcd(all, x.below), 1n);
    const common = fraction(1n, below, shared);
    const total = collect(xs.flatMap((x) => this.expand(over(x, common))));
    const likely = [...shared.keys()].filter((factor) => shared.get(factor)! < 0);
    return times(common, this.factorise(total, likely));
  }

  /** For a function with no denominator. */
  expand({ above, factors }: Rational): Polynomial {
    let product: Polynomial = [[0n, above]];
    factors.forEach((exponent, { polynomial }) => {
      for (let k = 0; k < exponent; k++) {
        this.spend(product.length * polynomial.length);
        product = multiply(product, polynomial);
      }
    });
    return product;
  }

  /** The coefficients, from the power 0 up, of a variable that is not in the denominator. */
  coefficients(x: Rational, variable: Monomial): Rational[] {
    const own = partOf(x, ({ support }) => (support & maskOf(variable)) > 0n);
    const rest = over(x, own);
    return byPowers(this.expand(own), variable).map((p) => times(rest, this.factorise(p)));
  }

  substitute(x: Rational, variable: Monomial, value: Rational): Rational {
    if (!holds(x, maskOf(variable))) return x;
    const parts = [...x.factors].map(([factor, exponent]) => {
      if (!(factor.support & maskOf(variable))) return lone(factor, exponent);
      const terms = this.coefficients(lone(factor), variable).map((c, k) =>
        times(c, power(value, k)),
      );
      return power(this.sum(...terms), exponent);
    });
    return times(fraction(x.above, x.below), ...parts);
  }

  /** The value of a variable at which x is 0, if its numerator is linear in it. */
  root(x: Rational, variable: Monomial): Rational | undefined {
    const above = partOf(x, ({ support }, n) => n > 0 && (support & maskOf(variable)) > 0n);
    const [constant, slope, more] = this.coefficients(above, variable);
    return slope && !more ? minus(over(constant, slope)) : undefined;
  }

  /** By elimination, with the pivots that fill least. */
  determinant(matrix: readonly (readonly Rational[])[]): Rational {
    const rows = matrix.map((row) => [...row]);
    let product = UNIT;
    while (rows.length > 0) {
      const others = (xs: Rational[]): number => xs.filter(({ above }) => above).length - 1;
      const [across, down] = [
        rows.map(others),
        rows.map((_, j) => others(rows.map((row) => row[j]))),
      ];
      let [i, j, least] = [0, 0, Infinity];
      rows.forEach((row, r) =>
        row.forEach((x, c) => {
          const cost = across[r] * down[c] + sizeOf(x) / 4;
          if (x.above && cost < least) [i, j, least] = [r, c, cost];
        }),
      );
      if (least === Infinity) return NOUGHT;
      const [top] = rows.splice(i, 1);
      const [pivot] = top.splice(j, 1);
      product = times(product, (i + j) % 2 === 0 ? pivot : minus(pivot));
      for (const row of rows) {
        const factor = minus(over(row.splice(j, 1)[0], pivot));
        if (factor.above) top.forEach((x, c) => (row[c] = this.sum(row[c], times(factor, x))));
      }
    }
    return product;
  }

  /**
   * A factor that lacks a variable divides each of that variable's coefficients, so it is among the
   * factors of the shortest. If the variable is linear, what is left is irreducible. Nearly every
   * polynomial of a model has such a variable. The others are tried against the known factors.
   */
  factorise(given: Polynomial, likely: Iterable<Factor> = []): Rational {
    if (given.length === 0) return NOUGHT;
    const size = given.reduce((all, [, c]) => (all === 1n ? all : gcd(all, c)), 0n);
    const content = given[0][1] < 0n ? -size : size;
    let p: Polynomial = content === 1n ? given : given.map(([m, c]) => [m, c / content]);
    const parts = [fraction(content)];
    const divideBy = (factors: Iterable<Factor>): boolean => {
      const count = parts.length;
      for (const factor of factors) {
        for (let q; (q = divideExactly(p, factor.polynomial)); p = q) {
          this.spend(q.length * factor.polynomial.length);
          parts.push(lone(factor));
        }
      }
      return parts.length > count;
    };
    this.spend(2 * p.length);
    for (const variable of variablesOf(p[p.length - 1][0])) {
      const mask = maskOf(variable);
      while (p.every(([m]) => m & mask)) {
        p = p.map(([m, c]) => [m - variable, c]);
        parts.push(this.variable(variable));
      }
    }
    divideBy(likely);
    while (p.length > 1) {
      const support = supportOf(p);
      const variables = variablesOf(support);
      const linear = variables.filter((variable) => (support & maskOf(variable)) === variable);
      const split = this.shortestCoefficient(
        p,
        linear.length > 0 ? linear : variables,
        linear.length > 0,
      );
      const isSmaller = split.length > 1 && divideBy(this.factorise(split).factors.keys());
      if (linear.length > 0 || !(isSmaller || divideBy(this.known.values()))) break;
    }
    return times(...parts, p.length > 1 ? lone(this.intern(p)) : UNIT);
  }

  private shortestCoefficient(
    p: Polynomial,
    variables: readonly Monomial[],
    areLinear: boolean,
  ): Polynomial {
    let shortest = p;
    for (const variable of variables) {
      if (shortest.length === 1) break;
      this.spend(p.length / 4);
      // Counting is much quicker than splitting.
      const count = areLinear ? p.reduce((all, [m]) => (m & variable ? all + 1 : all), 0) : 0;
      if (Math.min(count, p.length - count) >= shortest.length) continue;
      for (const q of byPowers(p, variable))
        if (q.length > 0 && q.length < shortest.length) shortest = q;
    }
    return shortest;
  }

  private intern(polynomial: Polynomial): Factor {
    const key = polynomial.map(([m, c]) => `${m.toString(32)} ${c.toString(32)}`).join();
    let factor = this.known.get(key);
    if (!factor)
      this.known.set(
        key,
        (factor = { id: this.known.size, polynomial, support: supportOf(polynomial) }),
      );
    return factor;
  }
}

/** The number of terms in all the factors. */
export function sizeOf({ factors }: Rational): number {
  let size = 0;
  for (const { polynomial } of factors.keys()) size += polynomial.length;
  return size;
}
