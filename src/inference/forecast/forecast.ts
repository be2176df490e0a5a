// A fit's forecast. Each draw is a refit to the data with fresh errors added (randomised maximum
// likelihood). Draws from the covariance would leave the curved valley of an outbreak before its peak.
import { list } from '../../model/wording.js';
import { sum } from '../../sum.js';
import type { Intervals } from '../fit/intervals.js';
import type { NoiseDraw } from '../fit/losses.js';
import type { Problem } from '../fit/problem.js';
import type { Noise } from '../fit/profile.js';
import { Refitter, type Anchor } from '../fit/refit.js';
import type { Optimum } from '../fit/search.js';
import { isPointFailure } from '../runner.js';
import { latinHypercube, type Seed } from '../sampling.js';
import { normalQuantile, sumOfSquares } from '../statistics.js';
import { bandsOf, type Bands, type Draw } from './band.js';
import { atPlaces, forecastTimes, type ForecastTimes } from './times.js';

/** There must be more pairs than estimates. */
const PAIRS = 128;
const REFIT = { tolerance: 0.02, reach: 0.5 } as const;
/** A change of the predictions by this share of a new observation's deviation does not show in the band. */
const UNSEEN = 0.1;
/** How far along its axes an estimate that is not identified is moved, to see if the forecast follows. */
const PROBE = 0.3;

type Predictions = readonly Float64Array[];

/** Standard normal deviates, in opposite pairs, whose sample covariance is exactly the identity. */
function normalDeviates(dimensions: number, seed: Seed): number[][] {
  const columns = latinHypercube(PAIRS, dimensions, seed).map((it) => it.map(normalQuantile));
  columns.forEach((column, k) => {
    for (const earlier of columns.slice(0, k)) {
      const overlap = sum(column, (z, d) => z * earlier[d]) / PAIRS;
      column.forEach((z, d) => (column[d] = z - overlap * earlier[d]));
    }
    const deviation = Math.sqrt(sumOfSquares(column) / PAIRS);
    column.forEach((z, d) => (column[d] = z / deviation));
  });
  return Array.from({ length: 2 * PAIRS }, (_, d) =>
    columns.map((column) => (d % 2 ? -1 : 1) * column[Math.floor(d / 2)]),
  );
}

/** Σ weights[k] × vectors[k] */
function combine(
  vectors: readonly Float64Array[],
  weights: readonly number[],
  length: number,
): Float64Array {
  const total = new Float64Array(length);
  vectors.forEach((vector, k) => {
    for (let i = 0; i < length; i++) total[i] += weights[k] * vector[i];
  });
  return total;
}

/** The predictions as a function of the errors along the principal directions of the fit. */
class Predictor {
  readonly warnings: string[] = [];
  private readonly refitter: Refitter;
  private readonly origin: Anchor;
  /** For each direction, how far the fitted values move along it, in their standard deviations. */
  private readonly directions: Float64Array[];
  /** For each column and place: its observation's index, or a later place's last one. */
  private readonly indices: number[][];
  /** For each column, how many of its places were fitted. */
  private readonly fitted: number[];
  /** The fits so far, each with its residuals' parts along the directions. */
  private readonly known: { anchor: Anchor; along: number[] }[] = [];

  constructor(
    private readonly problem: Problem,
    private readonly optimum: Optimum,
    private readonly intervals: Intervals,
    private readonly noise: Noise,
    private readonly times: ForecastTimes,
  ) {
    const [{ point, axes }, { jacobian, principal }] = [optimum, intervals.curvature];
    this.refitter = new Refitter(problem, axes, noise.variance);
    this.origin = { point, jacobian, base: point };
    const deviations = point.predictions.map((mu, i) => Math.sqrt(problem.loss.variance(mu, i)));
    this.directions = principal.map((move) =>
      combine(
        [...jacobian.values()],
        [...jacobian.keys()].map((j) => move[j]),
        deviations.length,
      ).map((change, i) => change / deviations[i]),
    );
    let first = 0;
    const { series } = problem.data;
    this.indices = series.map(({ at }, column) => {
      const indexOf = new Map(at.map((k, i) => [k, first + i]));
      first += at.length;
      return times.places[column].map((k) => indexOf.get(k) ?? first - 1);
    });
    this.fitted = series.map(({ at }, column) =>
      sum(times.places[column], (k) => Number(k <= at[at.length - 1])),
    );
  }

