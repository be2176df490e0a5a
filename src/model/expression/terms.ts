// Expressions as products of powers, in which equal factors meet and cancel.
import { apply, literal, ONE, type Expr } from './tree.js';

/** A name, a call of a function, or a sum. Equal ones have the same key. */
export interface Base {
  readonly key: string;
  readonly expr: Expr;
  /** Its value at one point. */
  readonly value: number;
  /** The number of symbols in it. */
  readonly length: number;
  /** Its place in a product. */
  readonly rank: number;
  readonly summands?: readonly Term[];
}

export type Factor = readonly [base: Base, exponent: number];

export interface Term {
  readonly coefficient: number;
  /** With whole exponents other than 0, in the order in which they are written. */
  readonly factors: readonly Factor[];
}

export const constant = (coefficient: number): Term => ({ coefficient, factors: [] });
export const single = (base: Base): Term => ({ coefficient: 1, factors: [[base, 1]] });

/** 0.1 + 0.2 should read as 0.3. */
export const rounded = (value: number): number => Number(value.toPrecision(15));

export function product(...terms: readonly Term[]): Term {
  const coefficient = terms.reduce((total, term) => total * term.coefficient, 1);
  if (coefficient === 0) return constant(0);
  const merged = new Map<string, Factor>();
  for (const [base, exponent] of terms.flatMap((term) => term.factors)) {
    merged.set(base.key, [base, exponent + (merged.get(base.key)?.[1] ?? 0)]);
  }
  const factors = [...merged.values()].filter(([, exponent]) => exponent !== 0);
  return { coefficient, factors: factors.sort(([a], [b]) => a.rank - b.rank) };
}

export const raise = ({ coefficient, factors }: Term, power: number): Term => ({
  coefficient: coefficient ** power,
  factors: power === 0 ? [] : factors.map(([base, exponent]) => [base, exponent * power]),
});

export const scaled = (factor: number, term: Term): Term => product(constant(factor), term);

/** The same for terms that differ only in their coefficients. */
export const shapeOf = ({ factors }: Term): string =>
  factors
    .map(([base, exponent]) => `${base.key}^${exponent}`)
    .sort()
    .join('*');

export const valueOf = ({ coefficient, factors }: Term): number =>
  factors.reduce((total, [base, exponent]) => total * base.value ** exponent, coefficient);

export const lengthOf = (terms: readonly Term[]): number =>
  terms.reduce(
    (total, { factors }) => total + (factors.reduce((n, [base]) => n + base.length, 0) || 1),
    0,
  );

function productExpr(coefficient: number, factors: readonly Factor[]): Expr {
  const parts = factors.map(([{ expr }, exponent]) =>
    Math.abs(exponent) === 1 ? expr : apply('^', expr, literal(Math.abs(exponent))),
  );
  if (coefficient !== 1) parts.unshift(literal(coefficient));
  return parts.length > 0 ? parts.reduce((a, b) => apply('*', a, b)) : ONE;
}

/** One fraction, followed by any sums that have fractions of their own. */
export function termExpr({ coefficient, factors }: Term): Expr {
  if (coefficient < 0) return apply('neg', termExpr({ coefficient: -coefficient, factors }));
  const reciprocal = Number((1 / coefficient).toPrecision(13));
  const isUnitFraction = Number.isInteger(reciprocal) && reciprocal > 1 && reciprocal <= 1e9;
  const divides =
    isUnitFraction &&
    (reciprocal === 2 || reciprocal >= 100 || String(rounded(coefficient)).length > 10);
  const below = factors.filter(([, exponent]) => exponent < 0);
  const isBeside = ([{ summands = [] }, exponent]: Factor): boolean =>
    exponent > 0 &&
    below.length > 0 &&
    summands.some((term) => term.factors.some(([, n]) => n < 0));
  const above = factors.filter((factor) => factor[1] > 0 && !isBeside(factor));
  let expr = productExpr(divides ? 1 : rounded(coefficient), above);
  if (divides || below.length > 0)
    expr = apply('/', expr, productExpr(divides ? reciprocal : 1, below));
  return factors
    .filter(isBeside)
    .reduce((a, factor) => apply('*', a, productExpr(1, [factor])), expr);
}
