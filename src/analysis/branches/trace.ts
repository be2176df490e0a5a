import { largest, pick, range, type Vector } from '../algebra/matrix.js';
import { ANALYSIS_LIMITS } from '../limits.js';
import { Curve, type Point } from './curve.js';

const SHORTEST_STEP = 1e-6;
/** A step that fails at this length has met a kink. */
const KINK = 2e-3;
/** A curve ends when a compartment has fallen to this share of its peak, or grown this many times. */
const VANISHED = 1e-8;
const LARGEST_GROWTH = 1e3;

export const gap = (a: Vector, b: Vector): number[] => b.map((value, k) => value - a[k]);

export const between = (a: Vector, b: Vector, share: number): number[] =>
  a.map((value, k) => value + share * (b[k] - value));

/** The coordinate that changes most. */
export const leading = (direction: Vector): number =>
  direction.findIndex((value) => Math.abs(value) === largest(direction));

/** Whether a place is within half a step of a curve that has been traced. */
export function liesOn(points: readonly Point[], place: Vector): boolean {
  return points.some(({ place: to }, k) => {
    const from = points[Math.max(0, k - 1)].place;
    const fixed = leading(gap(from, to));
    const share = (place[fixed] - from[fixed]) / (to[fixed] - from[fixed]) || 0;
    return largest(gap(between(from, to, Math.min(1, Math.max(0, share))), place)) < 0.25;
  });
}

export interface Path {
  readonly points: Point[];
  /** Why it ends: at an end of the range or of the face, on its own start, or for no known cause. */
  readonly end: 'edge' | 'loop' | 'lost';
}

function advance(curve: Curve, from: Point, direction: Vector, length: number): Point | null {
  const guess = from.place.map((value, k) => value + length * direction[k]);
  const edge = Math.min(Curve.END, Math.max(0, guess[0]));
  const share = edge === guess[0] ? 1 : (edge - from.place[0]) / (guess[0] - from.place[0]);
  const aim = between(from.place, guess, share).with(0, edge);
  // At a kink the leading coordinate may turn back at once, and only another one goes on.
  const bySpeed = range(aim.length).sort((i, j) => Math.abs(direction[j]) - Math.abs(direction[i]));
  const moving = bySpeed.filter((k) => Math.abs(direction[k]) > 1e-3);
  for (const fixed of share < 1 ? [0] : moving.slice(0, length < KINK ? 4 : 1)) {
    const point = curve.correct(aim, fixed);
    if (!point || point.place[0] < 0 || point.place[0] > Curve.END) continue;
    // A larger correction may be a jump to another curve.
    if (largest(gap(aim, point.place)) <= Math.max(0.3 * length, 10 * KINK)) return point;
  }
  return null;
}

/** The points after `seed`, starting towards the higher values of the parameter or the lower. */
export function follow(curve: Curve, seed: Point, sign: number, tick: () => void): Path {
  const points: Point[] = [];
  const peaks = pick(seed.state, curve.face);
  let direction: Vector = seed.place.map((_, k) => (k === 0 ? sign : 0));
  for (let last = seed, length = 1e-3; points.length < ANALYSIS_LIMITS.branchPoints;) {
    tick();
    if (last.place[0] === (direction[0] > 0 ? Curve.END : 0)) return { points, end: 'edge' };
    const next = advance(curve, last, direction, length);
    if (!next) {
      length /= 2;
      if (length >= SHORTEST_STEP) continue;
      const isNearEdge = Math.min(last.place[0], Curve.END - last.place[0]) < 0.01;
      return { points, end: isNearEdge ? 'edge' : 'lost' };
    }
    const change = gap(last.place, next.place);
    direction = change.map((value) => value / largest(change));
    if (points.length > 20 && liesOn([last, next], seed.place))
      return { points: [...points, seed], end: 'loop' };
    const sizes = pick(next.state, curve.face);
    if (largest(sizes) > LARGEST_GROWTH * Math.max(seed.dynamics.scale, largest(seed.state)))
      return { points, end: 'edge' };
    sizes.forEach((size, k) => (peaks[k] = Math.max(peaks[k], size)));
    points.push((last = next));
    const shares = sizes.map((size, k) => size / peaks[k]);
    // Close to 0 the curve is a straight line in the logarithms, and a diagram shows none of it.
    const isFading = direction.some((slope, k) => slope < -0.5 && shares[k - 1] < 1e-3);
    if (isFading && Math.min(...shares) < VANISHED) return { points, end: 'edge' };
    length = Math.min(2 * length, isFading ? 8 : 1);
  }
  return { points, end: 'lost' };
}
