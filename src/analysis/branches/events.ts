// Finds where stability changes along a curve.
import type { Vector } from '../algebra/matrix.js';
import type { BifurcationPoint, Stability } from '../result.js';
import { spectrumAt } from '../stability/spectrum.js';
import { clearance, judge, rootsOf } from '../stability/verdict.js';
import type { Curve, Point } from './curve.js';
import { between, gap, leading } from './trace.js';

const BISECTIONS = 40;

export interface JudgedPoint extends Point {
  readonly stability: Stability;
  readonly growing: number;
  /** Whether the eigenvalue that is nearest to the boundary of stability is complex. */
  readonly oscillates: boolean;
  readonly event?: BifurcationPoint['kind'];
}

function judgePoint(point: Point, orders: Vector): JudgedPoint {
  const spectrum = spectrumAt(point.dynamics, point.state, point.laws);
  const { stability, growing } = judge(point.dynamics, spectrum, orders);
  const order = Math.max(...orders);
  const [nearest] = rootsOf(spectrum).sort(
    (a, b) => Math.abs(clearance(a, order)) - Math.abs(clearance(b, order)),
  );
  return { ...point, stability, growing, oscillates: Boolean(nearest?.im) };
}

/** The point between two at which the number of growing modes first changes. */
function locate(curve: Curve, from: JudgedPoint, to: JudgedPoint, orders: Vector): JudgedPoint {
  const fixed = leading(gap(from.place, to.place));
  let [low, high] = [from, to];
  for (let k = 0; k < BISECTIONS; k++) {
    const point = curve.correct(between(low.place, high.place, 0.5), fixed);
    if (!point) break;
    const middle = judgePoint(point, orders);
    if (middle.growing === from.growing) low = middle;
    else high = middle;
  }
  const turns = (low.value - from.value) * (to.value - low.value) < 0;
  const isPair =
    (high.growing - low.growing) % 2 === 0 && (new Set(orders).size > 1 || low.oscillates);
  const event = isPair ? 'hopf' : turns ? 'fold' : 'branch-point';
  return {
    ...low,
    event,
    stability: Math.min(from.growing, to.growing) === 0 ? 'inconclusive' : 'unstable',
  };
}

/** The points with their verdicts, and with a further one at each bifurcation. */
export function judgeCurve(
  curve: Curve,
  points: readonly Point[],
  orders: Vector,
  tick: () => void,
): JudgedPoint[] {
  const judged: JudgedPoint[] = [];
  let decided: JudgedPoint | undefined;
  for (const point of points) {
    tick();
    const next = judgePoint(point, orders);
    if (next.stability !== 'inconclusive') {
      if (decided && decided.growing !== next.growing) {
        const found = locate(curve, decided, next, orders);
        // It replaces any point that happened to fall on the bifurcation itself.
        judged.splice(judged.indexOf(decided) + 1, Infinity, found);
      }
      decided = next;
    }
    judged.push(next);
  }
  return judged;
}
