// Arithmetic on expressions that drops zeros and ones, so that derived formulas stay short.
import { apply, isLiteral, literal, ONE, ZERO, type Expr } from './tree.js';

export function negate(a: Expr): Expr {
  if (a.op === 'number') return literal(0 - a.value);
  return a.op === 'neg' ? a.args[0] : apply('neg', a);
}

export function add(a: Expr, b: Expr): Expr {
  if (isLiteral(a, 0)) return b;
  if (isLiteral(b, 0)) return a;
  if (a.op === 'number' && b.op === 'number') return literal(a.value + b.value);
  return b.op === 'neg' ? apply('-', a, b.args[0]) : apply('+', a, b);
}

/** A balanced sum, whose levels the compiler can roll into loops. */
export function sumAll(terms: readonly Expr[], start = 0, end = terms.length): Expr {
  if (end - start <= 1) return terms[start] ?? ZERO;
  const middle = start + 2 ** (31 - Math.clz32(end - start - 1));
  return add(sumAll(terms, start, middle), sumAll(terms, middle, end));
}

export function subtract(a: Expr, b: Expr): Expr {
  if (isLiteral(b, 0)) return a;
  if (isLiteral(a, 0)) return negate(b);
  if (a.op === 'number' && b.op === 'number') return literal(a.value - b.value);
  return b.op === 'neg' ? apply('+', a, b.args[0]) : apply('-', a, b);
}

export function multiply(a: Expr, b: Expr): Expr {
  if (isLiteral(a, 0) || isLiteral(b, 0)) return ZERO;
  if (isLiteral(a, 1)) return b;
  if (isLiteral(b, 1)) return a;
  if (a.op === 'number' && b.op === 'number') return literal(a.value * b.value);
  if (isLiteral(a, -1)) return negate(b);
  if (isLiteral(b, -1)) return negate(a);
  return apply('*', a, b);
}

export function divide(a: Expr, b: Expr): Expr {
  return isLiteral(a, 0) || isLiteral(b, 1) ? a : apply('/', a, b);
}

export function power(a: Expr, b: Expr): Expr {
  if (isLiteral(b, 0)) return ONE;
  return isLiteral(b, 1) ? a : apply('^', a, b);
}

export function choose(condition: Expr, a: Expr, b: Expr): Expr {
  const same = a === b || (a.op === 'number' && isLiteral(b, a.value));
  return same ? a : apply('if', condition, a, b);
}
