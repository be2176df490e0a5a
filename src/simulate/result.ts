import type { MethodName } from './methods.js';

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

/** The trajectory of one run. */
export interface Simulation<C extends string = string> {
  readonly t: Float64Array;
  /** Each compartment's value at each time. */
  readonly series: Record<C, Float64Array>;
  /** Reasons to doubt the result, as sentences. */
  readonly warnings: string[];
  readonly stats: SimulationStats;
  /** The order of the run: one number, or one for each compartment where they differ. */
  readonly order: number | Record<C, number>;
  /** The model's name and time unit, for labels. */
  readonly name?: string;
  readonly timeUnit?: string;
}

/** What a method produces: a series for each compartment, in the model's order. */
export interface Trajectory extends Pick<Simulation, 'warnings' | 'stats'> {
  readonly series: readonly Float64Array[];
}

/** An object from names to values. Unlike assignment, this is safe for a name such as `__proto__`. */
export function byName<T>(names: readonly string[], values: ArrayLike<T>): Record<string, T> {
  return Object.fromEntries(names.map((name, i) => [name, values[i]]));
}
