// How the predictions answer to the unknowns, exactly where that can be had, and else from differences.
import { sumOfSquares } from '../statistics.js';
import type { Axis } from './axis.js';
import type { Point, Problem, Work } from './problem.js';

/**
 * The relative change of the predictions that a difference aims at. The error of a central
 * difference, about its square, is then as large as the solver's share in it.
 */
export const TARGET_CHANGE = 1e-3;
/** A smaller relative change is the solver's noise. */
const NO_CHANGE = 1e-8;
const MOST_PROBES = 8;

/** The largest relative change in any column. */
function change(problem: Problem, { predictions }: Point, changes: Float64Array): number {
  const [before, by] = [predictions, changes].map((values) => problem.split(values));
  const shares = problem.data.series.map(({ values }, column) => {
    const size = Math.max(sumOfSquares(before[column]), sumOfSquares(values));
    return sumOfSquares(by[column]) / (size || 1);
  });
  return Math.sqrt(Math.max(...shares));
}

/**
 * A step in unknown `j`, at most `longest`, that changes the predictions by about TARGET_CHANGE;
 * none if no step changes them. This finds the scale of an unknown that is 0, whatever its units.
 * Its exact `slopes`, if they show an effect, spare the runs.
 */
export async function findStep(
  problem: Problem,
  point: Point,
  j: number,
  longest: number,
  slopes?: Float64Array,
): Promise<number | undefined> {
  const [x, { min, max }] = [point.x[j], problem.unknowns[j]];
  const sign = max - x >= x - min ? 1 : -1;
  longest = Math.min(longest, (max - min) / 4);
  const rate = slopes ? change(problem, point, slopes) : 0;
  if (rate * longest > 100 * NO_CHANGE) return Math.min(longest, TARGET_CHANGE / rate);
  let step = Math.min(longest, TARGET_CHANGE * Math.abs(x) || 1e-6);
  let found: number | undefined;
  for (let probe = 0; probe < MOST_PROBES; probe++) {
    const other = await problem.near(point, j, x + sign * step);
    if (!other && found !== undefined) break;
    const changes = other?.predictions.map((value, i) => value - point.predictions[i]);
    const effect = changes ? change(problem, point, changes) : Infinity;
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
function* differentiate(
  problem: Problem,
  point: Point,
  j: number,
  step: number,
  precise: boolean,
): Work<Float64Array> {
  const { min, max } = problem.unknowns[j];
  const here = point.predictions;
  const h = Math.min(step, (max - min) / 4);
  function* at(steps: number): Work<Float64Array | undefined> {
    const value = point.x[j] + steps * h;
    if (value < min || value > max) return undefined;
    yield;
    return problem.at(point.x.with(j, value), point.rough)?.predictions;
  }
  const ahead = yield* at(1);
  const behind = precise || !ahead ? yield* at(-1) : undefined;
  if (ahead && behind) return ahead.map((value, i) => (value - behind[i]) / (2 * h));
  const [near, sign] = ahead ? [ahead, 1] : [behind, -1];
  if (!near) return new Float64Array(here.length);
  const far = precise ? yield* at(2 * sign) : undefined;
  if (!far) return near.map((value, i) => (value - here[i]) / (sign * h));
  return near.map((value, i) => (4 * value - 3 * here[i] - far[i]) / (2 * sign * h));
}

/** The precise slopes by a point's predictions, since the polish and the intervals ask for the same. */
const known = new WeakMap<Float64Array, ReadonlyMap<number, Float64Array>>();

/** The columns of the Jacobian that are exact. */
export function exactSlopes(
  problem: Problem,
  { x, predictions }: Point,
  sizes: number[],
  precise: boolean,
): ReadonlyMap<number, Float64Array> {
  const columns = known.get(predictions) ?? problem.slopes(x, sizes, precise);
  if (precise) known.set(predictions, columns);
  return columns;
}

/** The derivatives of the predictions at a point: a column for some unknowns, by their indices. */
export interface Jacobian {
  readonly point: Point;
  readonly columns: Map<number, Float64Array>;
}

/** The first and the last that were taken along some axes. A profile's refits start near one of them. */
const recent = new WeakMap<readonly Axis[], Jacobian[]>();

export const recentJacobians = (
  axes: readonly Axis[],
  wanted: (j: number) => boolean,
): Jacobian[] =>
  (recent.get(axes) ?? []).filter(({ columns }) =>
    axes.every((_, j) => !wanted(j) || columns.has(j)),
  );

/** A Jacobian with at least the columns that are `wanted`. */
export function* findJacobian(
  problem: Problem,
  point: Point,
  axes: readonly Axis[],
  wanted: (j: number) => boolean,
  precise: { readonly differences: boolean; readonly slopes: boolean },
): Work<Jacobian> {
  const sizes = axes.map((axis, j) => axis.stretch(point.x[j]));
  yield;
  const exact =
    problem.gradient.exact.some(wanted) && exactSlopes(problem, point, sizes, precise.slopes);
  const columns = new Map<number, Float64Array>();
  for (const [j, axis] of axes.entries()) {
    const column = exact ? exact.get(j) : undefined;
    // The slope of a square is 0 at 0, where only a difference shows the way out.
    if (column && (point.x[j] !== 0 || column.some(Boolean))) columns.set(j, column);
    else if (wanted(j))
      columns.set(
        j,
        yield* differentiate(problem, point, j, axis.step * sizes[j], precise.differences),
      );
  }
  const jacobian = { point, columns };
  recent.set(axes, [recent.get(axes)?.[0] ?? jacobian, jacobian]);
  return jacobian;
}

/** The columns of the Jacobian that are `wanted`, with pauses. */
export async function sensitivities(
  problem: Problem,
  point: Point,
  axes: readonly Axis[],
  wanted: (j: number) => boolean,
  precise: boolean,
): Promise<Map<number, Float64Array>> {
  const { columns } = await problem.complete(
    findJacobian(problem, point, axes, wanted, { differences: precise, slopes: precise }),
  );
  return new Map([...columns].filter(([j]) => wanted(j)));
}
