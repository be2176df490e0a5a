import type { Order, Overrides, Time } from '../model/spec.js';
import type { ProgressOptions } from '../simulate/progress.js';

interface StudyOptions<C extends string> extends Overrides<C>, ProgressOptions {
  /** For rates that depend on the time: holds them at their values at this time. */
  readonly at?: Time;
  /** For rates that repeat: their period. R0 is then that of the whole season, by Floquet's method. */
  readonly season?: number;
  /** The order at which stability is judged, and that `order` stands for. By default the model's, or else 1. */
  readonly order?: Order;
}

export interface AnalyzeOptions<C extends string = string> extends StudyOptions<C> {
  /** Also derives the equilibria, R0 and the conditions for stability in symbols. */
  readonly symbolic?: boolean;
}

interface RangeOptions {
  /** The parameter to vary. Those that are defined from it follow. */
  readonly parameter: string;
  /** The range, by default the parameter's own `min` and `max`. */
  readonly min?: Time;
  readonly max?: Time;
}

export interface ThresholdOptions<C extends string = string> extends StudyOptions<C>, RangeOptions {
  /** The R0 to reach. 1 by default. */
  readonly target?: number;
}

export interface BifurcationOptions<C extends string = string>
  extends Omit<StudyOptions<C>, 'season'>, RangeOptions {}
