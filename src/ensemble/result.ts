import type { Cell } from '../model/spec.js';
import type { Grouping, SamplingStats, Simulation } from '../simulate/result.js';

/** How one number, such as the peak of I, is distributed over the runs. */
export interface OutcomeSummary {
  readonly mean: number;
  readonly sd: number;
  /** The standard error of the mean. */
  readonly standardError: number;
  readonly min: number;
  readonly max: number;
  /** By level: `quantiles[0.5]` is the median. */
  readonly quantiles: Record<string, number>;
  /** The values that occurred, in order. Past 2,048 of them, each stands for its close neighbours too. */
  readonly values: Float64Array;
  /** The share of the runs at each of `values`. */
  readonly probabilities: Float64Array;
}

/** What `mergeEnsembles` needs. It is plain data that survives JSON; its layout is not public. */
export type EnsembleTally = Readonly<Record<string, unknown>>;

/** By default there is a series for each compartment, and with strata for each of its cells. */
type BySeries<C extends string, S extends string, T> = Record<S, T> & Record<Cell<C>, T>;

/** The summary of many random runs. `C` is the names of the compartments, and `S` those of the series. */
export interface Ensemble<C extends string = string, S extends string = C> extends Grouping {
  readonly kind: 'ensemble';
  readonly t: Float64Array;
  readonly runs: number;
  /** The number of the first run. */
  readonly firstRun: number;
  /** The seed that was given, or else the one that was drawn. */
  readonly seed: number | string;
  /** The mean at each time of each compartment, or of each series that was asked for. */
  readonly mean: BySeries<C, S, Float64Array>;
  /** The sample standard deviation. */
  readonly sd: BySeries<C, S, Float64Array>;
  /** The standard error of `mean`. */
  readonly standardError: BySeries<C, S, Float64Array>;
  /** By level and compartment: `quantiles[0.975].I`. */
  readonly quantiles: Record<string, BySeries<C, S, Float64Array>>;
  /** The compartments that `extinct` is about: the infected, or all if the model names none. */
  readonly infected: C[];
  /** The share of runs in which every one of them is empty. */
  readonly extinct: Float64Array;
  /** The standard error of `extinct`. */
  readonly extinctError: Float64Array;
  /** The greatest value: of a compartment or a total of cells over every event or step, and of another series at the times `t`. */
  readonly peak: BySeries<C, S, OutcomeSummary>;
  /** When it first had that value. */
  readonly peakTime: BySeries<C, S, OutcomeSummary>;
  /** Its value at the horizon. */
  readonly final: BySeries<C, S, OutcomeSummary>;
  /** The firings of the events with fixed times, which every run shares. */
  readonly events: Simulation['events'];
  /** Reasons to doubt the result, as sentences. */
  readonly warnings: string[];
  readonly stats: SamplingStats;
  /** The model's name and time unit, for labels. */
  readonly name?: string;
  readonly timeUnit?: string;
  /** The date at which t is 0, if the model has one. */
  readonly start?: string;
  readonly tally: EnsembleTally;
}
