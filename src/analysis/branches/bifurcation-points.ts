// Finds where eigenvalues cross the boundary of stability along a curve, and what happens there.
import { sum } from '../../sum.js';
import { largest, type Vector } from '../algebra/matrix.js';
import type { BifurcationPoint } from '../result.js';
import { spectrumAt, type Spectrum } from '../stability/spectrum.js';
import { judge, modulusOf, rootsOf, type Verdict } from '../stability/verdict.js';
import { Curve, type Point } from './curve.js';
import { between, gap, leading } from './trace.js';

const BISECTIONS = 40;
/** The most crossings that are told apart within one step. */
const MOST_CROSSINGS = 4;
/** An eigenvalue passes through 0 where the determinant falls by this factor within this share of a step. */
const [SINGULAR, BESIDE] = [1e3, 1e-4];

export interface Crossing {
  readonly kind: BifurcationPoint['kind'];
  /**
   * For a branch point that leaves an unstable state unstable, and only in its empty compartments: those
   * that start or cease to grow. It starts a branch only if they can persist.
   */
  readonly invaders?: Vector;
}

export interface JudgedPoint extends Point, Verdict {
  readonly crossing?: Crossing;
}

interface Sample extends JudgedPoint {
  readonly logDeterminant: number;
  /** The growing modes of the empty compartments alone. */
  readonly invading: number;
  /** The empty compartments from which a trace would grow. */
  readonly invaders: ReadonlySet<number>;
}

/** Points just before a crossing, on it and just after, and whether an eigenvalue is 0 there. */
interface Bracket {
  readonly before: Sample;
  readonly point: Sample;
  readonly after: Sample;
  readonly isSingular: boolean;
}

function invasionAt(
  { dynamics, state }: Point,
  spectrum: Spectrum,
  orders: Vector,
): Pick<Sample, 'invading' | 'invaders'> {
  const { blocks, jacobian } = spectrum;
  const empty = blocks.filter(({ members }) => members.every((i) => state[i] === 0));
  const growing = empty.filter(({ roots }) => roots.some(({ re, error }) => re > error));
  const invaders = new Set(growing.flatMap(({ members }) => members));
  for (const i of invaders)
    dynamics.structure.active.forEach(
      (j, k) => state[j] === 0 && jacobian.value[i][k] > 0 && invaders.add(j),
    );
  const invading =
    growing.length && judge(dynamics, { ...spectrum, blocks: growing }, orders).growing;
  return { invading, invaders };
}

function sample(point: Point, orders: Vector): Sample {
  const spectrum = spectrumAt(point.dynamics, point.state, point.laws);
  return {
    ...point,
    ...judge(point.dynamics, spectrum, orders),
    ...invasionAt(point, spectrum, orders),
    logDeterminant: sum(
      rootsOf(spectrum).map((root) => Math.log(modulusOf(root) || Number.MIN_VALUE)),
    ),
  };
}

const distance = (a: Point, b: Point): number => largest(gap(a.place, b.place));

/** The crossings between two points with different numbers of growing modes, in order. */
function locate(curve: Curve, from: Sample, to: Sample, orders: Vector): Bracket[] {
  const fixed = leading(gap(from.place, to.place));
  const sampleBetween = (a: Point, b: Point, share = 0.5): Sample | null => {
    const guess = between(a.place, b.place, share);
    const point = curve.correct(guess, fixed);
    // Beside a branch point, Newton's method may end on the other branch.
    const isBetween = point && largest(gap(guess, point.place)) <= largest(gap(guess, a.place));
    return isBetween ? sample(point, orders) : null;
  };
  const bisect = (start: Sample, end: Sample, isLike: (middle: Sample) => boolean): Sample[] => {
    const ends = [start, end];
    for (let k = 0; k < BISECTIONS; k++) {
      const middle = sampleBetween(ends[0], ends[1]);
      if (!middle) break;
      ends[Number(!isLike(middle))] = middle;
    }
    return ends;
  };
  const brackets: Bracket[] = [];
  for (let start = from; start.growing !== to.growing;) {
    const { growing, borderline } = start;
    const isLast = brackets.length === MOST_CROSSINGS - 1;
    // It lies in the middle of the stretch on which rounding hides the sign of an eigenvalue.
    const [before] = bisect(
      start,
      to,
      (it) => it.growing === growing && it.borderline === borderline,
    );
    const [, after] = bisect(
      before,
      to,
      (it) =>
        (isLast ? it.growing !== to.growing : it.growing === growing) ||
        (it.borderline && !to.borderline),
    );
    const [far] = [from, to].sort((a, b) => distance(before, b) - distance(before, a));
    const fall = (sampleBetween(before, far, BESIDE) ?? far).logDeterminant - before.logDeterminant;
    brackets.push({
      before,
      point: sampleBetween(before, after) ?? before,
      after,
      isSingular: fall > Math.log(SINGULAR),
    });
    start = after;
  }
  return brackets;
}

