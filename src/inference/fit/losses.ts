// Each loss is a sum of squared residuals, so that one optimiser serves them all.
import { sum } from '../../sum.js';
import type { Input } from '../../model/input.js';
import { quote } from '../../model/wording.js';
import { gammaQuantile, goldenMinimum, NORMAL_95, normalQuantile } from '../statistics.js';
import { poissonQuantile, student95, sumOfSquares } from '../statistics.js';
import type { Series } from './data.js';
import { DISPERSIONS, drawDispersions, logProbability } from './dispersion.js';
import type { LossName } from './options.js';

/** One value of the noise that the data allows. */
export interface NoiseDraw {
  /** For each column: its standard deviation, of the logarithm for the lognormal loss, or for counts 1/k. */
  readonly noise: readonly number[];
  /** The standard deviation of the residuals under it. */
  readonly scale: number;
}

/** For each new observation: its column's noise, as in a `NoiseDraw`, and two uniform variates. */
export type Variates = Readonly<Record<'noise' | 'first' | 'second', Float64Array>>;

/** How observations scatter about their predictions. `i` counts through all the columns. */
export interface Loss {
  /** The signed root of an observation's deviance, which rises with the prediction. */
  residual(prediction: number, i: number): number;
  /** Its derivative, given the residual. */
  slope(prediction: number, i: number, residual: number): number;
  /** An observation's variance, up to the factor that `noise` gives. */
  variance(prediction: number, i: number): number;
  /** That factor, from the least deviance, and the quantile for 95% intervals. */
  noise(deviance: number, freedom: number): { variance: number; quantile: number };
  logLikelihood(predictions: Float64Array): number;
  /** A prediction on the scale where the noise has one variance everywhere, and the way back. */
  stabilise(prediction: number, i: number): number;
  restore(stabilised: number, i: number): number;
  /** The noise at some quantiles of its uncertainty, given the best predictions. */
  drawNoise(predictions: Float64Array, freedom: number, levels: readonly number[]): NoiseDraw[];
  /** Turns predictions into new observations, in place. Each has its own variates. */
  sampler(variates: Variates): (sample: Float64Array) => void;
  /** What a column's squares are multiplied by, if the loss takes weights. */
  weightOf?(column: number): number;
  /** How many parameters of its own it has. */
  readonly parameters: number;
}

/** Residuals below this share of the data are the solver's error, and no measure of noise. */
const EXACT = 1e-8;

/** The least deviance that differs from a perfect fit. */
export const exactDeviance = (loss: Loss, observed: Float64Array): number =>
  sum(observed, (y, i) => (EXACT * y) ** 2 / loss.variance(y, i)) || EXACT ** 2;

class LeastSquares implements Loss {
  readonly parameters = 1;
  protected readonly weights: readonly number[];

  constructor(
    protected readonly observed: Float64Array,
    columnOf: readonly number[],
    private readonly columnWeights: readonly number[],
  ) {
    this.weights = columnOf.map((column) => columnWeights[column]);
  }

  residual(prediction: number, i: number): number {
    return Math.sqrt(this.weights[i]) * (prediction - this.observed[i]);
  }

  slope(_prediction: number, i: number): number {
    return Math.sqrt(this.weights[i]);
  }

  variance(_prediction: number, i: number): number {
    return 1 / this.weights[i];
  }

  noise(deviance: number, freedom: number): { variance: number; quantile: number } {
    return { variance: this.resolved(deviance) / freedom, quantile: student95(freedom) };
  }

  /** That of normal errors, at their likeliest variance. */
  logLikelihood(predictions: Float64Array): number {
    const [squares, n] = [this.squares(predictions), predictions.length];
    return (sum(this.weights, Math.log) - n * (Math.log((2 * Math.PI * squares) / n) + 1)) / 2;
  }

  stabilise(prediction: number, i: number): number {
    return prediction * Math.sqrt(this.weights[i]);
  }

  restore(stabilised: number, i: number): number {
    return stabilised / Math.sqrt(this.weights[i]);
  }

  /** σ² = s² ν / χ²(ν), which makes a new observation follow Student's t. */
  drawNoise(predictions: Float64Array, freedom: number, levels: readonly number[]): NoiseDraw[] {
    const variance = this.squares(predictions) / freedom;
    return levels.map((level) => {
      const scale = Math.sqrt(variance / gammaQuantile(1 - level, freedom / 2));
      return { noise: this.columnWeights.map((weight) => scale / Math.sqrt(weight)), scale };
    });
  }

  sampler({ noise, first }: Variates): (sample: Float64Array) => void {
    const errors = noise.map((sd, n) => sd * normalQuantile(first[n]));
    return (sample) => {
      for (let n = 0; n < sample.length; n++) sample[n] += errors[n];
    };
  }

