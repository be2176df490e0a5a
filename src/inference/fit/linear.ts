// The residuals near a point as a linear function of steps along the axes.
import type { Axis } from './axis.js';
import type { Point, Problem } from './problem.js';
import type { Jacobian } from './sensitivity.js';
import { dampedSteps, dot } from './step.js';

/** An unknown that may move, with the derivatives of the residuals along its axis. */
interface Direction {
  readonly j: number;
  readonly axis: Axis;
  readonly u: number;
  readonly slopes: Float64Array;
}

/** A step, as far as the bounds allow it. */
export interface Step {
  readonly lengths: readonly number[];
  /** The residuals after it, if they were linear, and so the fall in deviance that it promises. */
  readonly expected: Float64Array;
  readonly promise: number;
}

/** The longest step along an axis: a factor of e², or 7.4. */
const LONGEST_STEP = 2;
/** A longer step that fails is damped instead. Corrected, it too often leaps into a worse valley. */
const LONGEST_CORRECTED = 1;
/** A correction beyond this share of its step shows that the step is too long for one. */
const LARGEST_CORRECTION = 0.75;

/** How much each prediction has grown. In an epidemic its derivatives grow about as much. */
export const growthOf = (from: Point, to: Point): Float64Array =>
  to.predictions.map((value, i) => {
    const ratio = value / from.predictions[i];
    return ratio > 0 && ratio < Infinity ? ratio : 1;
  });

export class LinearModel {
  private readonly directions: Direction[] = [];
  private readonly solve?: ReturnType<typeof dampedSteps>;

  /** It leaves out an unknown that is at an active bound, which would spoil the step of the others. */
  constructor(
    private readonly problem: Problem,
    readonly point: Point,
    jacobian: Jacobian,
    axes: readonly Axis[],
    held?: number,
  ) {
    const { x, predictions, residuals } = point;
    const factors = growthOf(jacobian.point, point).map(
      (growth, i) => growth * problem.loss.slope(predictions[i], i, residuals[i]),
    );
    for (const [j, changes] of jacobian.columns) {
      const axis = axes[j];
      const [u, stretch] = [axis.place(x[j]), axis.stretch(x[j])];
      const slopes = new Float64Array(changes.length);
      for (let i = 0; i < slopes.length; i++) slopes[i] = changes[i] * stretch * factors[i];
      const [gradient, curvature] = [dot(slopes, residuals), dot(slopes, slopes)];
      const canMove = j !== held && (gradient > 0 ? u > axis.low : gradient < 0 && u < axis.high);
      if (canMove && curvature > 0 && curvature < Infinity)
        this.directions.push({ j, axis, u, slopes });
    }
    const columns = this.directions.map(({ slopes }) => slopes);
    if (columns.length > 0) this.solve = dampedSteps(columns, residuals);
  }

  /** The most that any step could gain, if nothing bounded it. */
  potential(damping: number): number {
    const lengths = this.solve ? this.solve(damping) : [];
    return lengths ? this.stepOf(lengths).promise : Infinity;
  }

  step(damping: number): Step | undefined {
    const lengths = this.solve?.(damping);
    return lengths && this.stepOf(this.bound(lengths));
  }

  /**
   * The step bent to follow a curved valley (geodesic acceleration). What a trial's residuals
   * differ from those expected is their second derivative along the step, so this needs no run.
   */
  corrected({ lengths, expected }: Step, trial: Point, damping: number): number[] | undefined {
    if (lengths.some((length) => Math.abs(length) > LONGEST_CORRECTED)) return undefined;
    const missed = trial.residuals.map((residual, i) => residual - expected[i]);
    const correction = this.solve?.(damping, missed);
    if (!correction || Math.hypot(...correction) > LARGEST_CORRECTION * Math.hypot(...lengths))
      return undefined;
    return this.bound(lengths.map((length, k) => length + correction[k]));
  }

  /** The point that a step leads to; none if the model fails there. */
  move(lengths: readonly number[]): Point | undefined {
    const { point } = this;
    const x = [...point.x];
    this.directions.forEach(({ j, axis, u }, k) => {
      // The way to the axis and back would round a value that is to stay.
      if (u + lengths[k] === u) return;
      const bound = [axis.low, axis.high].find((end) => lengths[k] === end - u);
      x[j] = axis.value(bound ?? u + lengths[k]);
    });
    return x.every((value, j) => value === point.x[j]) ? point : this.problem.at(x, point.rough);
  }

  private bound(lengths: readonly number[]): number[] {
    return this.directions.map(({ axis, u }, k) =>
      Math.min(LONGEST_STEP, axis.high - u, Math.max(-LONGEST_STEP, axis.low - u, lengths[k])),
    );
  }

  private stepOf(lengths: readonly number[]): Step {
    const expected = this.point.residuals.slice();
    this.directions.forEach(({ slopes }, k) => {
      for (let i = 0; i < slopes.length; i++) expected[i] += slopes[i] * lengths[k];
    });
    return { lengths, expected, promise: this.point.deviance - dot(expected, expected) };
  }
}
