import { analyze, defineModel, models } from 'epifrac';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { eigenvalues } from '../../src/analysis/algebra/eigenvalues.ts';
import { polynomialOf, routhTable } from '../../src/analysis/stability/routh.ts';
import { expectWithin } from '../support/checks.js';
import { between, scalar } from '../support/random-models.js';
import { expectRelative, verdicts } from './checks.js';
import { enrichment, lotkaVolterra } from './models.js';

const RUNS = Number(process.env.RUNS ?? 1);
const square = (entry, least, most) =>
  fc.integer({ min: least, max: most }).chain((n) => {
    const each = (item) => fc.array(item, { minLength: n, maxLength: n });
    return each(each(entry));
  });

/** The origin of x' = A x. */
function origin(a, order) {
  const names = a.map((_, i) => `x${i}`);
  const model = defineModel({
    compartments: Object.fromEntries(names.map((name) => [name, 0])),
    equations: Object.fromEntries(
      a.map((row, i) => [names[i], row.map((c, j) => `(${c}) * x${j}`).join(' + ')]),
    ),
  });
  return analyze(model, { order }).equilibria[0];
}

describe("Matignon's criterion", () => {
  test('Lotka–Volterra has a saddle, and a centre that is stable below order 1', () => {
    const [saddle, centre] = analyze(lotkaVolterra).equilibria;
    expect(saddle).toMatchObject({
      kind: 'other',
      state: { x: 0, y: 0 },
      stability: 'unstable',
      criticalOrder: 0,
    });
    expectRelative(centre.state, [1, 1]);
    expectRelative(centre.eigenvalues.flatMap(Object.values), [0, 1, 0, -1]);
    expect(centre).toMatchObject({ stability: 'inconclusive', criticalOrder: 1 });
    expect(verdicts(analyze(lotkaVolterra, { order: 0.999 }))).toEqual([
      'other unstable',
      'other stable',
    ]);
  });

  test('the verdict changes at the critical order', () => {
    const critical = (2 / Math.PI) * Math.acos(0.0625 / Math.sqrt(0.1875));
    const at = (order) => analyze(enrichment, { order }).equilibria[1];
    expectRelative(at(1).criticalOrder, critical);
    const orders = [critical - 1e-9, critical, critical + 1e-9];
    expect(orders.map((order) => at(order).stability)).toEqual([
      'stable',
      'inconclusive',
      'unstable',
    ]);
  });

  test.each([
    ['sis', { beta: 0.5 }],
    ['sir', { beta: 0.1 }],
    ['seir', { beta: (0.15 * 0.25) / 0.2, mu: 0.05 }],
  ])('%s at R0 = 1 is inconclusive', (name, parameters) => {
    const analysis = analyze(models[name], { parameters });
    expect(verdicts(analysis)).toEqual(['disease-free inconclusive']);
    expect(analysis.equilibria[0].criticalOrder).toBeNull();
  });

  test('a billionth past R0 = 1 is not', () => {
    const analysis = analyze(models.sis, { parameters: { beta: 0.5 + 5e-10 } });
    expect(verdicts(analysis)).toEqual(['disease-free unstable', 'endemic stable']);
  });

  test('a double root is one equilibrium, and evenly spaced roots are three', () => {
    expect(verdicts(analyze(scalar('-(y - 1)^2', 3)))).toEqual(['other inconclusive']);
    const three = analyze(scalar('-(y - 1) * (y - 2) * (y - 3)'));
    expect(verdicts(three)).toEqual(['other stable', 'other unstable', 'other stable']);
  });
});

describe('mixed orders', () => {
  /** With orders kᵢ / m, the same system is a larger one of the single order 1 / m. */
  function commensurate(a, multiples) {
    const starts = multiples.map((_, i) => multiples.slice(0, i).reduce((sum, k) => sum + k, 0));
    const size = starts.at(-1) + multiples.at(-1);
    const large = Array.from({ length: size }, (_, r) =>
      Array.from({ length: size }, (_, c) => Number(c === r + 1)),
    );
    a.forEach((row, i) => {
      large[starts[i] + multiples[i] - 1] = large.map((_, c) => row[starts.indexOf(c)] ?? 0);
    });
    return large;
  }

  test('agree with the equivalent system of one order', () => {
    const seen = new Set();
    const check = (entries, multiples) => {
      const a = entries.map((row, i) => row.map((x, j) => (i === j ? x - 0.7 : x)));
      const own = multiples.slice(0, a.length);
      const roots = eigenvalues(commensurate(a, own));
      const margin =
        Math.min(...roots.map(({ re, im }) => Math.abs(Math.atan2(im, re)))) - Math.PI / 20;
      fc.pre(
        Math.abs(margin) > 1e-6 && eigenvalues(a).every(({ re, im }) => Math.hypot(re, im) > 1e-6),
      );
      const { stability } = origin(
        a,
        own.map((k) => k / 10),
      );
      expect(stability).toBe(margin > 0 ? 'stable' : 'unstable');
      seen.add(stability);
    };
    const multiples = fc.array(fc.integer({ min: 1, max: 10 }), { minLength: 4, maxLength: 4 });
    fc.assert(fc.property(square(between(-2, 2), 2, 4), multiples, check), { numRuns: 80 * RUNS });
    expect(seen.size).toBe(2);
  });

  test('a total across different orders is not conserved', () => {
    const analysis = analyze(models.sis, { order: { S: 0.9, I: 0.7 } });
    expect(verdicts(analysis)).toEqual(['disease-free unstable', 'endemic inconclusive']);
    expect(analysis.equilibria[1].reason).toMatch(/different orders is not conserved/);
    expect(analysis.order).toEqual({ S: 0.9, I: 0.7 });
  });
});

