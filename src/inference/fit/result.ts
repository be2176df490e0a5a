import type { DayCount } from '../../io/calendar.js';
import type { Simulation } from '../../simulate/result.js';
import type { Forecast, Scores } from '../forecast/result.js';
import type { RunOptions } from '../runner.js';
import type { DateEstimate } from './date-estimates.js';
import type { LossName } from './options.js';

/** A best value and its 95% interval. An end is null where the data sets no limit. */
export interface Estimate {
  readonly value: number;
  readonly lower: number | null;
  readonly upper: number | null;
}

/** One observed column, in order of time and without its missing values. */
export interface Observation {
  readonly expression: string;
  readonly t: Float64Array;
  readonly observed: Float64Array;
  readonly fitted: Float64Array;
  /** Observed less fitted. */
  readonly residuals: Float64Array;
  /** The fitted line to draw: at the trajectory's times, or for an incidence at the table's. */
  readonly curve: { readonly t: Float64Array; readonly values: Float64Array };
  /** The values that `holdOut` kept out of the fit, if any. */
  readonly heldOut?: { readonly t: Float64Array; readonly observed: Float64Array };
  /** How many of the column's cells were missing. */
  readonly missing: number;
  /** For the negative binomial loss: k, where a count of mean μ has the variance μ + μ²/k. */
  readonly dispersion?: number;
}

/** How much worse the fit gets when one estimate is held at other values, and the rest refitted. */
export interface Profile {
  /** In increasing order. */
  readonly values: Float64Array;
  /** The rise of the deviance over the best fit, in units of the noise's variance. */
  readonly deviance: Float64Array;
  /** The 95% interval is where the deviance stays below this. */
  readonly threshold: number;
}

export interface Fit<C extends string = string> {
  readonly kind: 'fit';
  readonly estimates: Record<string, Estimate>;
  /** Those that `measure` asked for, or else `r0` if the model has one. */
  readonly measures: Record<string, Estimate>;
  /** Of each pair of estimates, from the curvature of the loss. It is null for one that is not identified. */
  readonly covariance: Record<string, Record<string, number | null>>;
  /** By column. It is empty if the estimates use up the data, and leave nothing to measure the noise. */
  readonly forecast: Record<string, Forecast>;
  /** With `holdOut`: how well each column's held-out values were forecast. */
  readonly scores?: Record<string, Scores>;
  /** The sum of squares, of the logarithms for the lognormal loss, or for counts the negative log-likelihood. */
  readonly loss: number;
  readonly lossName: LossName;
  /** Akaike's criterion. Of fits to the same data, the lowest is preferred. */
  readonly aic: number;
  /** The data and the fitted values, by column. */
  readonly observations: Record<string, Observation>;
  /** Those that `profile` asked for. */
  readonly profiles: Record<string, Profile>;
  /** The run at the estimates. */
  readonly trajectory: Simulation<C>;
  /** The options with which `simulate` runs the fitted model. */
  readonly options: RunOptions<C>;
  /** If the times were dates: the one at which t is 0. */
  readonly start?: string;
  /** The estimates of parameters that are written as dates, to the nearest day. */
  readonly dates?: Record<string, DateEstimate>;
  /** If dates were counted in months, quarters or years for a model without a `start`: how. */
  readonly dayCount?: DayCount;
  /** Reasons to doubt the result, as sentences. */
  readonly warnings: string[];
  /** The observed values that were fitted, and the runs of the model that it took. */
  readonly stats: { readonly points: number; readonly runs: number };
  /** The model's name and time unit, for labels. */
  readonly name?: string;
  readonly timeUnit?: string;
}
