import type { Matrix, Measured, Vector } from '../algebra/matrix.js';
import type { Dynamics } from './dynamics.js';

/** So small that they change no smooth rate, and yet `I > 0` holds. */
export const PERTURBATIONS = [2 ** -400, 2 ** -300] as const;
export const [PERTURBATION] = PERTURBATIONS;
const AGREEMENT = 1e-9;
/** More than a smooth rate can gain from a perturbation. */
const TRACE = 1e-60;

/** Whether a slope tends to 0 with the perturbation, as that of I² does. */
const tendsToZero = (low: number, high: number): boolean => Math.abs(low) < Math.abs(high) / 2;

/** The limits of slopes that were taken at the two perturbations. */
export const slopeLimits = (low: Matrix, high: Matrix): number[][] =>
  low.map((row, i) => row.map((slope, j) => (tendsToZero(slope, high[i][j]) ? 0 : slope + 0)));

const agree = (a: number, b: number, size: number): boolean =>
  Math.abs(a - b) <= AGREEMENT * size + TRACE && size < Infinity;

export interface Linearisation extends Measured {
  /** The compartments in which a rate jumps or has no finite slope. Their columns mean nothing. */
  readonly rough: readonly number[];
}

/** The Jacobian's `columns`, taken from above in the compartments that are empty. */
export function linearise(dynamics: Dynamics, x: Vector, columns: Vector): Linearisation {
  const [low, high] = PERTURBATIONS.map((perturbation) =>
    dynamics.jacobian(x, columns, perturbation),
  );
  const rates = dynamics.rates(x);
  const isSmooth = (j: number, k: number): boolean => {
    const perturbed = x[j] === 0 ? dynamics.rates(x.with(j, PERTURBATION)).value : rates.value;
    return x.every((_, i) => {
      const [a, b] = [low.value[i][k], high.value[i][k]];
      const hasSlope = agree(a, b, low.gross[i][k]) || tendsToZero(a, b);
      return hasSlope && agree(perturbed[i], rates.value[i], rates.gross[i]);
    });
  };
  return {
    value: slopeLimits(low.value, high.value),
    gross: slopeLimits(low.gross, high.gross),
    rough: columns.filter((j, k) => !isSmooth(j, k)),
  };
}