  /** The predictions for each set of errors; none where the model fails. */
  async predict(errors: readonly number[][]): Promise<(Predictions | undefined)[]> {
    const { indices, fitted, origin } = this;
    if (indices.every(({ length }, column) => length === fitted[column])) {
      // The data holds the fitted values so closely that they are linear in its errors.
      const centre = indices.map((own) =>
        Float64Array.from(own, (i) => origin.point.predictions[i]),
      );
      const slopes = this.directions.map((direction) =>
        indices.map((own) => Float64Array.from(own, (i) => direction[i])),
      );
      return errors.map((error) => this.extrapolate(centre, slopes, error));
    }
    const centre = this.run(origin) as Predictions;
    for (const point of [origin.point, ...this.intervals.visited])
      this.remember({ ...origin, point });
    await this.checkUnidentified(centre);
    const slopes = await this.linearise(centre);
    return slopes
      ? errors.map((error) => this.extrapolate(centre, slopes, error))
      : this.refitAll(errors);
  }

  private extrapolate(
    centre: Predictions,
    slopes: readonly Predictions[],
    error: readonly number[],
  ): Predictions {
    return centre.map((values, column) => {
      const shifts = combine(
        slopes.map((it) => it[column]),
        error,
        values.length,
      );
      const [{ loss }, own] = [this.problem, this.indices[column]];
      return values.map((mu, i) => loss.restore(loss.stabilise(mu, own[i]) + shifts[i], own[i]));
    });
  }

  /** The refits work outwards, so that each has a near one to start from. */
  private async refitAll(errors: readonly number[][]): Promise<(Predictions | undefined)[]> {
    const predictions: (Predictions | undefined)[] = [];
    const outwards = [...errors.entries()].sort(
      ([, a], [, b]) => sumOfSquares(a) - sumOfSquares(b),
    );
    for (const [d, error] of outwards) predictions[d] = this.run(await this.refit(error));
    return predictions;
  }

  /**
   * The slopes of the predictions along each direction, in standard deviations, if the refits at
   * the ends of its interval lie on a line.
   */
  private async linearise(centre: Predictions): Promise<Predictions[] | undefined> {
    const { variance, quantile } = this.noise;
    const reach = quantile * Math.sqrt(variance);
    const slopes: Predictions[] = [];
    for (const k of this.directions.keys()) {
      const ends: Predictions[] = [];
      for (const side of [1, -1]) {
        const error = this.directions.map((_, other) => (other === k ? side * reach : 0));
        const end = this.run(await this.refit(error));
        if (!end) return undefined;
        ends.push(this.distances(centre, end));
      }
      const [ahead, behind] = ends;
      const isBent = ahead.some((values, column) =>
        values.some((value, i) => {
          const back = behind[column][i];
          return !(
            Math.abs(value + back) <
            2 * UNSEEN * Math.hypot(Math.sqrt(variance), (value - back) / 2 / quantile)
          );
        }),
      );
      if (isBent) return undefined;
      slopes.push(
        ahead.map((values, column) =>
          values.map((value, i) => (value - behind[column][i]) / (2 * reach)),
        ),
      );
    }
    return slopes;
  }

