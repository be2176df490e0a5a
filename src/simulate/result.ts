import { isoOf, readIso } from '../model/dates.js';
import type { Cell, ModelSpec } from '../model/spec.js';
import type { System } from '../model/system.js';
import type { MethodName, StochasticMethod } from './methods.js';

export interface SimulationStats {
  /** The method that ran; never `auto`. */
  readonly method: Exclude<MethodName, 'auto'>;
  /** The steps taken, or the events of `gillespie`. */
  readonly steps: number;
  /** The step that a fixed-step method used. */
  readonly step?: number;
  /** The seed that a stochastic method used. */
  readonly seed?: number | string;
}

export interface SamplingStats {
  readonly method: StochasticMethod;
  /** The steps or events of all the runs. */
  readonly steps: number;
  /** The step that a fixed-step method used. */
  readonly step?: number;
}

/** What every result repeats of its model, for labels. */
export const labelsOf = ({
  name,
  timeUnit,
  start,
}: ModelSpec): Pick<Simulation, 'name' | 'timeUnit' | 'start'> => ({
  name,
  timeUnit,
  start: start && isoOf(readIso(start)),
});

/** What a result of a stratified model says of its groups. */
export interface Grouping {
  /** The labels of each stratum. */
  readonly strata?: Record<string, readonly string[]>;
  /** The strata of each compartment, in the order of the labels in the names of its cells. */
  readonly by?: Record<string, readonly string[]>;
}

export function groupingOf({ strata }: System): Grouping {
  if (!strata) return {};
  const { arrays, blocks } = strata;
  return {
    strata: Object.fromEntries(arrays.strata.map(({ name, labels }) => [name, [...labels]])),
    by: Object.fromEntries(
      [...blocks].map(([name, { axes }]) => [name, axes.map((it) => it.name)]),
    ),
  };
}

/** The trajectory of one run. `C` is the names of the compartments, and `S` those of the series. */
export interface Simulation<C extends string = string, S extends string = C> extends Grouping {
  readonly kind: 'simulation';
  readonly t: Float64Array;
  /** The value at each time of each compartment and each of its cells, or of each series that was asked for. */
  readonly series: Record<S, Float64Array> & Record<Cell<C>, Float64Array>;
  /** Each firing of the model's events, in order. */
  readonly events: { readonly name: string; readonly t: number }[];
  /** Reasons to doubt the result, as sentences. */
  readonly warnings: string[];
  readonly stats: SimulationStats;
  /** The order of the run: one number, or one for each compartment where they differ. */
  readonly order: number | Record<C, number>;
  /** The model's name and time unit, for labels. */
  readonly name?: string;
  readonly timeUnit?: string;
  /** The date at which t is 0, if the model has one. */
  readonly start?: string;
}

/** What a method produces: each series, or else each compartment, in order. */
export interface Trajectory extends Pick<Simulation, 'events' | 'warnings' | 'stats'> {
  readonly series: readonly Float64Array[];
}

/** An object from names to values. Unlike assignment, this is safe for a name such as `__proto__`. */
export function byName<T>(names: readonly string[], values: ArrayLike<T>): Record<string, T> {
  return Object.fromEntries(names.map((name, i) => [name, values[i]]));
}
