// Each loss is a sum of squared residuals, so that one optimiser serves them all.
import { sum } from '../../sum.js';
import type { Input } from '../../model/input.js';
import { coreMath } from '../../wasm/main.js';
import { goldenMinimum, NORMAL_95, student95, sumOfSquares } from '../statistics.js';
import type { Series } from './data.js';
import type { LossName } from './options.js';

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

  constructor(
    private readonly observed: Float64Array,
    private readonly weights: readonly number[],
  ) {}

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
    const squares = this.resolved(sumOfSquares(predictions.map((mu, i) => this.residual(mu, i))));
    const n = predictions.length;
    return (sum(this.weights, Math.log) - n * (Math.log((2 * Math.PI * squares) / n) + 1)) / 2;
  }

  private resolved(deviance: number): number {
    return Math.max(deviance, exactDeviance(this, this.observed));
  }
}

/** A prediction is bent away from 0 within about this distance. */
export const LEAST_MEAN = 1e-6;
/** The range of the negative binomial's k. At the top it is the Poisson distribution. */
export const DISPERSIONS = { least: 1e-3, first: 10, most: 1e6 } as const;

/** (μ + √(μ² + 4ε²)) / 2: the prediction if that is well above ε, and always positive and rising. */
function meanOf(prediction: number): number {
  const larger = (Math.abs(prediction) + Math.hypot(prediction, 2 * LEAST_MEAN)) / 2;
  return prediction >= 0 ? larger : LEAST_MEAN ** 2 / larger;
}

/** The Poisson deviance 2 (y log(y/μ) − y + μ), without its cancellation near μ = y. */
function poissonDeviance(y: number, mean: number): number {
  if (y === 0) return 2 * mean;
  const d = (mean - y) / y;
  if (Math.abs(d) < 1e-3) return y * d * d * (1 - d * (2 / 3 - d * (1 / 2 - 0.4 * d)));
  return 2 * y * (d - Math.log(mean / y));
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
    const deviance =
      poissonDeviance(y, mean) - (k < Infinity ? poissonDeviance(y + k, mean + k) : 0);
    return Math.sign(mean - y) * Math.sqrt(Math.max(0, deviance));
  }

  slope(prediction: number, i: number, residual: number): number {
    const [mean, variance] = [meanOf(prediction), this.variance(prediction, i)];
    const bend = mean / Math.hypot(prediction, 2 * LEAST_MEAN);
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
    return sum(predictions, (prediction, i) => {
      const [y, mean, k] = [
        this.observed[i],
        meanOf(prediction),
        this.dispersions[this.columnOf[i]],
      ];
      const { logGamma } = coreMath();
      const common = y * Math.log(mean) - logGamma(y + 1);
      if (k === Infinity) return common - mean;
      return (
        common + logGamma(y + k) - logGamma(k) - y * Math.log(k + mean) - k * Math.log1p(mean / k)
      );
    });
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

export function createLoss(
  name: LossName,
  series: readonly Series[],
  observed: Float64Array,
  input: Input,
): Loss {
  const columnOf = series.flatMap(({ at }, column) => at.map(() => column));
  if (name !== 'least-squares') {
    if (input.given) input.fail(`"weights" has no effect on the loss "${name}". Leave it out.`);
    return new Counts(observed, columnOf, name === 'negative-binomial');
  }
  const names = series.map((it) => it.name);
  const weights = names.map(() => 1);
  for (const [column, it] of input.entries()) {
    weights[it.indexIn(names, 'observed column', column)] = it.positive();
  }
  return new LeastSquares(
    observed,
    columnOf.map((column) => weights[column]),
  );
}

export const isForCounts = (name: LossName): boolean => name !== 'least-squares';
