// With orders α₁ … αₙ, an equilibrium is stable when Δ(s) = det(diag(s^αᵢ) − J) has no zero with
// Re s ≥ 0 (Deng, Li and Lü, 2007). The argument principle counts those zeros, for any real orders.
import type { Matrix, Vector } from '../algebra/matrix.js';

/** The most that log Δ may change in a step. Steps then shrink on the way to a zero near the path. */
const LARGEST_CHANGE = 0.3;
const SHORTEST_STEP = 1e-9;
const MOST_STEPS = 50_000;

type Pair = readonly [re: number, im: number];

/** log(Δ(s) / Π (s^αᵢ + cᵢ)) at log s, up to a multiple of 2πi. The divisor has no zeros there. */
function logRatio(a: Matrix, orders: Vector, offsets: Vector, [length, angle]: Pair): Pair {
  const size = a.length;
  const [re, im]: number[][][] = [[], []];
  a.forEach((row, i) => {
    const modulus = Math.exp(Math.min(300, orders[i] * length));
    const [x, y] = [modulus * Math.cos(orders[i] * angle), modulus * Math.sin(orders[i] * angle)];
    const norm = (x + offsets[i]) ** 2 + y ** 2;
    const [u, v] = [(x + offsets[i]) / norm, -y / norm];
    re.push(row.map((entry, j) => (i === j ? (x - entry) * u - y * v : -entry * u)));
    im.push(row.map((entry, j) => (i === j ? (x - entry) * v + y * u : -entry * v)));
  });
  let [logModulus, phase] = [0, 0];
  for (let k = 0; k < size; k++) {
    const normOf = (i: number): number => re[i][k] ** 2 + im[i][k] ** 2;
    let best = k;
    for (let i = k + 1; i < size; i++) if (normOf(i) > normOf(best)) best = i;
    [re[k], re[best], im[k], im[best]] = [re[best], re[k], im[best], im[k]];
    const [p, q, norm] = [re[k], im[k], normOf(k)];
    logModulus += Math.log(norm) / 2;
    phase += Math.atan2(q[k], p[k]) + (best === k ? 0 : Math.PI);
    for (let i = k + 1; i < size; i++) {
      const [x, y] = [re[i], im[i]];
      const [u, v] = [(x[k] * p[k] + y[k] * q[k]) / norm, (y[k] * p[k] - x[k] * q[k]) / norm];
      for (let j = k + 1; j < size && (u !== 0 || v !== 0); j++) {
        x[j] -= u * p[j] - v * q[j];
        y[j] -= u * q[j] + v * p[j];
      }
    }
  }
  return [logModulus, phase];
}

/**
 * The zeros of Δ with Re s > 0, or null if one lies on the imaginary axis. The path goes round half
 * a ring, inside which every |s^α| is below `least`, and outside which each is above `most`.
 */
export function unstableZeros(
  a: Matrix,
  orders: Vector,
  least: number,
  most: number,
): number | null {
  const inner = Math.min(...orders.map((order) => Math.log(least) / order));
  const outer = Math.max(...orders.map((order) => Math.log(most) / order));
  const corners: Pair[] = [
    [inner, 0],
    [inner, Math.PI / 2],
    [outer, Math.PI / 2],
    [outer, 0],
  ];
  const offsets = a.map((row, i) => Math.abs(row[i]) || Math.sqrt(least * most));
  let here = logRatio(a, orders, offsets, corners[0]);
  let [turn, steps] = [0, 0];
  for (let side = 0; side < 3; side++) {
    const [from, to] = corners.slice(side);
    const span = Math.hypot(to[0] - from[0], to[1] - from[1]);
    for (let done = 0, step = 0.1; done < span;) {
      if (step < SHORTEST_STEP || ++steps > MOST_STEPS) return null;
      const next = Math.min(span, done + step);
      const [length, angle] = from.map((start, k) => start + ((to[k] - start) * next) / span);
      const there = logRatio(a, orders, offsets, [length, angle]);
      const change = Math.atan2(Math.sin(there[1] - here[1]), Math.cos(there[1] - here[1]));
      if (!(Math.hypot(there[0] - here[0], change) <= LARGEST_CHANGE)) {
        step /= 2;
        continue;
      }
      [here, done, turn] = [there, next, turn + change];
      // Only a power that is now between the two bounds can turn the ratio.
      const turning = orders.filter(
        (order) => order * (length + 1) > Math.log(least) && order * length < Math.log(most),
      );
      step = Math.min(1.5 * step, 0.25 / Math.max(...turning, 0.05));
    }
  }
  return Math.round(-turn / Math.PI) + 0;
}
