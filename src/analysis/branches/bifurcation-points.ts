// Finds where stability changes along a curve.
import type { Vector } from '../algebra/matrix.js';
import type { BifurcationPoint } from '../result.js';
import { spectrumAt } from '../stability/spectrum.js';
import { stabilityMargin, judge, rootsOf, type Verdict } from '../stability/verdict.js';
import type { Curve, Point } from './curve.js';
import { between, gap, leading } from './trace.js';

const BISECTIONS = 40;

export interface JudgedPoint extends Point, Verdict {
  /** Whether the eigenvalue that is nearest to the boundary of stability is complex. */
  readonly oscillates: boolean;
  readonly pointKind?: BifurcationPoint['kind'];
}

function judgePoint(point: Point, orders: Vector): JudgedPoint {
  const spectrum = spectrumAt(point.dynamics, point.state, point.laws);
  const verdict = judge(point.dynamics, spectrum, orders);
  const order = Math.max(...orders);
  const [nearest] = rootsOf(spectrum).sort(
    (a, b) => Math.abs(stabilityMargin(a, order)) - Math.abs(stabilityMargin(b, order)),
  );
  return { ...point, ...verdict, oscillates: Boolean(nearest?.im) };
}

/** The bifurcation between two points with different numbers of growing modes. */
function locate(curve: Curve, from: JudgedPoint, to: JudgedPoint, orders: Vector): JudgedPoint {
  const fixed = leading(gap(from.place, to.place));
  const halfway = (a: Point, b: Point): JudgedPoint | null => {
    const point = curve.correct(between(a.place, b.place, 0.5), fixed);
    return point && judgePoint(point, orders);
  };
  const lastLike = (start: JudgedPoint, end: JudgedPoint): JudgedPoint => {
    let [like, unlike] = [start, end];
    for (let k = 0; k < BISECTIONS; k++) {
      const middle = halfway(like, unlike);
      if (!middle) break;
      if (middle.growing === start.growing && middle.borderline === start.borderline) like = middle;
      else unlike = middle;
    }
    return like;
  };
  // It lies in the middle of the stretch on which rounding hides the sign of an eigenvalue.
  const low = lastLike(from, to);
  const found = halfway(low, lastLike(to, low)) ?? low;
  const turns = (found.value - from.value) * (to.value - found.value) < 0;
  const isPair =
    (to.growing - from.growing) % 2 === 0 && (new Set(orders).size > 1 || low.oscillates);
  return {
    ...found,
    pointKind: isPair ? 'hopf' : turns ? 'fold' : 'branch-point',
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
