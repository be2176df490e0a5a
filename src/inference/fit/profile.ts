// Follows the profile likelihood of an estimate or a measure to the ends of its interval.
import type { Axis } from './axis.js';
import { descend } from './descend.js';
import type { Point, Problem } from './problem.js';
import type { Profile } from './result.js';
import type { Optimum } from './search.js';
import { isNatural } from './unknowns.js';

export interface Noise {
  readonly variance: number;
  readonly quantile: number;
}

/** A refitted point, its place on the axis, and the root of its scaled rise in deviance. */
export interface ProfilePoint {
  readonly point: Point;
  readonly u: number;
  readonly rootDeviance: number;
}

/** How closely the root deviance at an end meets the quantile, as a share of it. */
const PRECISION = 2e-3;
const MOST_TRIALS = 60;
const LONGEST_STEP = 1.5;
/** A profile that stays low this far along its axis, a factor of 10⁵, sets no limit. */
const FARTHEST = 11.5;
/** For a curve to draw: the points on each side up to the end, and past it. */
const CURVE = { inside: 6, outside: 2 } as const;

export abstract class Profiler {
  /** An unknown that was newly on a chosen bound at an end of the interval. */
  limitedBy?: number;
  protected readonly origin: ProfilePoint;
  protected readonly points: ProfilePoint[];

  constructor(
    protected readonly problem: Problem,
    protected readonly optimum: Optimum,
    protected readonly noise: Noise,
    protected readonly axis: Axis,
    private readonly value: number,
    private readonly drawn = false,
  ) {
    this.origin = { point: optimum.point, u: axis.place(value), rootDeviance: 0 };
    this.points = [this.origin];
  }

  /** The points within the interval that lie farthest to each side. */
  get farthest(): Point[] {
    const limit = (1 + PRECISION) * this.noise.quantile;
    const inside = this.points.filter((it) => it.rootDeviance < limit).sort((a, b) => a.u - b.u);
    return [inside[0].point, inside[inside.length - 1].point];
  }

  /** The best point that was met, which can be better than the optimum. */
  get lowest(): Point {
    return this.points
      .map(({ point }) => point)
      .reduce((a, b) => (b.deviance < a.deviance ? b : a));
  }

  /**
   * The end of the interval on one side, given a guess of its distance; null if the profile stays
   * low. Every trial starts from the last point inside, and none outside is kept as a bracket: a
   * refit from afar can miss the minimum, and would then set an end that is not there.
   */
  async end(side: 1 | -1, distance: number): Promise<number | null> {
    const { axis, origin } = this;
    const { quantile } = this.noise;
    const edge = side > 0 ? axis.high : axis.low;
    const increment = quantile / (this.drawn ? CURVE.inside : 1);
    let [inner, before] = [origin, origin];
    let step = (Math.min(0.5, distance / axis.stretch(this.value)) * increment) / quantile;
    for (let trial = 0; trial < MOST_TRIALS; trial++) {
      if (Math.abs(inner.u - origin.u) > FARTHEST && !Number.isFinite(edge)) return null;
      const next = await this.advance(before, inner, side * step);
      if (next === inner) return this.endAt(inner);
      step = next ? Math.abs(next.u - inner.u) : step;
      const slope = next ? (next.rootDeviance - inner.rootDeviance) / step : Infinity;
      if (next && Math.abs(next.rootDeviance - quantile) < PRECISION * quantile) {
        this.points.push(next);
        this.noteBounds(next.point);
        if (this.drawn) await this.extendCurve(inner, next, (next.u - origin.u) / CURVE.inside);
        return axis.value(next.u);
      }
      if (next && next.rootDeviance < quantile) {
        this.points.push(next);
        [before, inner] = [inner, next];
        const wanted =
          slope > 0 ? Math.min(increment, quantile - next.rootDeviance) / slope : Infinity;
        step = Math.min(wanted, 3 * step, LONGEST_STEP);
      } else {
        if (step < 1e-6 * Math.abs(inner.u - origin.u)) return next ? axis.value(next.u) : null;
        step = Math.max(step / 4, (quantile - inner.rootDeviance) / slope);
      }
    }
    return null;
  }

