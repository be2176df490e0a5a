// Traces each branch once, from whichever of its equilibria is found first.
import { brief } from '../../model/wording.js';
import type { Vector } from '../algebra/matrix.js';
import { declineCaveat } from '../equilibria/endemic.js';
import { supportOf } from '../equilibria/log-system.js';
import { findEquilibria } from '../equilibria/search.js';
import { ANALYSIS_LIMITS } from '../limits.js';
import type { ParameterRange } from '../parameter-range.js';
import { attempt } from '../refusal.js';
import { sharesCaveat } from '../remarks.js';
import { findDiseaseFree } from '../reproduction/disease-free.js';
import type { Study } from '../study.js';
import { judgeCurve, type Crossing, type JudgedPoint } from './bifurcation-points.js';
import { Curve, type Point } from './curve.js';
import { DiseaseFreeCurve } from './disease-free-curve.js';
import { follow, passes, reversed } from './trace.js';

interface Traced {
  readonly curve: Curve;
  readonly points: readonly Point[];
  readonly judged: readonly JudgedPoint[];
  /** Whether it was traced from the disease-free state. */
  readonly isDiseaseFree: boolean;
}

type CrossingPoint = Point & { readonly crossing: Crossing };

const endsOf = ({ points }: Traced): Point[] => [points[0], points[points.length - 1]];

export class Diagram {
  branches: Traced[] = [];
  private readonly remarks = new Set<string>();
  private readonly lost = new Set<Point>();
  private decline: string[] = [];
  private share = 0;
  private readonly tick = (): void => this.study.progress.report(this.share);

  constructor(
    private readonly study: Study,
    private readonly span: ParameterRange,
  ) {}

  get warnings(): string[] {
    const lost = this.branches
      .flatMap(endsOf)
      .filter((end) => this.lost.has(end))
      .map(
        ({ value }) =>
          `A branch could not be followed past ${this.span.parameter} = ${brief(value)}.`,
      );
    const none =
      this.branches.length === 0 ? ['The search found no equilibrium in this range.'] : [];
    return [...new Set([...this.remarks, ...this.decline, ...lost, ...none])];
  }

  /** The bifurcations in rising order, each once, though two branches meet in it. */
  get points(): CrossingPoint[] {
    const { branches, span } = this;
    const isSame = (a: Point, b: Point): boolean =>
      Math.abs(a.value - b.value) <= 1e-7 * (span.max - span.min) &&
      a.state.every((x, i) => Math.abs(x - b.state[i]) <= 1e-4 * Math.abs(x));
    const persist = (invaders: Vector): boolean =>
      branches.some(({ curve }) => invaders.some((i) => curve.face.includes(i)));
    const points: CrossingPoint[] = [];
    for (const { judged } of branches) {
      const own = judged.flatMap(({ crossing, ...point }) =>
        crossing && (!crossing.invaders || persist(crossing.invaders))
          ? [{ ...point, crossing }]
          : [],
      );
      points.push(...own.filter((point) => !points.some((other) => isSame(point, other))));
    }
    return points.sort((a, b) => a.value - b.value);
  }

  searchAt(value: number, share: number): void {
    const { study, span, remarks } = this;
    this.share = share;
    const dynamics = study.vary(span.cells, value);
    const diseaseFree = attempt(() => findDiseaseFree(dynamics).state) ?? undefined;
    const { steadyStates, incomplete } = findEquilibria(dynamics, diseaseFree, {
      report: this.tick,
    });
    if (incomplete)
      remarks.add('The search for equilibria stopped at its limit. There may be more branches.');
    for (const caveat of sharesCaveat(dynamics)) remarks.add(caveat);
    if (diseaseFree && this.decline.length === 0) {
      const where = `At ${span.parameter} = ${brief(value)} the diagram has no endemic branch.`;
      this.decline = declineCaveat(dynamics, steadyStates).map((it) => `${where} ${it}`);
    }
    for (const { state, spectrum } of steadyStates) {
      const isDiseaseFree = state === diseaseFree;
      // That curve has the disease-free state at every value, also where it passes for an isolated one.
      if (isDiseaseFree && this.branches.some(({ curve }) => curve instanceof DiseaseFreeCurve))
        continue;
      if (spectrum.continuum.length === 0) {
        this.trace(new Curve(study, span, supportOf(dynamics, state)), value, state, isDiseaseFree);
      } else if (isDiseaseFree) {
        this.branches = this.branches.filter((branch) => !branch.isDiseaseFree);
        this.trace(new DiseaseFreeCurve(study, span), value, state, true);
      } else remarks.add('A continuum of equilibria is left out, since it is not a curve.');
    }
  }

  private alike(curve: Curve): Traced[] {
    return this.branches.filter(
      ({ curve: other }) =>
        other.constructor === curve.constructor && other.face.join() === curve.face.join(),
    );
  }

  private trace(curve: Curve, value: number, state: Vector, isDiseaseFree: boolean): void {
    const place = curve.placeOf(value, state);
    const isTraced = ({ points }: Traced): boolean =>
      points.some((to, k) => k > 0 && passes(curve, points[k - 1], to, place));
    if (this.alike(curve).some(isTraced)) return;
    if (this.branches.length === ANALYSIS_LIMITS.branches) {
      this.remarks.add(`Only the first ${this.branches.length} branches are followed.`);
      return;
    }
    const seed = curve.correct(place, 0);
    const tangent = seed && curve.tangent(seed.place, 0);
    if (!seed || !tangent) return;
    let points = this.extend(curve, [seed], tangent);
    const isLoop = points.length > 1 && points.at(-1) === seed;
    if (!isLoop) points = this.extend(curve, points.toReversed(), reversed(tangent)).toReversed();
    const judged = judgeCurve(curve, points, this.study.scenario.orders, this.tick);
    this.branches.push({ curve, points, judged, isDiseaseFree });
  }

  /**
   * Goes on from the last of the points. A branch is cut off where it has all but vanished or grown too
   * large, so the way may lead into the end of one, which then becomes a part of this.
   */
  private extend(curve: Curve, points: readonly Point[], direction: Vector): Point[] {
    const others = this.alike(curve);
    const stops = [points[0], ...others.flatMap(endsOf)];
    const path = follow(curve, points[points.length - 1], direction, stops, this.tick);
    const [all, { end }] = [[...points, ...path.points], path];
    if (end === 'lost') this.lost.add(all[all.length - 1]);
    if (typeof end === 'string') return all;
    const met = others.find((other) => endsOf(other).includes(end));
    if (!met) return [...all, end];
    this.branches = this.branches.filter((branch) => branch !== met);
    return [...all, ...(met.points[0] === end ? met.points : met.points.toReversed())];
  }
}
