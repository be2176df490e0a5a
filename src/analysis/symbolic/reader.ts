// Reads a model's expressions as exact rational functions. Any other function is one more variable.
import { named } from '../../model/expression/simplify.js';
import { shapeOf, type Term } from '../../model/expression/terms.js';
import { fold, type Expr, type Operator } from '../../model/expression/tree.js';
import { refuse } from '../refusal.js';
import { operateOn } from '../reproduction/symbolic-slopes.js';
import { maskOf, type Monomial } from './polynomial.js';
import { fraction, holds, minus, NOUGHT, over, partOf, power, times } from './rational.js';
import type { Algebra, Rational } from './rational.js';
import type { Writer } from './writer.js';

/** A higher power is kept as it is written. */
const LARGEST_POWER = 6;

/** The number as it is written, so that 0.3 + 0.7 is 1. */
export function decimal(value: number): Rational {
  if (!Number.isFinite(value)) refuse('a rate is not finite');
  const [digits, exponent] = value.toExponential().split('e');
  const places = Number(exponent) - (digits.split('.')[1]?.length ?? 0);
  return times(fraction(BigInt(digits.replace('.', ''))), power(fraction(10n), places));
}

/** A part of a sum. */
export interface Summand {
  /** What depends on the state, with no numerical factor. */
  readonly shape: Rational;
  readonly coefficient: Rational;
}

export const wholeOf = ({ shape, coefficient }: Summand): Rational => times(shape, coefficient);

/** The parts that depend on the state, and then the others. */
export const split = (parts: readonly Summand[]): Rational[][] =>
  [true, false].map((varies) =>
    parts.filter(({ shape }) => shape.factors.size > 0 === varies).map(wholeOf),
  );

export const isSame = (a: Rational, b: Rational): boolean => {
  const { above, below, factors } =
    a.above && b.above ? over(a, b) : fraction(a.above === b.above ? 1n : 0n);
  return above === below && factors.size === 0;
};

export class Reader {
  /** The bytes of the variables that depend on the state, and of those that are no compartments. */
  state = 0n;
  opaque = 0n;
  /** The names that stand for something else than a variable of their own. */
  readonly meanings = new Map<string, Rational>();

  constructor(
    private readonly algebra: Algebra,
    private readonly writer: Writer,
  ) {}

  declare(name: string, value: number, rank: number): Monomial {
    const variable = this.writer.variable(name, () => named(name, value, rank));
    this.meanings.set(name, this.algebra.variable(variable));
    return variable;
  }

  /** A function that reads expressions with values in place of some names. */
  at(values: ReadonlyMap<string, Rational> = new Map()): (expr: Expr) => Rational {
    const done = new Map<Expr, Rational | null>();
    const visit = (node: Expr, args: (Rational | null)[]): Rational | null => {
      if (node.op === 'number') return decimal(node.value);
      if (node.op === 'name') return values.get(node.name) ?? this.meanings.get(node.name) ?? null;
      return this.operate(node.op, args);
    };
    return (expr) =>
      fold(expr, visit, done) ?? refuse('a rate or its slope cannot be written there');
  }

  /** Null stands for what is undefined, as 1/0 is. It is harmless in a product with 0. */
  private operate(op: Operator, args: (Rational | null)[]): Rational | null {
    const [{ algebra, writer }, [a, b]] = [this, args];
    if ((op === '*' && b?.above === 0n) || ((op === '*' || op === '/') && a?.above === 0n))
      return NOUGHT;
    if (op === 'if' && a?.factors.size === 0) return args[a.above ? 1 : 2];
    if (!a || args.includes(null)) return null;
    if (op === 'neg') return minus(a);
    if (b) {
      if (op === '+' || op === '-') return algebra.sum(a, op === '+' ? b : minus(b));
      if (op === '*') return times(a, b);
      if (op === '/') return b.above ? over(a, b) : null;
      const n = b.factors.size === 0 && b.below === 1n ? Number(b.above) : NaN;
      if (op === '^' && a.above && Math.abs(n) <= LARGEST_POWER) return power(a, n);
    }
    const term: Term | null = operateOn(
      op,
      (args as Rational[]).map((x) => writer.term(x)),
    );
    if (!term?.factors.length) return term && decimal(term.coefficient);
    const variable = writer.variable(`${term.coefficient} ${shapeOf(term)}`, () => term);
    if (args.some((x) => holds(x as Rational, this.state))) {
      this.state |= maskOf(variable);
      this.opaque |= maskOf(variable);
    }
    return algebra.variable(variable);
  }

  /** An expression as a sum, multiplied out as far as the state goes, with like terms together. */
  summands(expr: Expr, read: (expr: Expr) => Rational): Summand[] {
    const whole = (x: Rational): Summand[] => {
      const shape = partOf(x, ({ support }) => (support & this.state) > 0n);
      return x.above ? [{ shape, coefficient: over(x, shape) }] : [];
    };
    const together = (parts: Summand[]): Summand[] => {
      this.algebra.spend(parts.length);
      const alike = new Map<string, Summand[]>();
      for (const part of parts) {
        const key = [...part.shape.factors]
          .map(([{ id }, n]) => `${id}^${n}`)
          .sort()
          .join();
        alike.set(key, [...(alike.get(key) ?? []), part]);
      }
      return [...alike.values()]
        .map((it) => ({ ...it[0], coefficient: this.algebra.sum(...it.map((p) => p.coefficient)) }))
        .filter(({ coefficient }) => coefficient.above);
    };
    const by = (parts: Summand[], x: Rational): Summand[] =>
      parts.flatMap(({ shape, coefficient }) => whole(times(shape, coefficient, x)));
    const negated = (parts: Summand[]): Summand[] => by(parts, fraction(-1n));
    return fold<Summand[]>(expr, (node, [a, b]) => {
      if (node.op === '+' || node.op === '-')
        return together([...a, ...(node.op === '+' ? b : negated(b))]);
      if (node.op === 'neg') return negated(a);
      if (node.op === '*')
        return together(b.flatMap((it) => by(a, times(it.shape, it.coefficient))));
      // The state may cancel from a quotient, as it does from b N / N.
      if (node.op === '/' && a.length > 0 && holds(read(node), this.state))
        return by(a, power(read(node.args[1]), -1));
      return whole(read(node));
    });
  }
}
