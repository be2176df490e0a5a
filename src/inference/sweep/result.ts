import type { ErrorCode } from '../../errors.js';

/** A point at which some measures could not be computed. They are NaN in `outputs`. */
export interface SweepFailure {
  /** The point's place in `inputs` and `outputs`. */
  readonly index: number;
  readonly measures: string[];
  readonly code: ErrorCode;
  readonly message: string;
}

/** By measure and then by varied name. Null where one of the two does not vary. */
export type Correlations = Record<string, Record<string, number | null>>;

export interface Sweep {
  readonly kind: 'sweep';
  /** Each varied name's value at each point. */
  readonly inputs: Record<string, Float64Array>;
  /** Each measure's value at each point. */
  readonly outputs: Record<string, Float64Array>;
  /** For a grid: each name's own values. From point to point, the last name changes fastest. */
  readonly grid?: Record<string, Float64Array>;
  /** For samples: the partial rank correlations, over the points that did not fail. */
  readonly prcc?: Correlations;
  /** For samples: the two-sided p-value of each of those. */
  readonly pValues?: Correlations;
  /** For samples: the seed that chose them. */
  readonly seed?: number | string;
  readonly failures: SweepFailure[];
  /** Reasons to doubt the result, as sentences. */
  readonly warnings: string[];
  /** The model's name and time unit, for labels. */
  readonly name?: string;
  readonly timeUnit?: string;
  /** The date at which t is 0, if the model has one. */
  readonly start?: string;
  /** With `start`: the varied names and the measures whose values are times, and so stand for dates. */
  readonly dated?: string[];
}
