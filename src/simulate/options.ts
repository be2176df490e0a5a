import { OVERRIDE_OPTIONS } from '../model/scenario.js';
import type { Order, Overrides } from '../model/spec.js';
import { METHOD_OPTIONS, type MethodName } from './methods.js';
import { PROGRESS_OPTIONS, type ProgressOptions } from './progress.js';
import { TIME_OPTIONS, type TimeOptions } from './times.js';

export interface SimulateOptions<C extends string = string>
  extends Overrides<C>, TimeOptions, ProgressOptions {
  /** The order of the Caputo derivative. By default the model's, or else 1. */
  readonly order?: Order;
  /** `auto` by default. docs/methods.md tells how to choose. */
  readonly method?: MethodName;
  /** The step of a fixed-step method. It shrinks until it divides the interval. */
  readonly step?: number;
  /** The relative tolerance of an adaptive method. 1e-8 by default. */
  readonly rtol?: number;
  /** The absolute tolerance of an adaptive method. By default it follows each compartment's size. */
  readonly atol?: number;
  /** The steps, or events, after which an adaptive method or `gillespie` gives up. */
  readonly maxSteps?: number;
  /** How a fixed-step fractional method sums its past: `fast` (the default), or `direct` in O(n²). */
  readonly memory?: 'fast' | 'direct';
  /** For `gl`: `uncorrected` leaves out the Caputo derivative's "− x₀", to reproduce such figures. */
  readonly derivative?: 'caputo' | 'uncorrected';
  /** For a stochastic method. The same seed gives the same bits everywhere. By default it is random. */
  readonly seed?: number | string;
}

/** `S` is the names of the series. */
export interface SeriesOption<S extends string = string> {
  /** What to return in place of the compartments: expressions, or an object of them by name. */
  readonly series?: readonly S[] | Readonly<Record<S, string>>;
}

export const SIMULATE_OPTIONS: readonly string[] = [
  ...OVERRIDE_OPTIONS,
  ...TIME_OPTIONS,
  'order',
  'series',
  'method',
  ...METHOD_OPTIONS,
  ...PROGRESS_OPTIONS,
];
