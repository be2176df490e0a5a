// The 95% interval of a measure: its range over all the estimates that fit within the threshold.
import { EpifracError } from '../../errors.js';
import { sum } from '../../sum.js';
import { sumOfSquares } from '../statistics.js';
import { Axis } from './axis.js';
import { limitedByBoundWarning } from './diagnose.js';
import { POINTLIKE, type Intervals } from './intervals.js';
import type { Measure } from './measures.js';
import type { Point, Problem } from './problem.js';
import { Profiler, type Noise, type ProfilePoint } from './profile.js';
import { Refitter, type Anchor } from './refit.js';
import type { Estimate } from './result.js';
import type { Optimum } from './search.js';
import { isNatural } from './unknowns.js';

/** A smaller relative change of a measure is the solver's noise. */
const NO_CHANGE = 1e-9;
/** A measure follows a move if this share of what the unknowns contribute does not cancel. */
const UNCANCELLED = 5e-3;
/** Falling short of a whole step costs as much as this many times the interval's root deviance. */
const STIFFNESS = 10;
/** A profile that makes this share of its step can go no further. */
const STUCK = 0.01;

/** A measure as a function of points, which is NaN where it has no value. */
class Surface {
  private readonly values = new WeakMap<Point, number>();
  private readonly gradients = new WeakMap<Point, number[]>();

  constructor(
    private readonly measure: Measure,
    private readonly axes: readonly Axis[],
  ) {}

  at(point: Point): number {
    if (!this.values.has(point)) this.values.set(point, this.valueAt(point.x));
    return this.values.get(point) as number;
  }

  /** By a difference to one side, or to the other at a bound or where there is no value. */
  gradient(point: Point): number[] {
    const [{ x }, here] = [point, this.at(point)];
    const slope = (axis: Axis, j: number): number => {
      for (const side of [1, -1]) {
        const other = axis.value(axis.place(x[j]) + side * axis.step);
        if (!(Math.abs(other - x[j]) > (axis.step * axis.stretch(x[j])) / 2)) continue;
        const change = this.valueAt(x.with(j, other)) - here;
        if (Number.isNaN(change)) continue;
        return Math.abs(change) > NO_CHANGE * Math.abs(here) ? change / (other - x[j]) : 0;
      }
      return 0;
    };
    if (!this.gradients.has(point)) this.gradients.set(point, this.axes.map(slope));
    return this.gradients.get(point) as number[];
  }

  private valueAt(x: readonly number[]): number {
    const value = this.measure.at(x);
    return typeof value === 'number' ? value : NaN;
  }
}

/**
 * A measure cannot be held as an unknown can, so a penalty pulls it towards each value. Wherever the
 * penalised fit ends, no better fit has the same measure: the point lies on the profile.
 */
class MeasureProfiler extends Profiler {
  private readonly refitter: Refitter;
  private readonly anchors = new Map<Point, Anchor>();

  constructor(
    problem: Problem,
    optimum: Optimum,
    { curvature: { jacobian }, noise }: Intervals & { noise: Noise },
    private readonly surface: Surface,
    unit: number,
  ) {
    const { point, axes } = optimum;
    const range = { ...problem.unknowns[0], min: -Infinity, max: Infinity };
    super(problem, optimum, noise, new Axis(range, unit, 0), surface.at(point));
    this.refitter = new Refitter(problem, axes, noise.variance);
    this.anchors.set(point, { point, jacobian, base: point });
  }

  protected async advance(
    _before: ProfilePoint,
    inner: ProfilePoint,
    step: number,
  ): Promise<ProfilePoint> {
    const { axis, surface, noise } = this;
    const weight = (STIFFNESS * noise.quantile * Math.sqrt(noise.variance)) / Math.abs(step);
    const penalty = {
      at: (point: Point): number => weight * (axis.place(surface.at(point)) - inner.u - step),
      gradient: (point: Point): number[] =>
        surface.gradient(point).map((slope) => (weight * slope) / axis.stretch(surface.at(point))),
    };
    const start = this.anchors.get(inner.point) as Anchor;
    const anchor = await this.refitter.refit(start, { penalty, tolerance: 5e-3, reach: 0.05 });
    const u = axis.place(surface.at(anchor.point));
    this.anchors.set(anchor.point, anchor);
    return (u - inner.u) / step > STUCK ? this.profilePoint(anchor.point, u) : inner;
  }

  /** The end is real only if every unknown that would move the measure is at a natural bound. */
  protected endAt({ point }: ProfilePoint): number | null {
    const { unknowns } = this.problem;
    const isFinal = (slope: number, j: number): boolean =>
      slope === 0 || isNatural(unknowns[j], point.x[j]);
    return this.surface.gradient(point).every(isFinal) ? this.surface.at(point) : null;
  }
}

