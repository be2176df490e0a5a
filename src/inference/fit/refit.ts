// Refits to a goal near that of a known fit. Unlike `descend`, it keeps its derivatives for as long
// as they serve (the chord method), so that most refits cost one or two runs.
import { sum } from '../../sum.js';
import { sumOfSquares } from '../statistics.js';
import type { Axis } from './axis.js';
import { exactDeviance } from './losses.js';
import type { Point, Problem } from './problem.js';
import { sensitivities } from './sensitivity.js';
import { dampedSteps } from './step.js';

/** A point, with the derivatives of the predictions there or nearby. */
export interface Anchor {
  readonly point: Point;
  readonly jacobian: ReadonlyMap<number, Float64Array>;
  /** Where the derivatives were taken. */
  readonly base: Point;
}

/** A sum of squares to make least. */
export interface Goal {
  /** What is taken off each of the data's residuals. */
  readonly offsets?: Float64Array;
  /** One more residual, which may be NaN, and its derivatives by the unknowns. */
  readonly penalty?: { at(point: Point): number; gradient(point: Point): readonly number[] };
  /** A fall that is not worth a step, in variances of the noise. */
  readonly tolerance: number;
  /** How far along an axis the result may lie from where its derivatives were taken. */
  readonly reach: number;
}

const MOST_ITERATIONS = 40;
const LONGEST_STEP = 2;
/** In variances of the noise for a step of 1 along an axis. The least keeps a step off a ridge. */
const DAMPING = { least: 1e-3, factor: 8 } as const;
/** A step that gains less than this share of what its derivatives promise shows them to be stale. */
const TRUSTED = 0.6;

export class Refitter {
  private readonly exact: number;

  constructor(
    private readonly problem: Problem,
    private readonly axes: readonly Axis[],
    private readonly variance: number,
  ) {
    this.exact = exactDeviance(problem.loss, problem.observed);
  }

  async refit(start: Anchor, goal: Goal): Promise<Anchor> {
    const { problem, axes, variance } = this;
    const negligible = goal.tolerance * variance + this.exact;
    let [anchor, residuals] = [start, this.residuals(start.point, goal)];
    let [damping, isStale] = [DAMPING.least * variance, false];
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      const { point } = anchor;
      if (isStale) {
        const wanted = (j: number): boolean => start.jacobian.has(j);
        const jacobian = await sensitivities(problem, point, axes, wanted, false);
        anchor = { point, jacobian, base: point };
      }
      const { x, promise, isCut } = this.step(anchor, residuals, goal, damping);
      // Near 0 an axis is so fine that even the longest step gains little, though later ones will.
      if (Math.abs(promise) <= negligible && !isCut) {
        const from = anchor.base.x;
        isStale = axes.some(
          (axis, j) => Math.abs(axis.place(point.x[j]) - axis.place(from[j])) > goal.reach,
        );
        if (isStale) continue;
        break;
      }
      await problem.pause();
      const trial = promise > 0 ? problem.at(x) : undefined;
      const next = trial && this.residuals(trial, goal);
      const gain = next ? (sumOfSquares(residuals) - sumOfSquares(next)) / promise : 0;
      // The promise is about damping × |step|² at the damping that halves the step.
      const length = sum(x, (to, j) => (axes[j].place(to) - axes[j].place(point.x[j])) ** 2);
      if (gain > TRUSTED) damping = Math.max(DAMPING.least * variance, damping / DAMPING.factor);
      else if (!(gain > 0) && anchor.base === point)
        damping = Math.max(DAMPING.factor * damping, length > 0 ? promise / length : 0);
      if (gain > 0)
        [anchor, residuals] = [{ ...anchor, point: trial as Point }, next as Float64Array];
      isStale = !(gain > TRUSTED) && anchor.base !== anchor.point;
    }
    return anchor;
  }

  private residuals(point: Point, { offsets, penalty }: Goal): Float64Array {
    const all = new Float64Array(point.residuals.length + 1);
    point.residuals.forEach((residual, i) => (all[i] = residual - (offsets?.[i] ?? 0)));
    all[all.length - 1] = penalty?.at(point) ?? 0;
    return all;
  }

  /** The damped step, and the fall that it promises. An unknown that would pass a bound stops there. */
  private step(
    { point, jacobian, base }: Anchor,
    residuals: Float64Array,
    { penalty }: Goal,
    damping: number,
  ): { x: number[]; promise: number; isCut?: boolean } {
    const { loss } = this.problem;
    const factors = base.predictions.map((mu, i) => loss.slope(mu, i, base.residuals[i]));
    const gradient = penalty?.gradient(base);
    let free = [...jacobian].flatMap(([j, changes]) => {
      const axis = this.axes[j];
      const [u, stretch] = [axis.place(point.x[j]), axis.stretch(base.x[j])];
      const slopes = residuals.map(
        (_, i) => stretch * (i < changes.length ? changes[i] * factors[i] : (gradient?.[j] ?? 0)),
      );
      const size = sumOfSquares(slopes);
      return size > 0 && size < Infinity ? { j, axis, u, slopes, size } : [];
    });
    const [x, left] = [[...point.x], residuals.slice()];
    let cut = 1;
    while (free.length > 0) {
      const share = Math.max(1e-14, damping / Math.max(...free.map(({ size }) => size)));
      const columns = free.map(({ slopes }) => slopes);
      const step = dampedSteps(columns, left)(share);
      if (!step) return { x, promise: -Infinity };
      cut = Math.min(1, LONGEST_STEP / Math.max(...step.map(Math.abs)));
      const moves = free.map((it, k) => {
        const wanted = cut * step[k];
        const allowed = Math.min(it.axis.high - it.u, Math.max(it.axis.low - it.u, wanted));
        return { ...it, wanted, allowed, share: allowed === wanted ? 1 : allowed / wanted };
      });
      const least = Math.min(...moves.map(({ share }) => share));
      if (least < 1) cut = 1;
      for (const { j, axis, u, slopes, wanted, allowed, share } of moves) {
        if (share > least || allowed === 0) continue;
        x[j] = axis.value(u + wanted);
        slopes.forEach((slope, i) => (left[i] += slope * allowed));
      }
      free = moves.filter(({ share }) => share > least);
    }
    return { x, promise: sumOfSquares(residuals) - sumOfSquares(left), isCut: cut < 1 };
  }
}
