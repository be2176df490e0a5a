// Tidies rational expressions as a person would: like terms are collected, common factors come out,
// and brackets are multiplied out only where that is shorter.
import { operate } from './evaluate.js';
import { printExpression } from './print.js';
import { constant, lengthOf, product, raise, rounded, scaled, shapeOf, single } from './terms.js';
import { termExpr, valueOf, type Factor, type Term } from './terms.js';
import { apply, symbol, type Expr, type Operator } from './tree.js';

const MOST_EXPANDED = 48;
const CALL_RANK = 1e6;
export const SUM_RANK = 2e6;

/** A name. Sums are turned so that they are positive at `value`. Low ranks come first in a product. */
export const named = (name: string, value: number, rank: number): Term =>
  single({ key: name, expr: symbol(name), value, length: 1, rank });

/** An operation that is not looked into. */
export function opaque(op: Operator, ...args: Term[]): Term {
  const expr = apply(op, ...args.map(termExpr));
  const [value, length] = [operate(op, args.map(valueOf)), lengthOf(args) + 1];
  return single({ key: `(${printExpression(expr)})`, expr, value, length, rank: CALL_RANK });
}

export function collect(terms: readonly Term[]): Term[] {
  const alike = new Map<string, Term>();
  for (const term of terms) {
    const shape = shapeOf(term);
    const total = term.coefficient + (alike.get(shape)?.coefficient ?? 0);
    const cancels = Math.abs(total) <= 1e-14 * Math.abs(term.coefficient);
    alike.set(shape, { ...term, coefficient: cancels ? 0 : total });
  }
  return [...alike.values()].filter(({ coefficient }) => coefficient !== 0);
}

/** The term with the sum `factor` multiplied out once. */
const distribute = (term: Term, [base]: Factor): Term[] =>
  (base.summands ?? []).map((summand) => product(term, raise(single(base), -1), summand));

const isBrackets = ([base, exponent]: Factor): boolean => exponent > 0 && 'summands' in base;

function expand(terms: readonly Term[]): Term[] | undefined {
  const done: Term[] = [];
  for (const pending = terms.toReversed(); pending.length > 0;) {
    if (done.length + pending.length > MOST_EXPANDED) return undefined;
    const term = pending.pop() as Term;
    const brackets = term.factors.find(isBrackets);
    if (brackets) pending.push(...distribute(term, brackets).reverse());
    else done.push(term);
  }
  return collect(done);
}

const exponentIn = ({ factors }: Term, key: string): number =>
  factors.find(([base]) => base.key === key)?.[1] ?? 0;

/** What every term has; if `joined`, over their common denominator. */
export function commonFactor(terms: readonly Term[], joined: boolean): Term {
  const candidates = (joined ? terms : [terms[0]]).flatMap(({ factors }) => factors);
  const bases = new Map(candidates.map(([base]) => [base.key, base]));
  const factors = [...bases.values()].map((base): Factor => {
    const exponents = terms.map((term) => exponentIn(term, base.key));
    const least = Math.min(...exponents);
    return [base, joined || least >= 0 ? least : Math.min(0, Math.max(...exponents))];
  });
  const sizes = new Set(terms.map(({ coefficient }) => rounded(Math.abs(coefficient))));
  return product({ coefficient: sizes.size === 1 ? Math.abs(terms[0].coefficient) : 1, factors });
}

/** The terms of what is no more than a multiple of a sum, or else the term itself. */
export function summandsOf(term: Term): Term[] {
  const [first, second] = term.factors;
  return first?.[1] === 1 && !second && isBrackets(first) ? distribute(term, first) : [term];
}

/** A sum as one factor. The sign that is taken out of it leaves it positive, unless one is `wanted`. */
export function brackets(terms: readonly Term[], wanted = 0): Term {
  const total = terms.reduce((value, term) => value + valueOf(term), 0);
  const sign = wanted || Math.sign(total) || Math.sign(terms[0].coefficient);
  const place = ({ coefficient, factors }: Term): number =>
    (coefficient < 0 ? 2 : 0) + Number(factors.length > 0);
  const summands = terms.map((term) => scaled(sign, term)).sort((a, b) => place(a) - place(b));
  const keys = summands.map((term) => `${rounded(term.coefficient)} ${shapeOf(term)}`);
  const expr = summands
    .slice(1)
    .reduce<Expr>(
      (sum, term) =>
        apply(
          term.coefficient < 0 ? '-' : '+',
          sum,
          termExpr(scaled(Math.sign(term.coefficient), term)),
        ),
      termExpr(summands[0]),
    );
  const [key, length] = [`(${keys.sort().join('+')})`, lengthOf(summands)];
  return scaled(sign, single({ key, expr, value: sign * total, length, rank: SUM_RANK, summands }));
}

function combine(given: readonly Term[], joined: boolean): Term {
  const present = given.filter(({ coefficient }) => coefficient !== 0);
  if (present.length < 2) return present[0] ?? constant(0);
  const terms = collect(present.flatMap(summandsOf));
  if (terms.length < 2) return terms[0] ?? constant(0);
  const common = commonFactor(terms, joined);
  if (common.factors.length > 0 || common.coefficient !== 1) {
    const rests = terms.map((term) => product(term, raise(common, -1)));
    return product(common, combine(rests, false));
  }
  const expanded = expand(terms);
  return expanded && lengthOf(expanded) < lengthOf(terms)
    ? combine(expanded, false)
    : brackets(terms);
}

export const sumOf = (...terms: Term[]): Term => combine(terms, false);

/** The sum as one fraction, which suits a divisor. */
export const joinedSum = (...terms: Term[]): Term => combine(terms, true);