  weightOf(column: number): number {
    return this.columnWeights[column];
  }

  private squares(predictions: Float64Array): number {
    return this.resolved(sumOfSquares(predictions.map((mu, i) => this.residual(mu, i))));
  }

  private resolved(deviance: number): number {
    return Math.max(deviance, exactDeviance(this, this.observed));
  }
}

/** A prediction is bent away from 0 within about this distance. */
export const LEAST_MEAN = 1e-6;

/** (μ + √(μ² + 4ε²)) / 2: the prediction if that is well above ε, and always positive and rising. */
function meanOf(prediction: number): number {
  const larger = (Math.abs(prediction) + Math.hypot(prediction, 2 * LEAST_MEAN)) / 2;
  return prediction >= 0 ? larger : LEAST_MEAN ** 2 / larger;
}

/** The derivative of `meanOf`. */
const bendOf = (prediction: number): number =>
  meanOf(prediction) / Math.hypot(prediction, 2 * LEAST_MEAN);

/** Least squares of the logarithms, so that a prediction is the median of its observation. */
class Lognormal extends LeastSquares {
  /** Predictions are bent away from 0 on the scale of the data, whatever its units. */
  private readonly unit = this.observed.reduce((a, b) => Math.min(a, b));

  override residual(prediction: number, i: number): number {
    return Math.sqrt(this.weights[i]) * Math.log(this.median(prediction) / this.observed[i]);
  }

  override slope(prediction: number, i: number): number {
    return (Math.sqrt(this.weights[i]) * bendOf(prediction / this.unit)) / this.median(prediction);
  }

  override variance(prediction: number, i: number): number {
    return this.median(prediction) ** 2 / this.weights[i];
  }

  /** The density of y is that of log y divided by y. With that term, the AIC compares with that of least squares. */
  override logLikelihood(predictions: Float64Array): number {
    return super.logLikelihood(predictions) - sum(this.observed, Math.log);
  }

  /** Not the bent median, since a forecast may fall far below the data. */
  override stabilise(prediction: number, i: number): number {
    return super.stabilise(Math.log(Math.max(Number.MIN_VALUE, prediction)), i);
  }

  override restore(stabilised: number, i: number): number {
    return Math.exp(super.restore(stabilised, i));
  }

  override sampler({ noise, first }: Variates): (sample: Float64Array) => void {
    const factors = noise.map((sd, n) => Math.exp(sd * normalQuantile(first[n])));
    return (sample) => {
      for (let n = 0; n < sample.length; n++) sample[n] = Math.max(0, sample[n]) * factors[n];
    };
  }

  private median(prediction: number): number {
    return this.unit * meanOf(prediction / this.unit);
  }
}

/** The Poisson deviance 2 (y log(y/μ) − y + μ), without its cancellation near μ = y. */
function poissonDeviance(y: number, mean: number): number {
  if (y === 0) return 2 * mean;
  const d = (mean - y) / y;
  if (Math.abs(d) < 1e-3) return y * d * d * (1 - d * (2 / 3 - d * (1 / 2 - 0.4 * d)));
  return 2 * y * (d - Math.log(mean / y));
}

/**
 * The negative binomial deviance, as that of y successes and k failures at the odds μ/k. Both terms
 * are positive. Its usual form is a difference, which cancels to 0 where μ is far above k.
 */
function countDeviance(y: number, mean: number, k: number): number {
  if (k === Infinity) return poissonDeviance(y, mean);
  const scale = (y + k) / (mean + k);
  return poissonDeviance(y, scale * mean) + poissonDeviance(k, scale * k);
}

/** Poisson counts, or negative binomial ones with a dispersion k for each column. */
export class Counts implements Loss {
  readonly parameters: number;
  /** Infinite for Poisson counts. */
  readonly dispersions: number[];

  constructor(
    private readonly observed: Float64Array,
    private readonly columnOf: readonly number[],
    dispersed: boolean,
  ) {
    this.dispersions = [...new Set(columnOf)].map(() => (dispersed ? DISPERSIONS.first : Infinity));
    this.parameters = dispersed ? this.dispersions.length : 0;
  }

  residual(prediction: number, i: number): number {
    const [y, mean, k] = [this.observed[i], meanOf(prediction), this.dispersions[this.columnOf[i]]];
    return Math.sign(mean - y) * Math.sqrt(countDeviance(y, mean, k));
  }

  slope(prediction: number, i: number, residual: number): number {
    const [mean, variance] = [meanOf(prediction), this.variance(prediction, i)];
    const bend = bendOf(prediction);
    if (Math.abs(residual) < 1e-6) return bend / Math.sqrt(variance);
    return (bend * (mean - this.observed[i])) / (variance * residual);
  }