  /** The draws leave alone what the data does not identify, which is right only if the forecast does not follow it. */
  private async checkUnidentified(centre: Predictions): Promise<void> {
    const { problem, origin } = this;
    const [{ axes, point }, { singular, moves }] = [this.optimum, this.intervals.curvature];
    const names = new Set<string>();
    for (const move of singular) {
      const steps = move.map((it, j) => (moves[j] ? 0 : it / axes[j].stretch(point.x[j])));
      const longest = Math.max(...steps.map(Math.abs));
      for (const side of [PROBE, -PROBE]) {
        const x = axes.map((axis, j) =>
          axis.value(axis.place(point.x[j]) + (side * steps[j]) / longest),
        );
        const start = problem.at(x);
        const other =
          start &&
          (await this.refitter.refit({ ...origin, point: start }, { ...REFIT, tolerance: 1e-4 }));
        const moved = other && this.run(other);
        const follows = (values: Float64Array, column: number): boolean =>
          values.some(
            (distance, i) =>
              Math.abs(distance) > UNSEEN * Math.sqrt(this.noise.variance) &&
              Math.abs((moved as Predictions)[column][i] / centre[column][i] - 1) > 0.01,
          );
        if (!moved || !this.distances(centre, moved).some(follows)) continue;
        steps.forEach(
          (step, j) => Math.abs(step) > longest / 100 && names.add(problem.unknowns[j].name),
        );
      }
    }
    if (names.size === 0) return;
    this.warnings.push(
      `The forecast depends on ${list([...names])}, which the data does not identify, so its band is too narrow. Give a known value in place of an estimate.`,
    );
  }

  private distances(from: Predictions, to: Predictions): Predictions {
    const { loss } = this.problem;
    return this.indices.map((own, column) =>
      Float64Array.from(
        own,
        (index, i) => loss.stabilise(to[column][i], index) - loss.stabilise(from[column][i], index),
      ),
    );
  }

  /** It starts from the known fit that suits these errors best: |r − Uz|² is |r|² − 2 z·Uᵀr and a constant. */
  private async refit(error: readonly number[]): Promise<Anchor> {
    const misfits = this.known.map(
      ({ anchor, along }) => anchor.point.deviance - 2 * sum(error, (z, k) => z * along[k]),
    );
    const start = this.known[misfits.indexOf(Math.min(...misfits))].anchor;
    const offsets = combine(this.directions, error, this.problem.observed.length);
    const anchor = await this.refitter.refit(start, { ...REFIT, offsets });
    this.remember(anchor);
    return anchor;
  }

  private remember(anchor: Anchor): void {
    const { residuals } = anchor.point;
    const along = this.directions.map((direction) => sum(direction, (u, i) => u * residuals[i]));
    this.known.push({ anchor, along });
  }

  private run({ point }: Anchor): Predictions | undefined {
    try {
      const predictions = atPlaces(this.problem.curves(point.x, this.times.times), this.times);
      return predictions.every((values) => values.every(Number.isFinite)) ? predictions : undefined;
    } catch (error) {
      if (isPointFailure(error)) return undefined;
      throw error;
    }
  }
}

export async function forecastOf(
  problem: Problem,
  optimum: Optimum,
  intervals: Intervals,
  until: number,
  seed: Seed,
): Promise<Bands & { warnings: string[] }> {
  const [{ loss, observed, unknowns }, { point }, { noise, curvature }] = [
    problem,
    optimum,
    intervals,
  ];
  if (!noise) return { forecast: {}, warnings: [] };
  const times = forecastTimes(problem, point.x, until);
  const predictor = new Predictor(problem, optimum, intervals, noise, times);
  const levels = Array.from({ length: PAIRS }, (_, pair) => (pair + 0.5) / PAIRS);
  const noises = loss.drawNoise(point.predictions, observed.length - unknowns.length, levels);
  const noiseOf = (d: number): NoiseDraw => noises[Math.floor(d / 2)];
  const errors = normalDeviates(curvature.principal.length, seed).map((deviates, d) =>
    deviates.map((z) => z * noiseOf(d).scale),
  );
  const draws = (await predictor.predict(errors)).flatMap((predictions, d): Draw[] =>
    predictions ? [{ predictions, noise: noiseOf(d).noise }] : [],
  );
  const { warnings } = predictor;
  if (draws.length < errors.length) {
    warnings.push(
      `The model fails before the horizon in ${errors.length - draws.length} of the forecast's ${errors.length} draws. Its band leaves them out, and so is too narrow. Lower "until" (--until).`,
    );
  }
  if (draws.length === 0) return { forecast: {}, warnings };
  return { ...(await bandsOf(problem, times, draws)), warnings };
}
