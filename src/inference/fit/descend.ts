// Descends from one point to the nearest minimum, by the method of Levenberg and Marquardt.
import { sum } from '../../sum.js';
import { levenbergMarquardt } from 'ml-levenberg-marquardt';
import { sumOfSquares } from '../statistics.js';
import type { Axis } from './axis.js';
import type { Point, Problem } from './problem.js';
import { differentiate } from './sensitivity.js';

export interface Descent {
  readonly axes: readonly Axis[];
  /** The unknown that stays as it is, if any. */
  readonly held?: number;
  /** Whether derivatives are of the second order. */
  readonly precise: boolean;
  /** The first damping, as a share of the largest curvature. */
  readonly damping: number;
  readonly iterations: number;
  /** A fall from this deviance that is not worth another step. */
  negligible(deviance: number): number;
  /** Whether to stop at a point, since it is known where the descent leads from there. */
  isKnown?(point: Point): boolean;
}

/** An unknown that may move, with the derivatives of the residuals along its axis. */
interface Direction {
  readonly j: number;
  readonly axis: Axis;
  readonly u: number;
  readonly slopes: Float64Array;
}

/** The longest step along an axis: a factor of e², or 7.4. */
const LONGEST_STEP = 2;
const DAMPING = { least: 1e-14, most: 1e8, factor: 10 } as const;

/** Leaves out an unknown that is at an active bound, which would spoil the step of the others. */
async function findDirections(
  problem: Problem,
  point: Point,
  descent: Descent,
): Promise<Direction[]> {
  const { predictions, residuals } = point;
  const factors = predictions.map((value, i) => problem.loss.slope(value, i, residuals[i]));
  const directions: Direction[] = [];
  for (const [j, axis] of descent.axes.entries()) {
    if (j === descent.held) continue;
    const [u, stretch] = [axis.place(point.x[j]), axis.stretch(point.x[j])];
    const changes = await differentiate(problem, point, j, axis.step * stretch, descent.precise);
    const slopes = changes.map((change, i) => change * stretch * factors[i]);
    const gradient = sum(slopes, (slope, i) => slope * residuals[i]);
    const canMove = gradient > 0 ? u > axis.low : gradient < 0 && u < axis.high;
    if (canMove && Number.isFinite(sumOfSquares(slopes))) directions.push({ j, axis, u, slopes });
  }
  return directions;
}

/**
 * The point that one damped step leads to; none if the model fails there. The library takes one
 * step at a time, since its own loop goes on from a worse point, gives up at a failed run, stops
 * only at a loss near 0, and cannot pause.
 */
function step(
  problem: Problem,
  point: Point,
  directions: readonly Direction[],
  damping: number,
): Point | undefined {
  const curvature = Math.max(...directions.map(({ slopes }) => sumOfSquares(slopes)));
  const scale = 1 / Math.sqrt(curvature);
  let trial: Point | undefined;
  const residualsAt = (places: number[]): ((i: number) => number) => {
    const x = [...point.x];
    directions.forEach(({ j, axis, u }, k) => places[k] !== u && (x[j] = axis.value(places[k])));
    const here = (trial = x.every((value, j) => value === point.x[j]) ? point : problem.at(x));
    return (i) => (here ? scale * (here.residuals[i] ?? 0) : NaN);
  };
  // The library wants two residuals or more, so there is an extra one that is always 0.
  const indices = Array.from({ length: point.residuals.length + 1 }, (_, i) => i);
  levenbergMarquardt({ x: indices, y: indices.map(() => 0) }, residualsAt, {
    initialValues: directions.map(({ u }) => u),
    minValues: directions.map(({ axis, u }) => Math.max(axis.low, u - LONGEST_STEP)),
    maxValues: directions.map(({ axis, u }) => Math.min(axis.high, u + LONGEST_STEP)),
    jacobianFunction: () => (i) => directions.map(({ slopes }) => scale * (slopes[i] ?? 0)),
    damping,
    maxIterations: 1,
    errorTolerance: 0,
  });
  return trial;
}

/** The lowest point that was reached, and whether it is a minimum. */
export async function descend(
  problem: Problem,
  start: Point,
  descent: Descent,
): Promise<{ point: Point; settled: boolean }> {
  let [point, damping, wasSlight] = [start, descent.damping, false];
  for (let iteration = 0; iteration < descent.iterations; iteration++) {
    if (descent.isKnown?.(point)) return { point, settled: true };
    const directions = await findDirections(problem, point, descent);
    const negligible = descent.negligible(point.deviance);
    let fall = 0;
    for (; directions.length > 0 && damping <= DAMPING.most; damping *= DAMPING.factor) {
      await problem.pause();
      const trial = step(problem, point, directions, damping);
      fall = point.deviance - (trial?.deviance ?? Infinity);
      if (fall > 0) point = trial as Point;
      if (fall >= -negligible) break;
    }
    // Damping alone can make a fall slight, so the next step is tried with far less.
    const isSlight = fall <= negligible;
    if (fall <= 0 || (isSlight && wasSlight)) return { point, settled: true };
    wasSlight = isSlight;
    damping = Math.max(DAMPING.least, damping / DAMPING.factor ** (isSlight ? 3 : 1));
  }
  return { point, settled: false };
}