/** Whether the parameter is greatest or least at the k-th point. */
function turnsAt(points: readonly Point[], k: number): boolean {
  const { value } = points[k];
  const differs = (other: Point): boolean =>
    Math.abs(other.value - value) > 1e-10 * Math.abs(value);
  const [before, after] = [points.slice(0, k).findLast(differs), points.slice(k + 1).find(differs)];
  return !!before && !!after && before.value < value === after.value < value;
}

/** Nothing for a crossing that changes no stability and starts no branch of equilibria. */
function classify(
  { before, point, after, isSingular }: Bracket,
  turns: boolean,
): Crossing | undefined {
  if (turns) return { kind: 'fold' };
  // A jump on leaving an end of the range, as min(I, p) makes at p = 0, is no crossing.
  if (!isSingular && Math.min(point.place[0], Curve.END - point.place[0]) < 1e-11) return undefined;
  const change = after.growing - before.growing;
  const changesStability = before.growing === 0 || after.growing === 0;
  if (change % 2 === 0 && !isSingular) return changesStability ? { kind: 'hopf' } : undefined;
  if (changesStability || change !== after.invading - before.invading)
    return { kind: 'branch-point' };
  // A mode of the empty compartments that adds no invader has entries of both signs.
  const [fewer, more] = change > 0 ? [before, after] : [after, before];
  const invaders = [...more.invaders].filter((i) => !fewer.invaders.has(i));
  return invaders.length > 0 ? { kind: 'branch-point', invaders } : undefined;
}

/** The points with their verdicts, and with a further one at each crossing. */
export function judgeCurve(
  curve: Curve,
  points: readonly Point[],
  orders: Vector,
  tick: () => void,
): JudgedPoint[] {
  const judged: Sample[] = [];
  const brackets = new Map<number, Bracket>();
  let decided: { point: Sample; index: number } | undefined;
  points.forEach((point, index) => {
    tick();
    const next = sample(point, orders);
    if (next.stability !== 'inconclusive') {
      if (decided && decided.point.growing !== next.growing) {
        const [before, stretch] = [decided.point, points.slice(decided.index, index + 1)];
        // At a corner the eigenvalues jump.
        const corner = stretch.find((it) => stretch.some((other) => other.corner === it));
        const found = corner
          ? [{ before, point: sample(corner, orders), after: next, isSingular: false }]
          : locate(curve, before, next, orders);
        // They replace any point that falls on a crossing itself.
        judged.length = judged.lastIndexOf(before) + 1;
        found.forEach((bracket, k) => {
          if (k > 0) judged.push(bracket.before);
          brackets.set(judged.push(bracket.point) - 1, bracket);
        });
      }
      decided = { point: next, index };
    }
    judged.push(next);
  });
  return judged.map((point, k) => {
    const bracket = brackets.get(k);
    if (!bracket) return point;
    const stability =
      bracket.before.growing > 0 && bracket.after.growing > 0 ? 'unstable' : 'inconclusive';
    return { ...point, stability, crossing: classify(bracket, turnsAt(judged, k)) };
  });
}
