import { round } from './svg.js';

/** Points in pixels. One with a NaN breaks the line. */
export interface Points {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

const COLUMNS_PER_PIXEL = 2;
/** How far a line may stray from a point that is left out, in pixels. */
const TOLERANCE = 0.04;
const CHUNK_SIZE = 64;
/** Past this many points, a path that turns back on itself is worth decimating by area too. */
const DENSE_PATH = 20_000;

/**
 * The unbroken runs of a line, as indices. Of neighbours in one half-pixel column it keeps the
 * first, the lowest, the highest and the last, which light the same pixels as all of them.
 */
export function decimate({ x, y }: Points): number[][] {
  const runs: number[][] = [];
  let run: number[] | undefined;
  for (let first = 0, next = 1; first < x.length; first = next++) {
    if (Number.isNaN(x[first] + y[first])) {
      run = undefined;
      continue;
    }
    if (!run) runs.push((run = []));
    const column = Math.floor(x[first] * COLUMNS_PER_PIXEL);
    let [low, high] = [first, first];
    for (; Math.floor(x[next] * COLUMNS_PER_PIXEL) === column && !Number.isNaN(y[next]); next++) {
      if (y[next] < y[low]) low = next;
      if (y[next] > y[high]) high = next;
    }
    for (const i of [first, Math.min(low, high), Math.max(low, high), next - 1]) {
      if (i !== run.at(-1)) run.push(i);
    }
  }
  return runs;
}

/** A number for the pixel that holds a point. */
export const pixelAt = ({ x, y }: Points, i: number): number =>
  Math.round(x[i]) * 2 ** 15 + Math.round(y[i]);

/** Leaves out the strokes that join two pixels which are joined already, as on a limit cycle. */
function withoutRetracing(points: Points, runs: readonly number[][]): number[][] {
  const reached = new Map<number, Set<number>>();
  const fresh: number[][] = [];
  for (const run of runs) {
    let last = run[0];
    for (const i of run) {
      const [from, to] = [pixelAt(points, last), pixelAt(points, i)];
      if (from === to) continue;
      const targets = reached.get(from) ?? new Set();
      if (!targets.has(to)) {
        reached.set(from, targets.add(to));
        if (fresh.at(-1)?.at(-1) === last) fresh[fresh.length - 1].push(i);
        else fresh.push([last, i]);
      }
      last = i;
    }
  }
  return fresh;
}

/** Douglas and Peucker's simplification, in short chunks so that its cost stays linear. */
function simplify({ x, y }: Points, indices: readonly number[]): number[] {
  const kept = [indices[0]];
  const keepAfter = (from: number, to: number): void => {
    const a = indices[from];
    const [dx, dy] = [x[indices[to]] - x[a], y[indices[to]] - y[a]];
    const length = dx * dx + dy * dy || 1;
    let [furthest, worst] = [-1, TOLERANCE ** 2];
    for (let k = from + 1; k < to; k++) {
      const u = x[indices[k]] - x[a];
      const v = y[indices[k]] - y[a];
      const along = Math.min(Math.max((u * dx + v * dy) / length, 0), 1);
      const miss = (u - along * dx) ** 2 + (v - along * dy) ** 2;
      if (miss > worst) [furthest, worst] = [k, miss];
    }
    if (furthest < 0) return void kept.push(indices[to]);
    keepAfter(from, furthest);
    keepAfter(furthest, to);
  };
  const last = indices.length - 1;
  for (let from = 0; from < last; from += CHUNK_SIZE)
    keepAfter(from, Math.min(from + CHUNK_SIZE, last));
  return kept;
}

export const coordinates = (points: Points, indices: readonly number[]): string =>
  simplify(points, indices)
    .map((i) => `${round(points.x[i])} ${round(points.y[i])}`)
    .join(' ');

/** Path data for a line. A point between two breaks shows as a dot. */
export function linePath(points: Points): string {
  let runs = decimate(points);
  const kept = runs.reduce((sum, run) => sum + run.length, 0);
  if (kept > DENSE_PATH) runs = withoutRetracing(points, runs);
  return runs.map((run) => `M${coordinates(points, run)}${run.length > 1 ? '' : 'h0'}`).join('');
}
