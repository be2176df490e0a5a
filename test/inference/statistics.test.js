import { expect, it } from 'vitest';
import { student95, studentTail } from '../../src/inference/statistics.ts';
import { coreMath } from '../../src/wasm/main.ts';
import { expectWithin } from '../support/checks.js';

it("has SciPy's values of Student's distribution", () => {
  expectWithin(
    [1, 2, 7, 1000].map(student95),
    [12.7062047362, 4.3026527297, 2.3646242516, 1.9623390808],
    1e-9,
  );
  expectWithin(studentTail(-3, 10), 0.01334365502257, 1e-13);
  expect(studentTail(Infinity, 5)).toBe(0);
});

it('has the logarithms of √π and of factorials', () => {
  expectWithin(
    [0.5, 1, 21].map((x) => coreMath().logGamma(x)),
    [Math.log(Math.PI) / 2, 0, Math.log(2432902008176640000)],
    1e-13,
  );
});
