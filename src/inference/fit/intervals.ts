// The 95% intervals of the estimates.
import { measureCurvature } from './curvature.js';
import type { Point, Problem } from './problem.js';
import { Profiler, type Noise } from './profile.js';
import type { Estimate, Profile } from './result.js';
import type { Optimum } from './search.js';

export interface Intervals {
  readonly estimates: readonly Estimate[];
  readonly profiles: ReadonlyMap<string, Profile>;
  readonly confounded: readonly number[];
  /** For an unknown, another whose bound held back its profile, and so set an end of its interval. */
  readonly hemmed: ReadonlyMap<number, number>;
  /** None if the data leaves no degrees of freedom to measure it. */
  readonly noise?: Noise;
  /** A point that a profile met, and that fits better than the optimum. */
  readonly better?: Point;
}

/** The loss counts as quadratic over an interval whose half is at most this share of the estimate. */
const QUADRATIC = 0.25;
/** A fall of the deviance by this many variances is more than the refits' tolerance. */
const BETTER = 0.02;

/**
 * A narrow interval within the bounds comes from the curvature. Any other comes from the profile
 * likelihood, since the curvature would then promise an end that the data may not set.
 */
export async function findIntervals(
  problem: Problem,
  optimum: Optimum,
  drawn: readonly string[],
): Promise<Intervals> {
  const { unknowns, observed, loss } = problem;
  const { point, matters } = optimum;
  const { errors, confounded } = await measureCurvature(problem, optimum);
  const estimates: Estimate[] = point.x.map((value) => ({ value, lower: null, upper: null }));
  const profiles = new Map<string, Profile>();
  const hemmed = new Map<number, number>();
  const freedom = observed.length - unknowns.length;
  if (freedom === 0 && loss.parameters > 0) return { estimates, profiles, confounded, hemmed };

  const noise = loss.noise(point.deviance, freedom);
  let lowest = point;
  for (const [j, { name, min, max }] of unknowns.entries()) {
    problem.reach('intervals', j / unknowns.length);
    const value = point.x[j];
    const half = noise.quantile * Math.sqrt(noise.variance) * errors[j];
    const isIdentified = matters[j] && !confounded.includes(j);
    if (!drawn.includes(name)) {
      if (!isIdentified) continue;
      estimates[j] = { value, lower: value - half, upper: value + half };
      if (half <= Math.min(QUADRATIC * Math.abs(value), value - min, max - value)) continue;
    }
    const profiler = new Profiler(problem, optimum, noise, j, drawn.includes(name));
    const [lower, upper] = [await profiler.end(-1, half), await profiler.end(1, half)];
    if (isIdentified) estimates[j] = { value, lower, upper };
    if (isIdentified && profiler.hemmedBy !== undefined) hemmed.set(j, profiler.hemmedBy);
    if (drawn.includes(name)) profiles.set(name, profiler.curve);
    if (profiler.lowest.deviance < lowest.deviance) lowest = profiler.lowest;
  }
  const isBetter = point.deviance - lowest.deviance > BETTER * noise.variance;
  return { estimates, profiles, confounded, hemmed, noise, better: isBetter ? lowest : undefined };
}
