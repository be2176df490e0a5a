// How the predictions answer to the unknowns, from differences of runs.
import { sum } from '../../sum.js';
import { sumOfSquares } from '../statistics.js';
import type { Axis } from './axis.js';
import type { Point, Problem } from './problem.js';

/**
 * The relative change of the predictions that a difference aims at. The error of a central
 * difference, about its square, is then as large as the solver's share in it.
 */
export const TARGET_CHANGE = 1e-3;
/** A smaller relative change is the solver's noise. */
const NO_CHANGE = 1e-8;
const MOST_PROBES = 8;

/** The largest relative change in any column. */
function change(problem: Problem, from: Point, to: Point): number {
  const [before, after] = [from, to].map(({ predictions }) => problem.split(predictions));
  const shares = problem.data.series.map(({ values }, column) => {
    const squares = sum(after[column], (value, i) => (value - before[column][i]) ** 2);
    return squares / (Math.max(sumOfSquares(before[column]), sumOfSquares(values)) || 1);
  });
  return Math.sqrt(Math.max(...shares));
}

/**
 * A step in unknown `j`, at most `longest`, that changes the predictions by about TARGET_CHANGE;
 * none if no step changes them. This finds the scale of an unknown that is 0, whatever its units.
 */
export async function findStep(
  problem: Problem,
  point: Point,
  j: number,
  longest: number,
): Promise<number | undefined> {
  const [x, { min, max }] = [point.x[j], problem.unknowns[j]];
  const sign = max - x >= x - min ? 1 : -1;
  longest = Math.min(longest, (max - min) / 4);
  let step = Math.min(longest, TARGET_CHANGE * Math.abs(x) || 1e-6);
  let found: number | undefined;
  for (let probe = 0; probe < MOST_PROBES; probe++) {
    const other = await problem.near(point, j, x + sign * step);
    if (!other && found !== undefined) break;
    const effect = other ? change(problem, point, other) : Infinity;
    if (other && effect > NO_CHANGE) found = step;
    const next = Math.min(longest, step * Math.min(1e3, Math.max(1e-3, TARGET_CHANGE / effect)));
    if (next > step / 3 && next < 3 * step) break;
    step = next;
  }
  return found;
}

/**
 * The derivatives of the predictions by unknown `j`: of the first order in `step`, or if `precise`
 * of the second. No run is made beyond a bound, and one that fails is replaced from the other side.
 */
async function differentiate(
  problem: Problem,
  point: Point,
  j: number,
  step: number,
  precise: boolean,
): Promise<Float64Array> {
  const { min, max } = problem.unknowns[j];
  const here = point.predictions;
  const h = Math.min(step, (max - min) / 4);
  const at = async (steps: number): Promise<Float64Array | undefined> => {
    const value = point.x[j] + steps * h;
    if (value < min || value > max) return undefined;
    return (await problem.near(point, j, value))?.predictions;
  };
  const ahead = await at(1);
  const behind = precise || !ahead ? await at(-1) : undefined;
  if (ahead && behind) return ahead.map((value, i) => (value - behind[i]) / (2 * h));
  const [near, sign] = ahead ? [ahead, 1] : [behind, -1];
  if (!near) return new Float64Array(here.length);
  const far = precise ? await at(2 * sign) : undefined;
  if (!far) return near.map((value, i) => (value - here[i]) / (sign * h));
  return near.map((value, i) => (4 * value - 3 * here[i] - far[i]) / (2 * sign * h));
}

/** The Jacobian of the predictions: a column for each unknown that is `wanted`, by its index. */
export async function sensitivities(
  problem: Problem,
  point: Point,
  axes: readonly Axis[],
  wanted: (j: number) => boolean,
  precise: boolean,
): Promise<Map<number, Float64Array>> {
  const columns = new Map<number, Float64Array>();
  for (const [j, axis] of axes.entries()) {
    const step = axis.step * axis.stretch(point.x[j]);
    if (wanted(j)) columns.set(j, await differentiate(problem, point, j, step, precise));
  }
  return columns;
}
