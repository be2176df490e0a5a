// Descends from one point to the nearest minimum, by the method of Levenberg and Marquardt.
import { sum } from '../../sum.js';
import type { Axis } from './axis.js';
import { growthOf, LinearModel } from './linear.js';
import { exactDeviance } from './losses.js';
import type { Point, Problem, Work } from './problem.js';
import { findJacobian, recentJacobians, type Jacobian } from './sensitivity.js';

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

/** The lowest point that was reached, and whether it is a minimum. */
export interface End {
  readonly point: Point;
  readonly settled: boolean;
}

const DAMPING = { least: 1e-14, most: 1e8, factor: 10 } as const;
/** Within this many times the deviance of an exact fit, the error of a rough run would show. */
const NEARLY_EXACT = 1e10;
/**
 * From so many `unknowns` on, a Jacobian costs several runs. It then serves for up to so many further
 * `steps`, while each makes this `gain`, as a share of what it promised (the chord method), and while
 * its `staleness` for each unknown is below this. A staler one can lead onto a plateau.
 */
const REUSE = { unknowns: 3, steps: 6, gain: 0.5, staleness: 0.05 } as const;
/** A Jacobian that is staler than this never shows that a descent has ended. */
const STALEST = 0.01;

/** About the squared relative error of a Jacobian that is used at another point. */
function staleness({ point: from }: Jacobian, point: Point, axes: readonly Axis[]): number {
  const growth = growthOf(from, point);
  const moved = sum(point.x, (x, j) => (axes[j].place(x) - axes[j].place(from.x[j])) ** 2);
  return moved + sum(growth, (ratio) => Math.log(ratio) ** 2) / growth.length;
}

/** Where a step leads, and its fall in deviance, also as a share of what it promised. */
interface Trial {
  readonly point: Point;
  readonly fall: number;
  readonly gain: number;
}

/** Tries a step, and if that climbs its correction too. The point stays unless the deviance falls. */
function* attempt(model: LinearModel, damping: number, corrects = false): Work<Trial> {
  const [from, step] = [model.point, model.step(damping)];
  yield;
  let to = step && model.move(step.lengths);
  if (!step || !to) return { point: from, fall: -Infinity, gain: 0 };
  const lengths = corrects && to.deviance > from.deviance && model.corrected(step, to, damping);
  if (lengths) {
    yield;
    const other = model.move(lengths);
    if (other && other.deviance < from.deviance) to = other;
  }
  const fall = from.deviance - to.deviance;
  return { point: fall > 0 ? to : from, fall, gain: step.promise > 0 ? fall / step.promise : 0 };
}

export function* levenbergMarquardt(problem: Problem, start: Point, descent: Descent): Work<End> {
  const { axes, held, precise } = descent;
  const { loss, observed } = problem;
  const nearlyExact = start.rough ? NEARLY_EXACT * exactDeviance(loss, observed) : 0;
  const [isRefit, reuses] = [held !== undefined, axes.length >= REUSE.unknowns];
  const isWanted = (j: number): boolean => j !== held;
  // A refit is wanted for its deviance, whose error is the square of that of the slopes.
  const accuracy = { differences: precise, slopes: precise && !isRefit };
  let [point, damping, wasSlight] = [start, descent.damping, false];
  let jacobian = (reuses ? recentJacobians(axes, isWanted) : [])
    .sort((a, b) => staleness(a, start, axes) - staleness(b, start, axes))
    .at(0);
  const lessen = (times: number): void => {
    damping = Math.max(DAMPING.least, damping / DAMPING.factor ** times);
  };
  for (let iteration = 0, spare: number = REUSE.steps; iteration < descent.iterations;) {
    if (point.rough && point.deviance < nearlyExact) point = problem.at(point.x) ?? point;
    if (descent.isKnown?.(point)) return { point, settled: true };
    const negligible = descent.negligible(point.deviance);
    // An error ε in the Jacobian leaves the deviance about ε² variances above its least.
    const allowed = Math.min(STALEST, (observed.length * negligible) / point.deviance);
    const error = jacobian ? staleness(jacobian, point, axes) : Infinity;
    let isStale = error > allowed;
    if (!jacobian || error > REUSE.staleness * axes.length || (isStale && spare-- <= 0)) {
      jacobian = yield* findJacobian(problem, point, axes, isWanted, accuracy);
      [spare, isStale] = [REUSE.steps, false];
    }
    const model = new LinearModel(problem, point, jacobian, axes, held);
    const isLast = model.potential(DAMPING.least) <= negligible;
    if (isStale) {
      const trial = isLast ? undefined : yield* attempt(model, damping);
      if (trial && trial.gain > REUSE.gain) {
        point = trial.point;
        lessen(1);
      } else spare = 0;
      continue;
    }
    if (isLast && isRefit && jacobian.point !== point) return { point, settled: true };
    if (isLast) return { point: (yield* attempt(model, damping)).point, settled: true };
    let trial = yield* attempt(model, damping, true);
    while (trial.fall < -negligible && (damping *= DAMPING.factor) <= DAMPING.most)
      trial = yield* attempt(model, damping, true);
    point = trial.point;
    // Damping alone can make a fall slight, so the next step is tried with far less.
    const isSlight = trial.fall <= negligible;
    if (trial.fall <= 0 || (isSlight && wasSlight)) return { point, settled: true };
    wasSlight = isSlight;
    lessen(isSlight ? 3 : 1);
    if (!reuses) jacobian = undefined;
    else if (trial.gain <= REUSE.gain) spare = 0;
    iteration++;
  }
  return { point, settled: false };
}

/** `levenbergMarquardt`, with pauses. */
export const descend = (problem: Problem, start: Point, descent: Descent): Promise<End> =>
  problem.complete(levenbergMarquardt(problem, start, descent));
