// What the sensitivities at the optimum say of the estimates' errors.
import { sum } from '../../sum.js';
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { sumOfSquares } from '../statistics.js';
import type { Problem } from './problem.js';
import type { Optimum } from './search.js';
import { sensitivities } from './sensitivity.js';

export interface Curvature {
  /**
   * For each unknown that is identified, how all of them move when it moves by its standard error
   * and the others are refitted, for noise of variance 1.
   */
  readonly moves: readonly (readonly number[] | undefined)[];
  /** The unknowns that take part in a change which leaves the predictions as they are. */
  readonly confounded: readonly number[];
  /** Moves of the unknowns by a standard error each, whose errors are independent. The least certain is first. */
  readonly principal: readonly (readonly number[])[];
  /** Moves that leave the predictions as they are. */
  readonly singular: readonly (readonly number[])[];
  /** The derivatives of the predictions, by each unknown that has an effect on them. */
  readonly jacobian: ReadonlyMap<number, Float64Array>;
}

/** With columns of length 1, a singular value below this is within the error of the differences. */
const SINGULAR = 2e-5;
/** An unknown takes part in a singular direction if its share in it is above this. */
const INVOLVED = 2e-3;

/**
 * The covariance is the inverse of JᵀJ, where J holds the sensitivities in standard deviations of
 * the data. Singular directions are left out of it, which is right for the unknowns outside them.
 */
export async function measureCurvature(
  problem: Problem,
  { point, axes, matters }: Optimum,
): Promise<Curvature> {
  const deviations = point.predictions.map((mu, i) => Math.sqrt(problem.loss.variance(mu, i)));
  const columns: { j: number; length: number; unit: Float64Array }[] = [];
  const jacobian = await sensitivities(problem, point, axes, (j) => matters[j], true);
  for (const [j, changes] of jacobian) {
    const column = changes.map((change, i) => change / deviations[i]);
    const length = Math.sqrt(sumOfSquares(column));
    if (length > 0 && length < Infinity)
      columns.push({ j, length, unit: column.map((x) => x / length) });
    else jacobian.delete(j);
  }
  const moves: (number[] | undefined)[] = axes.map(() => undefined);
  const confounded: number[] = [];
  const principal: number[][] = [];
  const singular = axes.flatMap((_, j) =>
    jacobian.has(j) ? [] : [axes.map((_, k) => Number(k === j))],
  );
  if (columns.length === 0) return { moves, confounded, principal, singular, jacobian };
  const { diagonal, rightSingularVectors } = new SingularValueDecomposition(
    new Matrix(columns.map(({ unit }) => unit)).transpose(),
    { computeLeftSingularVectors: false },
  );
  const shares = rightSingularVectors.to2DArray();
  const covariance = (a: number, b: number): number =>
    sum(diagonal, (value, k) =>
      value < SINGULAR ? 0 : (shares[a][k] * shares[b][k]) / value ** 2,
    );
  columns.forEach(({ j }, a) => {
    const lost = sum(diagonal, (value, k) => (value < SINGULAR ? shares[a][k] ** 2 : 0));
    if (lost > INVOLVED ** 2) return void confounded.push(j);
    const [move, error] = [(moves[j] = axes.map(() => 0)), Math.sqrt(covariance(a, a))];
    columns.forEach((other, b) => (move[other.j] = covariance(a, b) / error / other.length));
  });
  diagonal.forEach((value, k) => {
    const move = axes.map(() => 0);
    columns.forEach(({ j, length }, a) => (move[j] = shares[a][k] / length));
    if (value < SINGULAR) singular.push(move);
    else principal.unshift(move.map((it) => it / value));
  });
  return { moves, confounded, principal, singular, jacobian };
}
