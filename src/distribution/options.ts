import type { Cell, Order, Overrides, Time } from '../model/spec.js';
import type { ProgressOptions } from '../simulate/progress.js';
import type { TimeOptions } from '../simulate/times.js';

export const DISTRIBUTION_METHODS = ['ctmc', 'dtmc', 'fokker-planck'] as const;

export type DistributionMethod = (typeof DISTRIBUTION_METHODS)[number];

export interface SdeOptions {
  /** It must be 1. Give it for a model whose own order is lower. */
  readonly order?: Order;
}

/** What every call on a model's Markov chain takes. */
export interface ChainOptions<C extends string = string>
  extends SdeOptions, Overrides<C>, ProgressOptions {
  /** The largest count of some compartments, at which the chain is truncated. With strata it holds in each group. */
  readonly maxCounts?: Readonly<Partial<Record<C | Cell<C>, number>>>;
}

export interface DistributionOptions<C extends string = string>
  extends ChainOptions<C>, TimeOptions {
  /** `ctmc` by default, or `dtmc` if there is a `step`. */
  readonly method?: DistributionMethod;
  /** The step of `dtmc`. It shrinks until it divides the interval. */
  readonly step?: number;
  /** The spacing of the grid of `fokker-planck`, in the compartments' unit. */
  readonly cellWidth?: number;
  /** The probability that the truncation of an open population may lose. 1e-9 by default. */
  readonly maxLost?: number;
  /** `false` leaves the result's `probabilities` empty, which saves their memory. */
  readonly probabilities?: boolean;
}

export interface GeneratorOptions<C extends string = string> extends ChainOptions<C> {
  /** When the rates are taken. 0 by default. */
  readonly time?: Time;
}

export interface TransitionOptions<C extends string = string> extends GeneratorOptions<C> {
  readonly step: number;
}
