// Writes exact rational functions as an author would: with brackets, and with names for sums of rates.
import { brackets, collect, summandsOf } from '../../model/expression/simplify.js';
import {
  constant,
  lengthOf,
  product,
  raise,
  scaled,
  single,
  valueOf,
} from '../../model/expression/terms.js';
import type { Base, Term } from '../../model/expression/terms.js';
import { refuse } from '../refusal.js';
import { absolute, divideWeakly, maskOf, powersOf, variablesOf } from './polynomial.js';
import type { Entry, Monomial, Polynomial } from './polynomial.js';
import { fraction, lone, minus, over, power, times, TOO_LONG, UNIT } from './rational.js';
import type { Algebra, Factor, Rational } from './rational.js';

const MOST_VARIABLES = 1000;
/** No reader wants a factor with more terms. */
const MOST_TERMS = 1500;

const hasMinus = ({ coefficient }: Term): boolean => coefficient < 0;

/** The number of symbols, and more for each difference but those like 1 − p, since it hides the sign. */
export function costOf(term: Term): number {
  return (
    term.factors.reduce((total, [{ summands, length }, exponent]) => {
      if (!summands) return total + length + (Math.abs(exponent) - 1) / 4;
      const isComplement = summands.length === 2 && summands.some((it) => it.factors.length === 0);
      const signs = isComplement ? 0 : summands.filter(hasMinus).length;
      return summands.reduce((all, summand) => all + costOf(summand), total + 1.5 * signs);
    }, 0) || 1
  );
}

/** The first of those that cost least. */
export const cheapest = (terms: readonly Term[]): Term =>
  terms.reduce((a, b) => (costOf(b) < costOf(a) ? b : a));

/** A sum with its short terms first. */
export function sumTerm(given: readonly Term[]): Term {
  const terms = collect(given.flatMap(summandsOf));
  if (terms.length < 2) return terms[0] ?? constant(0);
  const rankOf = ({ factors }: Term): number => factors[0]?.[0].rank ?? 0;
  terms.sort((a, b) => lengthOf([a]) - lengthOf([b]) || rankOf(a) - rankOf(b));
  const { coefficient, factors } = brackets(terms);
  // So R0 − 1 comes after the sums of parameters.
  const rank = factors[0][0].rank + Math.max(...terms.map(rankOf));
  return scaled(coefficient, single({ ...factors[0][0], rank }));
}

const holdsMinus = (term: Term): boolean =>
  term.factors.some(([{ summands }]) => summands?.some((it) => hasMinus(it) || holdsMinus(it)));

/** Takes a leading minus sign into a difference, so that −k (R0 − 1) reads k (1 − R0). */
export function withoutSign(term: Term): Term {
  // A share's complement stays as it is.
  const isComplement = ({ summands = [] }: Base): boolean =>
    summands.length === 2 && summands[0].factors.length === 0;
  const differences = term.factors.filter(
    ([base, n]) =>
      n === 1 &&
      !isComplement(base) &&
      base.summands?.some((it) => hasMinus(it) || (term.factors.length === 1 && holdsMinus(it))),
  );
  if (!hasMinus(term) || differences.length === 0) return term;
  const [base] =
    differences.findLast(([{ length }]) => length === 2) ?? differences[differences.length - 1];
  const { factors } = brackets(
    summandsOf(single(base)).map((it) => withoutSign(scaled(-1, it))),
    1,
  );
  return product(
    scaled(-1, term),
    raise(single(base), -1),
    single({ ...factors[0][0], rank: base.rank }),
  );
}

export class Writer {
  private readonly variables = new Map<Monomial, Term>();
  private readonly byKey = new Map<string, Monomial>();
  /** The sums that have names. */
  private readonly named = new Map<Factor, Term>();
  /** Those that also have variables. */
  private readonly sums = new Map<Monomial, Factor>();
  private readonly written = new Map<Factor, Term>();

  constructor(private readonly algebra: Algebra) {}

  /** The variable that is written as `term`. */
  variable(key: string, term: () => Term): Monomial {
    let variable = this.byKey.get(key);
    if (variable) return variable;
    if (this.byKey.size === MOST_VARIABLES) refuse(TOO_LONG);
    this.byKey.set(key, (variable = 1n << BigInt(8 * this.byKey.size)));
    this.variables.set(variable, term());
    return variable;
  }

  /** From now on x is written as `name` makes it, if x has just one sum, which has no name yet. */
  abbreviate(x: Rational, name: (term: Term) => Term): void {
    const sums = [...x.factors].filter(([{ polynomial }]) => polynomial.length > 1);
    const [[sum, exponent] = []] = sums;
    if (!sum || sums.length > 1 || exponent !== 1 || this.named.has(sum)) return;
    const own = product(name(this.spread(x)), this.term(over(lone(sum), x)));
    this.named.set(sum, own);
    this.written.clear();
  }

  hasName(factor: Factor): boolean {
    return this.named.has(factor);
  }

