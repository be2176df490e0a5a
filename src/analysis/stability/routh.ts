import type { Complex } from '../algebra/qr.js';
import { range, type Vector } from '../algebra/matrix.js';
import type { CubicConditions, RouthTable } from '../result.js';

/** A difference below this share of its two parts is taken for 0. */
const CANCELLED = 1e-12;

const difference = (a: number, b: number): number =>
  Math.abs(a - b) <= CANCELLED * (Math.abs(a) + Math.abs(b)) ? 0 : a - b;

/** The monic polynomial with these roots, from the highest power down; none if it is out of range. */
export function polynomialOf(roots: readonly Complex[]): number[] | undefined {
  let [value, gross] = [[1], [1]];
  for (const { re, im } of roots) {
    if (im < 0) continue;
    const factor = im === 0 ? [1, -re] : [1, -2 * re, re * re + im * im];
    const multiply = (p: Vector, q: Vector): number[] =>
      range(p.length + q.length - 1).map((k) =>
        q.reduce((total, c, j) => total + c * (p[k - j] ?? 0), 0),
      );
    [value, gross] = [multiply(value, factor), multiply(gross, factor.map(Math.abs))];
  }
  const last = gross[roots.filter(({ re, im }) => re !== 0 || im !== 0).length];
  if (!(last > 1e-290) || !gross.every(Number.isFinite)) return undefined;
  return value.map((c, k) => (Math.abs(c) <= 1e-14 * gross[k] ? 0 : c));
}

/** The Routh table of a polynomial whose coefficients run from the highest power down. */
export function routhTable(polynomial: Vector): RouthTable {
  const degree = polynomial.length - 1;
  const table: number[][] = [];
  const notes: string[] = [];
  for (let k = 0; k <= degree; k++) {
    const power = degree - k;
    const [upper, lower] = [table[k - 2], table[k - 1]];
    let row = range((power >> 1) + 1).map((j) =>
      k < 2
        ? polynomial[2 * j + k]
        : difference(upper[j + 1], (upper[0] / lower[0]) * (lower[j + 1] ?? 0)),
    );
    const zeros = row.findIndex((entry) => entry !== 0);
    if (zeros < 0) {
      row = row.map((_, j) => (power + 1 - 2 * j) * lower[j]);
      notes.push(
        `The row of λ^${power} was zero, since roots lie symmetrically about 0. ` +
          'It is replaced by the derivative of the row above.',
      );
    } else if (zeros > 0) {
      // The factor is positive on the imaginary axis, so the count is exact, which a small ε's is not.
      const sign = (-1) ** zeros;
      row = row.map((entry, j, own) => entry + sign * (own[j + zeros] ?? 0));
      notes.push(
        `The row of λ^${power} began with 0. It is multiplied by 1 ${sign < 0 ? '−' : '+'} λ^${2 * zeros}.`,
      );
    }
    table.push(row);
  }
  const signChanges = table.filter((row, k) => k > 0 && row[0] > 0 !== table[k - 1][0] > 0).length;
  return { table, signChanges, notes };
}

/** The conditions of Ahmed, El-Sayed and El-Saka (2006), for the cubic with these roots. */
export function cubicConditions(
  roots: readonly Complex[],
  [, a1, a2, a3]: Vector,
  order: number,
): CubicConditions {
  // The product of the squared gaps between the roots has the right sign even when two are close.
  const gaps = roots.map(
    ({ re, im }, i) => (re - roots[(i + 1) % 3].re) ** 2 + (im - roots[(i + 1) % 3].im) ** 2,
  );
  const D = gaps[0] * gaps[1] * gaps[2] * (roots.some(({ im }) => im !== 0) ? -1 : 1);
  const excess = difference(a1 * a2, a3);
  const conditions = Object.entries({
    'D > 0, a1 > 0, a3 > 0 and a1 a2 > a3': D > 0 && a1 > 0 && a3 > 0 && excess > 0,
    'D < 0, a1 ≥ 0, a2 ≥ 0, a3 > 0 and α < 2/3':
      D < 0 && a1 >= 0 && a2 >= 0 && a3 > 0 && order < 2 / 3,
    'D < 0, a1 > 0, a2 > 0, a1 a2 = a3 and α < 1':
      D < 0 && a1 > 0 && a2 > 0 && excess === 0 && order < 1,
    'a1 > 0, a3 > 0 and a1 a2 > a3': a1 > 0 && a3 > 0 && excess > 0,
  }).map(([statement, holds]) => ({ statement, holds }));
  return { coefficients: [a1, a2, a3], discriminant: D, conditions };
}
