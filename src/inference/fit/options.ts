import type { Table } from '../../io/table/table.js';
import type { Time } from '../../model/spec.js';
import { PROGRESS_OPTIONS, type ProgressOptions } from '../../simulate/progress.js';
import { RUN_OPTIONS, type RunOptions } from '../runner.js';

export const LOSS_NAMES = ['least-squares', 'poisson', 'negative-binomial', 'lognormal'] as const;
export type LossName = (typeof LOSS_NAMES)[number];

/** What `readTable` returns, or lists of values by column name. Null and NaN are missing values. */
export type FitData =
  Table | Readonly<Record<string, ArrayLike<number | string | Date | null | undefined>>>;

/** `parameters`, `initial` and `order` set what is not estimated, and the first guess of what is. */
export interface FitOptions<C extends string = string> extends RunOptions<C>, ProgressOptions {
  /** For each column, what it measures: `I`, `E + I` or `rho * incidence(infection)`. */
  readonly observe: Readonly<Record<string, string>>;
  /** Parameters, compartments for their initial values, and `order`. A table gives an estimate for each cell. */
  readonly estimate: readonly string[];
  /** The range of an estimate. By default a parameter's own, or else from 0 up. */
  readonly bounds?: Readonly<Record<string, { readonly min?: Time; readonly max?: Time }>>;
  /** The column of times or dates. By default the first. */
  readonly time?: string;
  /** The date at which t is 0, for a model without its own `start`. By default the earliest in the table. */
  readonly start?: string | Date;
  /** The time that each count covers. By default its week or month, or the time since the previous row. */
  readonly period?: number;
  /** The threads for the starts. */
  readonly workers?: number;
  /** `least-squares` by default. */
  readonly loss?: LossName;
  /** For least squares and the lognormal loss: what each column's squares are multiplied by. 1 by default. */
  readonly weights?: Readonly<Record<string, number>>;
  /** The estimates whose profile likelihood is wanted, or true for all. */
  readonly profile?: boolean | readonly string[];
  /** From how many points the search descends, the first guess among them. 8 by default. */
  readonly starts?: number;
  /** Chooses the other starts, and the draws of the forecast. 1 by default. */
  readonly seed?: number | string;
  /** The horizon of the forecast, the trajectory and the measures. By default the last time in the data. */
  readonly until?: Time;
  /** How many of the last times to keep out of the fit, and to score the forecast on. */
  readonly holdOut?: number;
  /** What to give with intervals: a sweep's measures, or expressions of parameters. By default `r0`, if the model has one. */
  readonly measure?: readonly string[];
  /** For measures: the time at which to hold rates that depend on the time. */
  readonly at?: Time;
  /** For `r0`: the period of rates that repeat. */
  readonly season?: number;
}

export const FIT_OPTIONS: readonly string[] = [
  ...['observe', 'estimate', 'bounds', 'time', 'start', 'loss', 'weights'],
  ...['profile', 'starts', 'seed', 'until', 'period', 'workers'],
  ...['holdOut', 'measure', 'at', 'season'],
  ...RUN_OPTIONS,
  ...PROGRESS_OPTIONS,
];
