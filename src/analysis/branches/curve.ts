// Follows a curve of equilibria. Each step holds fixed the coordinate that is changing fastest and
// solves for the others, so the curve can turn back in the parameter.
import { solve } from '../algebra/eliminate.js';
import { dot, largest, zeros, type Matrix, type Vector } from '../algebra/matrix.js';
import { activeLaws, conservationLaws, withCounters, type Law } from '../dynamics/conservation.js';
import { AT_REST, type Dynamics } from '../dynamics/dynamics.js';
import { lawsWithin, LogSystem, turnoverAt } from '../equilibria/log-system.js';
import type { ParameterRange } from '../parameter-range.js';
import { attempt } from '../refusal.js';
import { uninfectedStart } from '../reproduction/susceptibles.js';
import type { Study } from '../study.js';

const MOST_ITERATIONS = 12;
/** One unit of a place is this change in the logarithm of a compartment, */
const LOG_UNIT = 0.15;
/** or this share of the parameter's range. */
const RANGE_UNIT = 0.01;

/** A point of a curve. */
export interface Point {
  /** The parameter and then the logarithms of the face's compartments, in units of one step. */
  readonly place: Vector;
  readonly value: number;
  readonly state: Vector;
  readonly dynamics: Dynamics;
  /** The active laws. */
  readonly laws: readonly Law[];
  /** The neighbouring point, if the curve has a corner there and this is the first point round it. */
  readonly corner?: Point;
}

interface Setting {
  readonly dynamics: Dynamics;
  readonly start: Vector;
  readonly laws: readonly Law[];
  readonly equations: LogSystem;
}

/** The equilibria on one face, as the parameter varies. */
export class Curve {
  /** The first coordinate at the end of the range. It is 0 at the start. */
  static readonly END = 1 / RANGE_UNIT;

  constructor(
    protected readonly study: Study,
    protected readonly range: ParameterRange,
    readonly face: Vector,
  ) {}

  placeOf(value: number, state: Vector): number[] {
    const { min, max } = this.range;
    const logarithms = this.face.map((i) => Math.log(state[i]) / LOG_UNIT);
    return [(Curve.END * (value - min)) / (max - min), ...logarithms];
  }

  protected valueAt(position: number): number {
    const { min, max } = this.range;
    return position === Curve.END ? max : min + ((max - min) * position) / Curve.END;
  }

  /** The point near `guess` that has the same coordinate `fixed`. */
  correct(guess: Vector, fixed: number): Point | null {
    const place = [...guess];
    const start = this.stateAt(place);
    let setting: Setting | null = null;
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      if (!setting || fixed !== 0) setting = this.settingAt(place[0], start, setting?.equations);
      if (!setting) return null;
      const x = this.stateAt(place);
      const residuals = setting.equations.residuals(x);
      if (largest(residuals) <= AT_REST) return this.pointAt(place, x, setting);
      const slopes =
        fixed === 0
          ? setting.equations.slopes(x).map((row) => [0, ...row.map((slope) => slope * LOG_UNIT)])
          : this.slopes(place, setting);
      if (!slopes) return null;
      const step = solve(
        slopes.map((row) => row.with(fixed, 0)),
        residuals,
      );
      if (!(largest(step) < 10)) return null;
      step.forEach((change, k) => (place[k] -= change));
    }
    return null;
  }

  /** The direction in which the coordinate `rising` goes up and the residuals stay. Its largest entry is ±1. */
  tangent(place: Vector, rising: number): number[] | null {
    const setting = this.settingAt(place[0], this.stateAt(place));
    const slopes = setting && this.slopes(place, setting);
    if (!slopes) return null;
    // Past a corner that coordinate may stand still, and then another takes its place.
    for (const fixed of new Set([rising, ...place.keys()])) {
      const others: Matrix = slopes.map((row) => row.with(fixed, 0));
      const changes: Vector = solve(
        others,
        slopes.map((row) => -row[fixed]),
      );
      const tangent: Vector = place.map((_, k) => (k === fixed ? 1 : changes[k]));
      const size = largest(tangent);
      if (!(size < Infinity)) return null;
      if (slopes.every((row) => Math.abs(dot(row, tangent)) <= 1e-6 * size * largest(row)))
        return tangent.map((entry) => entry / size);
    }
    return null;
  }

  private slopes(place: Vector, { equations }: Setting): number[][] | null {
    const x = this.stateAt(place);
    const { min, max } = this.range;
    const size = Math.min(1, (Curve.END * Math.abs(this.valueAt(place[0]))) / (max - min)) || 1;
    const step = 1e-5 * size * (place[0] < Curve.END / 2 ? 1 : -1);
    const [residuals, slopes] = [equations.residuals(x), equations.slopes(x)];
    // A difference across a kink, as that of min(I, p), would mix the slopes of its two sides.
    const isSameSide = (other: LogSystem): boolean =>
      other
        .slopes(x)
        .every(
          (row, k) => largest(row.map((slope, j) => slope - slopes[k][j])) <= 1e-3 * largest(row),
        );
    let result: number[][] | null = null;
    for (const signed of [step, -step]) {
      const moved = this.settingAt(place[0] + signed, x, equations)?.equations;
      if (!moved) continue;
      result = moved
        .residuals(x)
        .map((residual, k) => [
          (residual - residuals[k]) / signed,
          ...slopes[k].map((slope) => slope * LOG_UNIT),
        ]);
      if (isSameSide(moved)) break;
    }
    return result;
  }

  private stateAt(place: Vector): number[] {
    const x = zeros(this.study.system.compartments.length);
    this.face.forEach((i, k) => (x[i] = Math.exp(LOG_UNIT * place[k + 1])));
    return x;
  }

  private dynamicsAt(position: number): Dynamics | null {
    if (!Number.isFinite(position)) return null;
    return attempt(() => this.study.vary(this.range.cells, this.valueAt(position)));
  }

  /** The laws get their owners by the turnover at `x`, or keep those of `like`, so that rows can be compared. */
  private settingAt(position: number, x: Vector, like?: LogSystem): Setting | null {
    const dynamics = this.dynamicsAt(position);
    if (!dynamics) return null;
    const turnover = like
      ? x.map((_, i) => (like.laws.some(({ owner }) => owner === i) ? 1 : 1e-30))
      : turnoverAt(dynamics, x);
    const start = uninfectedStart(dynamics);
    const laws = conservationLaws(dynamics, start);
    const within = lawsWithin(activeLaws(dynamics, laws), this.face, turnover);
    return (
      within && {
        dynamics,
        start,
        laws,
        equations: new LogSystem(dynamics, this.face, within),
      }
    );
  }

  private pointAt(
    place: Vector,
    x: Vector,
    { dynamics, start, laws, equations }: Setting,
  ): Point | null {
    if (!dynamics.isAtRest(x, equations.laws)) return null;
    const state = withCounters(dynamics, x, start, laws);
    return {
      place,
      value: this.valueAt(place[0]),
      state,
      dynamics,
      laws: activeLaws(dynamics, laws),
    };
  }
}
