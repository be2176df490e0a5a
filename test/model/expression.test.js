import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { differentiate } from '../../src/model/expression/differentiate.ts';
import { evaluate } from '../../src/model/expression/evaluate.ts';
import { parseExpression } from '../../src/model/expression/parse.ts';
import { printExpression } from '../../src/model/expression/print.ts';
import { expectError, expectWithin } from '../support/checks.js';
import { POINT, randomExpression } from '../support/random-expressions.js';

const valueOf = (expr, point = POINT) => evaluate(expr, (name) => point[name]);
const compute = (text) => valueOf(parseExpression(text), { x: 3 });

describe('parsing', () => {
  it.each([
    ['-x^2', -9],
    ['2^3^2', 512],
    ['2 ** -1', 0.5],
    ['8 / 4 / 2', 1],
    ['8 - 4 - 2', 2],
    ['2 * -x', -6],
    ['1 + 2 < 4', 1],
    ['1 < x <= 2', 0],
    ['5 > x > 2', 1],
    ['5 − 2 × x · 2', -7],
    ['1e−2 + .5 + 5.', 5.51],
    ['max(1, x, 2)', 3],
    ['mod(-1, x)', 2],
    ['if(x ≥ 3, 1, 1/0)', 1],
  ])('%s is %d', (text, value) => expect(compute(text)).toBe(value));

  it.each([
    ['2x', /operator is missing before "x"/, 1],
    ['x (1)', /Unknown function "x".*"x \* \(…\)"/, 0, 'unknown-name'],
    ['lg(x)', /The functions are if, min/, 0, 'unknown-name'],
    ['gamma(x + y)', /gammaFunction.*"gamma \* \(…\)"/, 0, 'unknown-name'],
    ['x > 1 and y > 1', /write &&/, 6],
    ['not x', /write &&, \|\| and !/, 4],
    ['x & y', /"&&"/, 2],
    ['x!', /factorial/, 1],
    ['incidence(x)', /has no meaning/, 0, 'unknown-name'],
    ['1 + (x', /never closed/, 4],
    ['x +', /value is missing/, 3],
    ['x = 1', /write "=="/, 2],
    ['x²', /Write a power/, 1],
    ['0,5', /decimals with a point/, 1],
    ['exp(1, 2)', /has 2 arguments.*Give it 1/, 0],
    ['1e999', /too large/, 0],
  ])('refuses %s', (text, message, offset, code = 'syntax') => {
    expect(expectError(() => parseExpression(text), code, message).place.offset).toBe(offset);
  });

  it('refuses deep nesting, and takes long sums', () => {
    for (const opening of ['(', '-', '2^', 'abs(']) {
      expectError(() => parseExpression(`${opening.repeat(1e5)}1`), 'limit-exceeded', /nesting/);
    }
    expect(compute(Array(50_000).fill('x').join(' + '))).toBe(150_000);
  });

  it('gives a tree or an EpifracError for any text', () => {
    const piece = fc.constantFrom(
      ...'x 1 . e ( ) , + - * / ^ < = ! if min exp β − " \\ 😀'.split(' '),
      ' ',
    );
    const text = fc.oneof(fc.string({ unit: piece, maxLength: 12 }), fc.string({ unit: 'binary' }));
    const outcome = (source) => {
      try {
        return parseExpression(source).op && 'tree';
      } catch (error) {
        return error.name;
      }
    };
    const check = (source) => void expect(['tree', 'EpifracError']).toContain(outcome(source));
    fc.assert(fc.property(text, check), { numRuns: 3000 });
  });
});

describe('on random expressions', () => {
  it('evaluation agrees with JavaScript, also after printing', () => {
    const check = ({ text, at }) => {
      const parsed = parseExpression(text);
      expect(valueOf(parsed)).toBe(at(POINT));
      expect(valueOf(parseExpression(printExpression(parsed)))).toBe(at(POINT));
    };
    fc.assert(fc.property(randomExpression, check), { numRuns: 2000 });
  });

  it('the derivative agrees with differences, wherever these have converged', () => {
    let compared = 0;
    const check = ({ text, at }) => {
      const shifted = (h) => at({ ...POINT, x: POINT.x + h });
      const [coarse, fine] = [1e-4, 1e-5].map((h) => (shifted(h) - shifted(-h)) / (2 * h));
      const exact = valueOf(differentiate(parseExpression(text), 'x'));
      const scale = 1 + Math.abs(fine) + Math.abs(shifted(0));
      if (!(Math.abs(coarse - fine) < 1e-6 * scale) || !Number.isFinite(exact + scale)) return;
      // Differences see nothing of a `mod` whose argument has lost all its digits below the divisor.
      if (Math.abs(exact) > 1e12 * scale) return;
      expectWithin(exact, fine, 1e-6 * scale);
      if (exact !== 0) compared++;
    };
    fc.assert(fc.property(randomExpression, check), { numRuns: 2500 });
    expect(compared).toBeGreaterThan(400);
  });
});

it('prints derivatives without zeros and ones', () => {
  const derivative = (text) => printExpression(differentiate(parseExpression(text), 'I'));
  expect(derivative('beta * S * I - gamma * I')).toBe('beta * S - gamma');
  expect(derivative('I^3 + S')).toBe('3 * I^2');
});