  /** x with a variable for each named sum, which makes it shorter and hides what would cancel. */
  withNames(x: Rational): Rational {
    const parts = [...x.factors].map(([factor, exponent]) => {
      const term = this.named.get(factor);
      if (!term) return lone(factor, exponent);
      const variable = this.variable(`sum ${[...this.named.keys()].indexOf(factor)}`, () => term);
      this.sums.set(variable, factor);
      return power(this.algebra.variable(variable), exponent);
    });
    return times(fraction(x.above, x.below), ...parts);
  }

  withoutNames(x: Rational): Rational {
    return [...this.sums].reduce(
      (y, [variable, sum]) => this.algebra.substitute(y, variable, lone(sum)),
      x,
    );
  }

  /** Term by term, with what stands before its one sum multiplied in, as in 1 / D + μ. */
  private spread(x: Rational): Term {
    const [[sum]] = [...x.factors].filter(([{ polynomial }]) => polynomial.length > 1);
    const rest = this.term(over(x, lone(sum)));
    const terms = sum.polynomial.map((entry) => product(rest, this.monomial(entry)));
    return terms.every((term) => !hasMinus(term) && lengthOf([term]) === 1)
      ? sumTerm(terms)
      : cheapest([sumTerm(terms), this.term(x)]);
  }

  term({ above, below, factors }: Rational): Term {
    const parts = [...factors].map(([factor, exponent]) => {
      const term = this.factor(factor);
      // A sum has whole coefficients, but (20 γ + 1) / 20 should read γ + 0.05.
      const most = factor.polynomial.reduce(
        (all, [, c]) => (absolute(c) > all ? absolute(c) : all),
        0n,
      );
      const isDecimal =
        most > 4n && (exponent > 0 ? below : above) % most === 0n && 10n ** 20n % most === 0n;
      const unit = isDecimal || most > 1e7 ? Number(most) : 1;
      return raise(unit > 1 ? scaled(unit, sumTerm([scaled(1 / unit, term)])) : term, exponent);
    });
    return product(constant(Number(above) / Number(below)), ...parts);
  }

  /** The values of a factor's terms, with other values for some variables. */
  values({ polynomial }: Factor, others: ReadonlyMap<Monomial, number>): number[] {
    this.algebra.spend(2 * polynomial.length);
    const valueOfVariable = (it: Monomial): number =>
      others.get(it) ?? valueOf(this.variables.get(it) as Term);
    return polynomial.map(([monomial, coefficient]) =>
      powersOf(monomial).reduce(
        (total, [it, n]) => total * valueOfVariable(it) ** n,
        Number(coefficient),
      ),
    );
  }

  monomial([monomial, coefficient]: Entry): Term {
    const powers = powersOf(monomial).map(([it, n]) => raise(this.variables.get(it) as Term, n));
    return product(constant(Number(coefficient)), ...powers);
  }

  private factor(factor: Factor): Term {
    let term = this.named.get(factor) ?? this.written.get(factor);
    if (!term) this.written.set(factor, (term = this.nested(factor)));
    return term;
  }

  /** Takes a named sum, a complement or a variable out of the terms that have it, whichever is best. */
  private nested({ polynomial: p, support }: Factor): Term {
    if (p.length === 1) return this.monomial(p[0]);
    if (p.length > MOST_TERMS) refuse(TOO_LONG);
    const { algebra } = this;
    algebra.spend(8 * p.length);
    const variables = variablesOf(support).map((it) => algebra.variable(it));
    const isShare = (x: Rational): boolean => Math.abs(valueOf(this.term(x)) - 0.5) < 0.5;
    const complements = p.some(([, c]) => c < 0n)
      ? variables.filter(isShare).map((x) => algebra.sum(x, minus(UNIT)))
      : [];
    const present = variablesOf(support).reduce((mask, it) => mask | maskOf(it), 0n);
    const divisors = [
      ...complements.flatMap((x) => [...x.factors.keys()]),
      ...[...this.named.keys()].filter((it) => (it.support & present) === it.support),
      ...variables.flatMap((x) => [...x.factors.keys()]),
    ];
    const splits = divisors.flatMap((divisor) => {
      const d = divisor.polynomial;
      algebra.spend((p.length * d.length) / 2);
      const [q, r] = divideWeakly(p, d);
      const merged = q.length * d.length;
      return merged < 2 || r.length === 0
        ? []
        : [{ divisor, q, r, saving: merged * Math.min(d.length, 1.5) }];
    });
    const write = (part: Polynomial): Term => this.term(algebra.factorise(part));
    const tried = splits
      .sort((a, b) => b.saving - a.saving)
      .slice(0, p.length <= 12 ? 3 : p.length <= 40 ? 2 : 1)
      .map(({ divisor, q, r }) => sumTerm([product(this.factor(divisor), write(q)), write(r)]));
    return tried.length > 0 ? cheapest(tried) : sumTerm(p.map((entry) => this.monomial(entry)));
  }
}
