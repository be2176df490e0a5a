import { sum } from '../../sum.js';
import { brief } from '../../model/wording.js';
import { eigenvalues, type Root } from '../algebra/eigenvalues.js';
import { pick, submatrix, type Matrix, type Vector } from '../algebra/matrix.js';
import type { Dynamics } from '../dynamics/dynamics.js';
import type { Stability } from '../result.js';
import { unstableZeros } from './mixed-orders.js';
import type { Block, Spectrum } from './spectrum.js';

interface Count {
  /** The number of growing modes. */
  readonly growing: number;
  /** Whether a further mode may be growing, for all that linearisation can tell. */
  readonly borderline: boolean;
}

export interface Verdict extends Count {
  readonly stability: Stability;
  readonly reason: string;
}

export const modulusOf = ({ re, im }: Root): number => Math.hypot(re, im);
const angleOf = ({ re, im }: Root): number => Math.abs(Math.atan2(im, re));
export const isZero = (root: Root): boolean => modulusOf(root) <= root.error;
export const rootsOf = ({ blocks }: Spectrum): Root[] => blocks.flatMap(({ roots }) => roots);

/** How far an eigenvalue is outside the sector |arg λ| ≤ απ/2. By Matignon, it then decays. */
export const stabilityMargin = (root: Root, order: number): number =>
  modulusOf(root) * Math.sin(Math.min(angleOf(root) - (order * Math.PI) / 2, Math.PI / 2));

function countInSector(roots: readonly Root[], order: number): Count {
  const sides = roots.map((root) => {
    const distance = stabilityMargin(root, order);
    return Math.abs(distance) <= root.error ? 0 : Math.sign(distance);
  });
  return { growing: sides.filter((side) => side < 0).length, borderline: sides.includes(0) };
}

function countZeros(matrix: Matrix, orders: Vector, roots: readonly Root[]): Count {
  const moduli = roots.filter((root) => !isZero(root)).map(modulusOf);
  if (moduli.length === 0) return { growing: 0, borderline: true };
  const singular = moduli.length < roots.length;
  const diagonal = matrix.map((row, i) => Math.abs(row[i]));
  const least = 1e-5 * Math.min(...moduli);
  // Beside a zero eigenvalue, Δ is rounding error unless every |s^α| stays well above 0.
  const inner = singular ? least ** (Math.min(...orders) / Math.max(...orders)) : least;
  const growing = unstableZeros(
    matrix,
    orders,
    Math.max(least, inner),
    1e4 * Math.max(...moduli, ...diagonal),
  );
  return { growing: growing ?? 0, borderline: singular || growing === null };
}

function countInBlock({ members, matrix, roots }: Block, orders: Vector): Count {
  const own = pick(orders, members);
  return new Set(own).size === 1 ? countInSector(roots, own[0]) : countZeros(matrix, own, roots);
}

function explain(stability: Stability, orders: Vector, spectrum: Spectrum): string {
  if (stability === 'inconclusive') {
    if (spectrum.kinked)
      return 'The slopes of the rates change abruptly here, so linearisation does not decide.';
    const cause = rootsOf(spectrum).some(isZero)
      ? 'An eigenvalue is 0, as at a bifurcation'
      : 'A mode lies on the boundary of stability at this order';
    return `${cause}, so linearisation does not decide.`;
  }
  const stable = stability === 'stable';
  if (new Set(orders).size > 1) {
    return `With these orders, det(diag(s^α) − J) has ${stable ? 'no' : 'a'} zero in the right half-plane.`;
  }
  const [order = 1] = orders;
  if (order === 1) {
    return stable
      ? 'Every eigenvalue that counts has a negative real part.'
      : 'An eigenvalue has a positive real part.';
  }
  const edge = `απ/2 = ${brief((order * Math.PI) / 2)}`;
  return stable
    ? `Every eigenvalue that counts has |arg λ| > ${edge}.`
    : `An eigenvalue has |arg λ| < ${edge}.`;
}

/** Stability at the given order of each compartment. */
export function judge(dynamics: Dynamics, spectrum: Spectrum, orders: Vector): Verdict {
  const { jacobian, laws, continuum, blocks } = spectrum;
  const { active } = dynamics.structure;
  const activeOrders = pick(orders, active);
  if (jacobian.rough.length > 0) {
    const where = dynamics.names(jacobian.rough);
    const reason = `A rate jumps here, or has no finite slope in ${where}, so there is no Jacobian.`;
    return { stability: 'inconclusive', reason, growing: 0, borderline: true };
  }
  const mixesOrders = [...laws, ...continuum].some(({ owner, weights }) =>
    weights.some((weight, i) => weight !== 0 && orders[i] !== orders[owner]),
  );
  if (mixesOrders) {
    const whole = submatrix(
      jacobian.value,
      active,
      active.map((_, k) => k),
    );
    const roots = eigenvalues(whole).map((root) => ({ ...root, error: 1e6 * root.error }));
    const count = { growing: countZeros(whole, activeOrders, roots).growing, borderline: true };
    if (count.growing > 0) {
      return {
        stability: 'unstable',
        reason: explain('unstable', activeOrders, spectrum),
        ...count,
      };
    }
    const reason =
      'A total of compartments with different orders is not conserved, so its zero eigenvalue ' +
      'cannot be set aside. No growing mode was found.';
    return { stability: 'inconclusive', reason, ...count };
  }
  const counts = blocks.map((block) => countInBlock(block, orders));
  const growing = sum(counts.map((count) => count.growing));
  const borderline = counts.some((count) => count.borderline);
  const stability = growing > 0 ? 'unstable' : borderline ? 'inconclusive' : 'stable';
  const reason = explain(stability, activeOrders, spectrum);
  const drifts = stability === 'stable' && continuum.length > 0;
  return {
    stability,
    growing,
    borderline,
    reason: drifts ? `${reason} A disturbance settles at a neighbouring equilibrium.` : reason,
  };
}

/** The common order at which the verdict changes. */
export function criticalOrder(spectrum: Spectrum): number | null {
  const roots = rootsOf(spectrum);
  const least = Math.min(Math.PI, ...roots.filter((root) => !isZero(root)).map(angleOf));
  const isOpen = spectrum.jacobian.rough.length > 0 || (least > 0 && roots.some(isZero));
  return isOpen ? null : (2 * least) / Math.PI;
}