describe('the Routh table', () => {
  test('a zero pivot', () => {
    const { table, signChanges, notes } = routhTable([1, 1, 2, 2, 3]);
    expect(table.map(([first]) => first)).toEqual([1, 1, -3, 3, 3]);
    expect(signChanges).toBe(2);
    expect(notes).toEqual([expect.stringMatching(/λ\^2 began with 0/)]);
  });

  test('a zero row', () => {
    const { table, signChanges, notes } = routhTable([1, 1, 4, 4]);
    expect(table).toEqual([[1, 4], [1, 4], [2], [4]]);
    expect(signChanges).toBe(0);
    expect(notes).toEqual([expect.stringMatching(/λ\^1 was zero/)]);
  });

  test('counts the roots on the right, also among symmetric and repeated ones', () => {
    const root = fc.tuple(fc.integer({ min: -2, max: 2 }), fc.nat(2));
    const check = (given) => {
      const roots = given.flatMap(([re, im]) =>
        im === 0
          ? [{ re, im }]
          : [
              { re, im },
              { re, im: -im },
            ],
      );
      expect(routhTable(polynomialOf(roots)).signChanges).toBe(
        roots.filter(({ re }) => re > 0).length,
      );
    };
    fc.assert(fc.property(fc.array(root, { minLength: 1, maxLength: 4 }), check), {
      numRuns: 1000 * RUNS,
    });
  });
});

test('a cubic has its discriminant, and conditions that imply stability', () => {
  const check = (a1, a2, a3, order) => {
    fc.pre(a3 !== 0);
    const { cubic, stability } = origin(
      [
        [0, 1, 0],
        [0, 0, 1],
        [-a3, -a2, -a1],
      ],
      order,
    );
    const D = 18 * a1 * a2 * a3 + (a1 * a2) ** 2 - 4 * a3 * a1 ** 3 - 4 * a2 ** 3 - 27 * a3 ** 2;
    expectWithin([...cubic.coefficients, cubic.discriminant], [a1, a2, a3, D], 1e-9);
    if (cubic.conditions.some(({ holds }) => holds)) expect(stability).toBe('stable');
  };
  const coefficient = fc.integer({ min: -1, max: 5 });
  fc.assert(
    fc.property(coefficient, coefficient, coefficient, fc.constantFrom(0.6, 0.9, 1), check),
    { numRuns: 60 * RUNS },
  );
  const { cubic } = origin(
    [
      [0, 1, 0],
      [0, 0, 1],
      [-6, -3, -2],
    ],
    0.9,
  );
  expect(cubic.conditions.map(({ holds }) => holds)).toEqual([false, false, true, false]);
});

test('the powers of the eigenvalues add up to the traces, also where plain QR cycles', () => {
  const check = (a) => {
    const roots = eigenvalues(a);
    let power = a;
    for (let k = 1; k <= a.length; k++) {
      const sum = roots.reduce(
        (total, { re, im }) => total + Math.hypot(re, im) ** k * Math.cos(k * Math.atan2(im, re)),
        0,
      );
      expectWithin(
        sum,
        power.reduce((total, row, i) => total + row[i], 0),
        1e-12 * a.length ** k,
      );
      power = power.map((row) =>
        row.map((_, j) => row.reduce((total, x, l) => total + x * a[l][j], 0)),
      );
    }
  };
  check([
    [0, 0, -1],
    [0, 0, 1],
    [1, -1, 0],
  ]);
  fc.assert(fc.property(square(fc.constantFrom(0, 0, 1, -1, 1e-9), 2, 6), check), {
    numRuns: 1000 * RUNS,
  });
});