/** `rivals` are other points that fit within the threshold. */
async function findInterval(
  problem: Problem,
  optimum: Optimum,
  intervals: Intervals,
  surface: Surface,
  rivals: readonly Point[],
): Promise<Estimate & { limitedBy?: number }> {
  const { curvature, noise } = intervals;
  const value = surface.at(optimum.point);
  if (!noise) return { value, lower: null, upper: null };
  const gradient = surface.gradient(optimum.point);
  const terms = (move: readonly number[]): number[] => move.map((it, j) => it * gradient[j]);
  const error = Math.sqrt(sumOfSquares(curvature.principal.map((move) => sum(terms(move)))));
  const follows = (move: readonly number[]): boolean => {
    // An unknown that takes no part in the move has only the differences' error in it.
    const parts = terms(move).filter((_, j) => !curvature.moves[j]);
    return Math.abs(sum(parts)) > UNCANCELLED * sum(parts, Math.abs);
  };
  if (curvature.singular.some(follows)) return { value, lower: null, upper: null };

  const half = noise.quantile * Math.sqrt(noise.variance) * error;
  let ends: (number | null)[] = [value - half, value + half];
  let limitedBy: number | undefined;
  if (half > POINTLIKE * Math.abs(value)) {
    const profiler = new MeasureProfiler(problem, optimum, { ...intervals, noise }, surface, half);
    ends = [await profiler.end(-1, half), await profiler.end(1, half)];
    limitedBy = profiler.limitedBy;
  }
  // A profile misses another valley, and sees nothing from where the measure is flat.
  const others = rivals.map((point) => surface.at(point)).filter(Number.isFinite);
  const [lower, upper] = [Math.min, Math.max].map((extreme, side) => {
    const end = ends[side];
    if (end === null) return null;
    const farthest = extreme(end, ...others);
    return Math.abs(farthest - end) > Math.abs(end - value) / 10 ? farthest : end;
  });
  return { value, lower, upper, limitedBy };
}

/** 1 / measure, if that grows without limit as some estimates fall to 0, as R0 does without recovery. */
function reciprocalOf(measure: Measure, { point, axes }: Optimum): Measure | undefined {
  const [near, nearer] = [1, 0.01].map((share) =>
    measure.at(point.x.map((x, j) => x || axes[j].value(share * axes[j].step))),
  );
  if (!(typeof near === 'number' && typeof nearer === 'number' && near > 0 && nearer > 2 * near))
    return undefined;
  const at: Measure['at'] = (x) => {
    const value = measure.at(x);
    if (typeof value === 'number') return 1 / value;
    return x.some((it, j) => it === 0 && point.x[j] === 0) ? 0 : value;
  };
  return { ...measure, at };
}

/** `minima` are where the search's descents have ended. */
export async function estimateMeasures(
  problem: Problem,
  optimum: Optimum,
  intervals: Intervals,
  measures: readonly Measure[],
  minima: readonly Point[],
): Promise<{ estimates: Record<string, Estimate>; warnings: string[] }> {
  const { noise, visited } = intervals;
  const { x, deviance } = optimum.point;
  const limit = deviance + (noise ? noise.variance * noise.quantile ** 2 : 0);
  const rivals = [...visited, ...minima.filter((it) => problem.judge(it).deviance < limit)];
  const estimates: [string, Estimate][] = [];
  const warnings: string[] = [];
  for (const measure of measures) {
    const { name, horizon } = measure;
    const best = measure.at(x);
    const reciprocal = best instanceof EpifracError ? reciprocalOf(measure, optimum) : undefined;
    if (best instanceof EpifracError && !reciprocal) {
      warnings.push(`The measure ${name} has no value at the estimates. ${best.message}`);
      continue;
    }
    const surface = new Surface(reciprocal ?? measure, optimum.axes);
    const found = await findInterval(problem, optimum, intervals, surface, rivals);
    const { limitedBy, value, lower, upper } = found;
    if (reciprocal) {
      estimates.push([name, { value: Infinity, lower: upper ? 1 / upper : null, upper: null }]);
      warnings.push(
        `The measure ${name} is infinite, since an estimate is 0. Only its lower limit tells anything.`,
      );
    } else estimates.push([name, { value, lower, upper: upper === horizon ? null : upper }]);
    warnings.push(...measure.doubts(x));
    if (limitedBy !== undefined)
      warnings.push(limitedByBoundWarning(name, problem.unknowns[limitedBy].name));
  }
  return { estimates: Object.fromEntries(estimates), warnings: [...new Set(warnings)] };
}