  variance(prediction: number, i: number): number {
    const mean = meanOf(prediction);
    return mean + (mean * mean) / this.dispersions[this.columnOf[i]];
  }

  /** The likeliest k understates the scatter by the share of the data that the fit uses up. */
  noise(_deviance: number, freedom: number): { variance: number; quantile: number } {
    if (this.parameters === 0) return { variance: 1, quantile: NORMAL_95 };
    return { variance: this.observed.length / freedom, quantile: student95(freedom) };
  }

  logLikelihood(predictions: Float64Array): number {
    return sum(predictions, (prediction, i) =>
      logProbability(this.observed[i], meanOf(prediction), this.dispersions[this.columnOf[i]]),
    );
  }

  stabilise(prediction: number, i: number): number {
    const [mean, k] = [Math.max(0, prediction), this.dispersions[this.columnOf[i]]];
    return 2 * (k === Infinity ? Math.sqrt(mean) : Math.sqrt(k) * Math.asinh(Math.sqrt(mean / k)));
  }

  restore(stabilised: number, i: number): number {
    const [half, k] = [Math.max(0, stabilised) / 2, this.dispersions[this.columnOf[i]]];
    return k === Infinity ? half ** 2 : k * Math.sinh(half / Math.sqrt(k)) ** 2;
  }

  drawNoise(predictions: Float64Array, freedom: number, levels: readonly number[]): NoiseDraw[] {
    const { observed, columnOf, dispersions } = this;
    if (this.parameters === 0)
      return levels.map(() => ({ noise: dispersions.map(() => 0), scale: 1 }));
    const columns = dispersions.map((k, column) => {
      const [first, end] = [columnOf.indexOf(column), columnOf.lastIndexOf(column) + 1];
      const [counts, means] = [observed.subarray(first, end), predictions.slice(first, end)];
      return drawDispersions(counts, means.map(meanOf), k, 1 - freedom / observed.length, levels);
    });
    return levels.map((_, d) => {
      const logRatio = columns.reduce((total, draws) => total + draws[d].logRatio, 0);
      const scale = Math.exp(logRatio / observed.length / 2);
      return { noise: columns.map((draws) => 1 / draws[d].k), scale };
    });
  }

  /** A negative binomial count is a Poisson one whose mean is multiplied by a gamma variate. */
  sampler({ noise, first, second }: Variates): (sample: Float64Array) => void {
    const factors = noise.map((it, n) => (it > 0 ? gammaQuantile(first[n], 1 / it) : 1));
    const levels = this.parameters > 0 ? second : first;
    const z = levels.map(normalQuantile);
    return (sample) => {
      for (let n = 0; n < sample.length; n++)
        sample[n] = poissonQuantile(levels[n], z[n], Math.max(0, sample[n]) * factors[n]);
    };
  }

  /** Moves each k to its likeliest value, and tells whether any moved. */
  adapt(predictions: Float64Array): boolean {
    const { dispersions } = this;
    const before = this.logLikelihood(predictions);
    for (let column = 0; column < this.parameters; column++) {
      const misfit = (logK: number): number => {
        dispersions[column] = Math.exp(logK);
        return -this.logLikelihood(predictions);
      };
      misfit(goldenMinimum(misfit, Math.log(DISPERSIONS.least), Math.log(DISPERSIONS.most)));
    }
    return this.logLikelihood(predictions) - before > 1e-7;
  }
}

function checkPositive({ name, values, input }: Series): void {
  const count = sum(values, (value) => Number(value <= 0));
  if (count === 0) return;
  input.fail(
    `The loss "lognormal" takes logarithms, but ${quote(name)} is 0 or less in ${count} of its ${values.length} values. ` +
      'For counts, use the loss "negative-binomial" (--loss). Otherwise empty those cells, or keep a window without them by "first" and "last" (--first, --last).',
    'invalid-data',
  );
}

export function createLoss(
  name: LossName,
  series: readonly Series[],
  observed: Float64Array,
  input: Input,
): Loss {
  const columnOf = series.flatMap(({ at }, column) => at.map(() => column));
  if (isForCounts(name)) {
    if (input.given) input.fail(`"weights" has no effect on the loss "${name}". Leave it out.`);
    return new Counts(observed, columnOf, name === 'negative-binomial');
  }
  const names = series.map((it) => it.name);
  const weights = names.map(() => 1);
  for (const [column, it] of input.entries()) {
    weights[it.indexIn(names, 'observed column', column)] = it.positive();
  }
  if (name === 'least-squares') return new LeastSquares(observed, columnOf, weights);
  series.forEach(checkPositive);
  return new Lognormal(observed, columnOf, weights);
}

export const isForCounts = (name: LossName): boolean =>
  name === 'poisson' || name === 'negative-binomial';