  private noteBounds({ x }: Point): void {
    this.problem.unknowns.forEach((unknown, k) => {
      const isHeld = (x[k] === unknown.min || x[k] === unknown.max) && !isNatural(unknown, x[k]);
      if (isHeld && !this.isOwn(k) && x[k] !== this.origin.point.x[k]) this.limitedBy = k;
    });
  }

  private async extendCurve(
    before: ProfilePoint,
    inner: ProfilePoint,
    step: number,
  ): Promise<void> {
    for (let i = 0; i < CURVE.outside; i++) {
      const next = await this.advance(before, inner, step);
      if (!next || next === inner) return;
      this.points.push(next);
      [before, inner] = [inner, next];
    }
  }

  protected profilePoint(point: Point, u: number): ProfilePoint {
    const rise = Math.max(0, point.deviance - this.optimum.point.deviance);
    return { point, u, rootDeviance: Math.sqrt(rise / this.noise.variance) };
  }

  /** Whether an unknown is the very thing that is profiled. */
  protected isOwn(_j: number): boolean {
    return false;
  }

  /** The best fit about `step` further along the axis; `inner` itself if it can go no further, and none if the model fails. */
  protected abstract advance(
    before: ProfilePoint,
    inner: ProfilePoint,
    step: number,
  ): Promise<ProfilePoint | undefined>;

  /** The end of the interval where the profile can go no further, though it is still low. */
  protected abstract endAt(inner: ProfilePoint): number | null;
}

export class EstimateProfiler extends Profiler {
  constructor(
    problem: Problem,
    optimum: Optimum,
    noise: Noise,
    private readonly j: number,
    drawn: boolean,
  ) {
    super(problem, optimum, noise, optimum.axes[j], optimum.point.x[j], drawn);
  }

  get curve(): Profile {
    const byValue = new Map(
      this.points.map(({ point, rootDeviance }) => [point.x[this.j], rootDeviance]),
    );
    const values = Float64Array.from(byValue.keys()).sort();
    const deviance = values.map((value) => (byValue.get(value) as number) ** 2);
    return { values, deviance, threshold: this.noise.quantile ** 2 };
  }

  protected override isOwn(j: number): boolean {
    return j === this.j;
  }

  protected endAt({ u }: ProfilePoint): number | null {
    const bound = this.axis.value(u);
    return isNatural(this.problem.unknowns[this.j], bound) ? bound : null;
  }

  /** Moves the unknown by `step` and refits the others, from the line through two points. */
  protected async advance(
    before: ProfilePoint,
    inner: ProfilePoint,
    step: number,
  ): Promise<ProfilePoint | undefined> {
    const { problem, j } = this;
    const { axes, point: best } = this.optimum;
    const u = Math.min(axes[j].high, Math.max(axes[j].low, inner.u + step));
    if (u === inner.u) return inner;
    const ahead = before === inner ? 0 : Math.min(3, (u - inner.u) / (inner.u - before.u));
    const guess = axes.map((axis, k) => {
      const [from, to] = [before, inner].map(({ point }) => axis.place(point.x[k]));
      return axis.value(k === j ? u : to + ahead * (to - from));
    });
    await problem.pause();
    const start = problem.at(guess) ?? (await problem.near(inner.point, j, guess[j]));
    if (!start) return undefined;
    const { variance } = this.noise;
    const negligible = (deviance: number): number =>
      1e-3 * Math.max(variance, deviance - best.deviance);
    const refit = { axes, held: j, precise: true, damping: 1e-6, iterations: 40, negligible };
    const { point } = await descend(problem, start, refit);
    return this.profilePoint(point, u);
  }
}
