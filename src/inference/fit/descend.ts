// Descends from one point to the nearest minimum, by the method of Levenberg and Marquardt.
import { sum } from '../../sum.js';
import { sumOfSquares } from '../statistics.js';
import type { Axis } from './axis.js';
import type { Point, Problem } from './problem.js';
import { sensitivities } from './sensitivity.js';
import { dampedSteps } from './step.js';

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
  { axes, held, precise }: Descent,
): Promise<Direction[]> {
  const { predictions, residuals } = point;
  const factors = predictions.map((value, i) => problem.loss.slope(value, i, residuals[i]));
  const directions: Direction[] = [];
  for (const [j, changes] of await sensitivities(
    problem,
    point,
    axes,
    (j) => j !== held,
    precise,
  )) {
    const axis = axes[j];
    const [u, stretch] = [axis.place(point.x[j]), axis.stretch(point.x[j])];
    const slopes = changes.map((change, i) => change * stretch * factors[i]);
    const gradient = sum(slopes, (slope, i) => slope * residuals[i]);
    const canMove = gradient > 0 ? u > axis.low : gradient < 0 && u < axis.high;
    const curvature = sumOfSquares(slopes);
    if (canMove && curvature > 0 && curvature < Infinity) directions.push({ j, axis, u, slopes });
  }
  return directions;
}

/** The point that a step leads to, within the bounds; none if the model fails there. */
function move(
  problem: Problem,
  point: Point,
  directions: readonly Direction[],
  step: readonly number[],
): Point | undefined {
  const x = [...point.x];
  directions.forEach(({ j, axis, u }, k) => {
    const place = u + Math.min(LONGEST_STEP, Math.max(-LONGEST_STEP, step[k]));
    // The way to the axis and back would round a value that is to stay.
    if (place !== u) x[j] = axis.value(place);
  });
  return x.every((value, j) => value === point.x[j]) ? point : problem.at(x);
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
    if (directions.length === 0) return { point, settled: true };
    const columns = directions.map(({ slopes }) => slopes);
    const stepAt = dampedSteps(columns, point.residuals);
    const negligible = descent.negligible(point.deviance);
    let fall = 0;
    for (; damping <= DAMPING.most; damping *= DAMPING.factor) {
      await problem.pause();
      const step = stepAt(damping);
      const trial = step && move(problem, point, directions, step);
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
