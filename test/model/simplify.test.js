import fc from 'fast-check';
import { expect, test } from 'vitest';
import { evaluate } from '../../src/model/expression/evaluate.ts';
import { printExpression } from '../../src/model/expression/print.ts';
import { joinedSum, named, sumOf } from '../../src/model/expression/simplify.ts';
import { constant, product, raise, scaled, termExpr } from '../../src/model/expression/terms.ts';

const VALUES = { a: 0.7310585, b: 1.6180339, p: 0.4142135 };
const [a, b, p] = Object.entries(VALUES).map(([name, value], rank) => named(name, value, rank));
const minus = (x, y) => sumOf(x, scaled(-1, y));
const over = (x, y) => product(x, raise(y, -1));

test.each([
  ['a + b', sumOf(a, product(p, b), product(minus(constant(1), p), b))],
  ['a * (b + p)', sumOf(product(a, b), product(p, a))],
  ['1', over(sumOf(a, b), sumOf(b, a))],
  ['(p + a * b) / b', joinedSum(over(p, b), a)],
  ['-(b - a)', minus(a, b)],
  ['0.3 * a', sumOf(scaled(0.1, a), scaled(0.2, a))],
  ['a / 3', scaled(1 / 3, a)],
])('%s', (text, term) => expect(printExpression(termExpr(term))).toBe(text));

test('tidying keeps the value', () => {
  const leaves = [
    [a, VALUES.a],
    [b, VALUES.b],
    [p, VALUES.p],
    [constant(1), 1],
    [constant(2), 2],
  ];
  const operations = [
    ([x, u], [y, v]) => [sumOf(x, y), u + v],
    ([x, u], [y, v]) => [joinedSum(x, scaled(-1, y)), u - v],
    ([x, u], [y, v]) => [product(x, y), u * v],
    ([x, u], [y, v]) => (Math.abs(v) < 0.01 ? [x, u] : [over(x, y), u / v]),
  ];
  const check = (steps) => {
    const made = [...leaves];
    for (const [operate, i, j] of steps) made.push(operate(made.at(-1 - i), made[j % made.length]));
    const [term, value] = made.at(-1);
    const error = Math.abs(evaluate(termExpr(term), (name) => VALUES[name]) - value);
    expect(error).toBeLessThan(1e-10 * (1 + Math.abs(value)));
  };
  const step = fc.tuple(fc.constantFrom(...operations), fc.nat(2), fc.nat(20));
  fc.assert(fc.property(fc.array(step, { maxLength: 8 }), check), { numRuns: 500 });
});
