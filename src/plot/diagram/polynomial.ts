// Just enough algebra to see that a term which one equation loses is one that another gains.
import { add, divide, multiply, power, subtract } from '../../model/expression/build.js';
import { printExpression } from '../../model/expression/print.js';
import { fold, literal, namesIn, ONE, ZERO, type Expr } from '../../model/expression/tree.js';

/** A name, or an expression that is not multiplied out. */
interface Factor {
  readonly key: string;
  readonly expr: Expr;
  readonly inverse: boolean;
  /** Whether it depends on a compartment. */
  readonly moves: boolean;
}

export interface Monomial {
  readonly coefficient: number;
  readonly factors: readonly Factor[];
}

export type Polynomial = readonly Monomial[];

/** A product with more terms than this stays as it is. */
const MOST_TERMS = 64;

const keysOf = (factors: readonly Factor[]): string =>
  factors
    .map(({ key }) => key)
    .sort()
    .join(';');

export const keyOf = ({ factors }: Monomial): string => keysOf(factors);

/** The part that depends on the compartments. */
export const stateKeyOf = ({ factors }: Monomial): string =>
  keysOf(factors.filter(({ moves }) => moves));

/** Whether `share` is `whole` times constants. */
export const isShareOf = (share: Monomial, whole: Monomial): boolean =>
  stateKeyOf(share) === stateKeyOf(whole) &&
  whole.factors.every(({ key }) => share.factors.some((factor) => factor.key === key));

export const scaled = (terms: Polynomial, by: number): Polynomial =>
  terms.map((term) => ({ ...term, coefficient: by * term.coefficient }));

/** Adds up like terms, and drops those that cancel. */
export function collected(terms: Polynomial): Polynomial {
  const sums = new Map<string, Monomial>();
  for (const term of terms) {
    const earlier = sums.get(keyOf(term)) ?? { ...term, coefficient: 0 };
    const sum = earlier.coefficient + term.coefficient;
    const cancels = Math.abs(sum) < 1e-12 * Math.abs(term.coefficient);
    sums.set(keyOf(term), { ...earlier, coefficient: cancels ? 0 : Number(sum.toPrecision(14)) });
  }
  return [...sums.values()].filter(({ coefficient }) => coefficient !== 0);
}

const product = (a: Polynomial, b: Polynomial): Polynomial =>
  a.flatMap((x) =>
    b.map((y) => ({
      coefficient: x.coefficient * y.coefficient,
      factors: [...x.factors, ...y.factors],
    })),
  );

const inverted = ({ coefficient, factors }: Monomial): Monomial => ({
  coefficient: 1 / coefficient,
  factors: factors.map((factor) => ({
    ...factor,
    key: factor.inverse ? factor.key.slice(1) : `/${factor.key}`,
    inverse: !factor.inverse,
  })),
});

/** Multiplies out. `moving` has the names that depend on a compartment, and `known` those to replace. */
export function multiplyOut(
  root: Expr,
  moving: ReadonlySet<string>,
  known: ReadonlyMap<string, Polynomial>,
): Polynomial {
  const whole = (expr: Expr, terms?: Polynomial): Monomial => {
    // A sum is the same whatever the order of its terms.
    const key = terms
      ? `(${terms
          .map((term) => `${term.coefficient};${keyOf(term)}`)
          .sort()
          .join('+')})`
      : printExpression(expr);
    const moves = namesIn(expr).some(({ name }) => moving.has(name));
    return { coefficient: 1, factors: [{ key, expr, inverse: false, moves }] };
  };
  return fold<Polynomial>(root, (node, [a, b]) => {
    if (node.op === 'number') return [{ coefficient: node.value, factors: [] }];
    if (node.op === 'name') return known.get(node.name) ?? [whole(node)];
    if (node.op === 'neg') return scaled(a, -1);
    if (node.op === '+' || node.op === '-') return [...a, ...scaled(b, node.op === '+' ? 1 : -1)];
    if (node.op === '*' && a.length * b.length <= MOST_TERMS) return product(a, b);
    if (node.op !== '/') return [whole(node)];
    return product(a, [
      inverted(b.length === 1 && b[0].coefficient !== 0 ? b[0] : whole(node.args[1], b)),
    ]);
  });
}

function quotient(coefficient: number, factors: readonly Factor[], lead: Expr = ONE): Expr {
  const side = (inverse: boolean, first: Expr): Expr => {
    const own = factors.filter((factor) => factor.inverse === inverse);
    const count = (key: string): number => own.filter((factor) => factor.key === key).length;
    const distinct = [...new Map(own.map(({ key, expr }) => [key, expr]))];
    return distinct.reduce(
      (all, [key, expr]) => multiply(all, power(expr, literal(count(key)))),
      first,
    );
  };
  return divide(side(false, multiply(literal(coefficient), lead)), side(true, ONE));
}

/** The terms in groups that depend on the compartments alike. */
export function byState(terms: Polynomial): Polynomial[] {
  const groups = new Map<string, Monomial[]>();
  for (const term of terms)
    groups.set(stateKeyOf(term), [...(groups.get(stateKeyOf(term)) ?? []), term]);
  return [...groups.values()];
}

/** A group of `byState` as an expression, such as (mu + delta) * I. */
export function groupExpression(group: Polynomial): Expr {
  const constants = group.reduce<Expr>((sum, { coefficient, factors }) => {
    const term = quotient(
      Math.abs(coefficient),
      factors.filter(({ moves }) => !moves),
    );
    return (coefficient > 0 ? add : subtract)(sum, term);
  }, ZERO);
  return quotient(
    1,
    group[0].factors.filter(({ moves }) => moves),
    constants,
  );
}
