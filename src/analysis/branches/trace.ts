import { dot, largest, pick, type Vector } from '../algebra/matrix.js';
import { ANALYSIS_LIMITS } from '../limits.js';
import { Curve, type Point } from './curve.js';

/** A step that fails at this length has met a corner, or the curve's end. */
const SHORTEST_STEP = 1e-9;
/** The length of the step round a corner. */
const CORNER_STEP = 2e-3;
/** The most that a step may be corrected by, as a share of its length, and that a tangent may turn by. */
const LARGEST_BEND = 0.3;
/** A curve ends when a compartment has fallen to this share of its peak, or grown this many times. */
const VANISHED = 1e-8;
const LARGEST_GROWTH = 1e3;

export const gap = (a: Vector, b: Vector): number[] => b.map((value, k) => value - a[k]);

export const between = (a: Vector, b: Vector, share: number): number[] =>
  a.map((value, k) => value + share * (b[k] - value));

/** The coordinate that changes most. */
export const leading = (direction: Vector): number =>
  direction.findIndex((value) => Math.abs(value) === largest(direction));

const moved = (place: Vector, direction: Vector, length: number): number[] =>
  place.map((value, k) => value + length * direction[k]);

export const reversed = (direction: Vector): number[] => direction.map((value) => -value);

/** Whether the curve goes through a place between two of its points, and not just close by. */
export function passes(
  curve: Curve,
  { place: from }: Point,
  { place: to }: Point,
  place: Vector,
): boolean {
  const chord = gap(from, to);
  const fixed = leading(chord);
  const share = (place[fixed] - from[fixed]) / chord[fixed];
  if (!(share >= 0 && share <= 1)) return false;
  const guess = between(from, to, share);
  const distance = largest(gap(guess, place));
  if (distance > LARGEST_BEND * largest(chord)) return false;
  // The place is on another curve if this one is closer to the chord.
  return distance < largest(gap(guess, curve.correct(guess, fixed)?.place ?? place)) + 1e-4;
}

export interface Path {
  readonly points: Point[];
  /** Why it ends: at an end of the range or of the face, for no known cause, or on a given point. */
  readonly end: 'edge' | 'lost' | Point;
}

/** A point with the tangent along which the curve goes on. */
interface Step {
  readonly point: Point;
  readonly direction: Vector;
}

function advance(curve: Curve, { point: from, direction }: Step, length: number): Step | null {
  const guess = moved(from.place, direction, length);
  const edge = Math.min(Curve.END, Math.max(0, guess[0]));
  const share = edge === guess[0] ? 1 : (edge - from.place[0]) / (guess[0] - from.place[0]);
  const aim = between(from.place, guess, share).with(0, edge);
  const point = curve.correct(aim, share < 1 ? 0 : leading(direction));
  if (!point || point.place[0] < 0 || point.place[0] > Curve.END) return null;
  // A larger correction, or another tangent, may be a jump to another curve.
  if (largest(gap(aim, point.place)) > LARGEST_BEND * length) return null;
  const tangent = curve.tangent(point.place, leading(direction));
  const onward = tangent && (dot(tangent, direction) < 0 ? reversed(tangent) : tangent);
  return onward && largest(gap(direction, onward)) <= LARGEST_BEND
    ? { point, direction: onward }
    : null;
}

/**
 * At a kink of a rate the curve may turn by any angle. The slopes just beyond give the line of its new
 * tangent. On the wrong half of that line the old rates hold, and lead back to the curve behind.
 */
function turnCorner(curve: Curve, { point, direction }: Step): Step | null {
  const tangent = curve.tangent(moved(point.place, direction, CORNER_STEP), leading(direction));
  for (const onward of tangent ? [tangent, reversed(tangent)] : []) {
    const next = advance(curve, { point, direction: onward }, CORNER_STEP);
    if (
      next &&
      largest(gap(next.direction, reversed(direction))) >
        largest(gap(next.direction, onward)) + 1e-3
    )
      return { ...next, point: { ...next.point, corner: point } };
  }
  return null;
}

/** The points after `seed`, starting along a tangent, up to any of the `stops`. */
export function follow(
  curve: Curve,
  seed: Point,
  direction: Vector,
  stops: readonly Point[],
  tick: () => void,
): Path {
  const points: Point[] = [];
  const peaks = pick(seed.state, curve.face);
  for (
    let last: Step = { point: seed, direction }, length = 1;
    points.length < ANALYSIS_LIMITS.branchPoints;
  ) {
    tick();
    const from = last.point;
    if (from.place[0] === (last.direction[0] > 0 ? Curve.END : 0)) return { points, end: 'edge' };
    const isStuck = length < SHORTEST_STEP;
    const isNearEdge = Math.min(from.place[0], Curve.END - from.place[0]) < 0.01;
    const next = isStuck ? turnCorner(curve, last) : advance(curve, last, length);
    if (!next) {
      if (isStuck) return { points, end: isNearEdge ? 'edge' : 'lost' };
      length /= 2;
      continue;
    }
    const met = stops.find((stop) => stop !== from && passes(curve, from, next.point, stop.place));
    if (met) return { points, end: met };
    const sizes = pick(next.point.state, curve.face);
    if (largest(sizes) > LARGEST_GROWTH * Math.max(seed.dynamics.scale, largest(seed.state)))
      return { points, end: 'edge' };
    sizes.forEach((size, k) => (peaks[k] = Math.max(peaks[k], size)));
    points.push((last = next).point);
    const shares = sizes.map((size, k) => size / peaks[k]);
    // Close to 0 the curve is a straight line in the logarithms, and a diagram shows none of it.
    const isFading = next.direction.some((slope, k) => slope < -0.5 && shares[k - 1] < 1e-3);
    if (isFading && Math.min(...shares) < VANISHED) return { points, end: 'edge' };
    const isFaint = sizes.some(
      (size, k) => next.direction[k + 1] > 0.5 && size < VANISHED ** 2 * seed.dynamics.scale,
    );
    const longest = isFading || isFaint ? Math.min(8, 1 / Math.abs(next.direction[0])) : 1;
    length = Math.min(2 * (isStuck ? CORNER_STEP : length), longest);
  }
  return { points, end: 'lost' };
}
