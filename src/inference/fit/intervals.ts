// The 95% intervals of the estimates.
import { measureCurvature, type Curvature } from './curvature.js';
import type { Point, Problem } from './problem.js';
import { EstimateProfiler, type Noise } from './profile.js';
import type { Estimate, Profile } from './result.js';
import type { Optimum } from './search.js';

export interface Intervals {
  readonly estimates: readonly Estimate[];
  readonly profiles: ReadonlyMap<string, Profile>;
  readonly curvature: Curvature;
  /** The points at the ends of the intervals, or as near to them as a profile came. */
  readonly visited: readonly Point[];
  /** For an unknown, another whose bound held back its profile, and so set an end of its interval. */
  readonly limitedByBound: ReadonlyMap<number, number>;
  /** None if the data leaves no degrees of freedom to measure it. */
  readonly noise?: Noise;
  /** A point that a profile met, and that fits better than the optimum. */
  readonly better?: Point;
}

/** The loss counts as quadratic if the root of its rise is within this share of the parabola's. */
const QUADRATIC = 0.07;
/** Over an interval this narrow, as a share of the estimate, the rise is lost in the solver's error. */
export const POINTLIKE = 1e-5;
/** A fall of the deviance by this many variances is more than the refits' tolerance. */
const BETTER = 0.02;

/** Both ends of a move from the optimum, if the deviance rises there as the curvature says. */
async function quadraticEnds(
  problem: Problem,
  best: Point,
  move: readonly number[],
  noise: Noise,
): Promise<Point[] | undefined> {
  const ends: Point[] = [];
  for (const side of [-1, 1]) {
    const x = best.x.map((value, k) => value + side * move[k]);
    if (problem.unknowns.some(({ min, max }, k) => x[k] < min || x[k] > max)) return undefined;
    await problem.pause();
    const end = problem.at(x);
    if (!end) return undefined;
    const rootDeviance = Math.sqrt(Math.max(0, end.deviance - best.deviance) / noise.variance);
    if (Math.abs(rootDeviance / noise.quantile - 1) > QUADRATIC) return undefined;
    ends.push(end);
  }
  return ends;
}

/**
 * An interval comes from the curvature where the loss proves quadratic. Any other comes from the
 * profile likelihood, since the curvature would then promise an end that the data does not set.
 */
export async function findIntervals(
  problem: Problem,
  optimum: Optimum,
  drawn: readonly string[],
): Promise<Intervals> {
  const { unknowns, observed, loss } = problem;
  const { point } = optimum;
  const curvature = await measureCurvature(problem, optimum);
  const visited: Point[] = [];
  const estimates: Estimate[] = point.x.map((value) => ({ value, lower: null, upper: null }));
  const profiles = new Map<string, Profile>();
  const limitedByBound = new Map<number, number>();
  const freedom = observed.length - unknowns.length;
  if (freedom === 0 && loss.parameters > 0)
    return { estimates, profiles, curvature, visited, limitedByBound };

  const noise = loss.noise(point.deviance, freedom);
  let lowest = point;
  for (const [j, { name, min, max }] of unknowns.entries()) {
    problem.reach('intervals', j / unknowns.length);
    const value = point.x[j];
    const move = curvature.moves[j]?.map((it) => noise.quantile * Math.sqrt(noise.variance) * it);
    const half = move?.[j] ?? Infinity;
    if (!drawn.includes(name)) {
      if (!move) continue;
      estimates[j] = { value, lower: value - half, upper: value + half };
      const isPointlike = half <= Math.min(POINTLIKE * Math.abs(value), value - min, max - value);
      const ends = isPointlike ? [] : await quadraticEnds(problem, point, move, noise);
      visited.push(...(ends ?? []));
      if (ends) continue;
    }
    const profiler = new EstimateProfiler(problem, optimum, noise, j, drawn.includes(name));
    const [lower, upper] = [await profiler.end(-1, half), await profiler.end(1, half)];
    visited.push(...profiler.farthest);
    if (move) estimates[j] = { value, lower, upper };
    if (move && profiler.limitedBy !== undefined) limitedByBound.set(j, profiler.limitedBy);
    if (drawn.includes(name)) profiles.set(name, profiler.curve);
    if (profiler.lowest.deviance < lowest.deviance) lowest = profiler.lowest;
  }
  const isBetter = point.deviance - lowest.deviance > BETTER * noise.variance;
  return {
    estimates,
    profiles,
    curvature,
    visited,
    limitedByBound,
    noise,
    better: isBetter ? lowest : undefined,
  };
}

/** The covariance of each pair of estimates; null if the data does not identify one of them. */
export function covarianceOf({ curvature: { moves }, noise }: Intervals): (number | null)[][] {
  const entry = (j: number, k: number): number | null => {
    const move = moves[j];
    return noise && move && moves[k] ? noise.variance * move[j] * move[k] : null;
  };
  return moves.map((_, j) => moves.map((_, k) => entry(Math.min(j, k), Math.max(j, k))));
}
