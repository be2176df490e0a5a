import type { Time } from '../../model/spec.js';
import { PROGRESS_OPTIONS, type ProgressOptions } from '../../simulate/progress.js';
import { RUN_OPTIONS, type RunOptions } from '../runner.js';

export interface SweepRange {
  readonly min: Time;
  readonly max: Time;
  /** On a grid: the number of values, both ends included. 11 by default. */
  readonly points?: number;
  /** `log` spreads the values evenly over their logarithms. */
  readonly spacing?: 'linear' | 'log';
}

export interface SweepOptions<C extends string = string> extends RunOptions<C>, ProgressOptions {
  /** Values for parameters, for compartments' initial values, and for `order`. The cells of a table take one value. */
  readonly vary: Readonly<Record<string, ArrayLike<Time> | SweepRange>>;
  /** `r0`, or `peak`, `peakTime`, `final` or `endemic` of an expression, as in `peak(E + I)`. */
  readonly measure: readonly string[];
  /** The size of a Latin hypercube. Without it, every combination of the values is run. */
  readonly samples?: number;
  /** Chooses the samples. 1 by default. */
  readonly seed?: number | string;
  /** The horizon. By default the model's. */
  readonly until?: Time;
  /** For `r0` and `endemic`: the time at which to hold rates that depend on the time. */
  readonly at?: Time;
  /** For `r0`: the period of rates that repeat. */
  readonly season?: number;
  /** The number of threads. By default a long sweep uses up to 8 cores. */
  readonly workers?: number;
}

/** The options that a thread needs to measure a point. */
export const POINT_OPTIONS: readonly string[] = [
  ...RUN_OPTIONS,
  'measure',
  'until',
  'at',
  'season',
];

export const SWEEP_OPTIONS: readonly string[] = [
  ...['vary', 'samples', 'seed', 'workers'],
  ...POINT_OPTIONS,
  ...PROGRESS_OPTIONS,
];
