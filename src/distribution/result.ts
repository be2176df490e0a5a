import type { Cell } from '../model/spec.js';
import type { Grouping } from '../simulate/result.js';
import type { DistributionMethod } from './options.js';

/** The model's name and time unit, for labels. */
interface Labelled {
  readonly name?: string;
  readonly timeUnit?: string;
  /** The date at which t is 0, if the model has one. */
  readonly start?: string;
}

/** With strata, a compartment's name holds its total, and each of its cells follows. */
type ByCompartment<C extends string, T> = Record<C, T> & Record<Cell<C>, T>;

/** Each compartment's value in each state. States are sorted by the infected, and then by the rest. */
export type States<C extends string> = ByCompartment<C, Float64Array>;

export interface DistributionStats {
  readonly method: DistributionMethod;
  /** The step that `dtmc` used. */
  readonly step?: number;
  /** The widest cell that `fokker-planck` used. */
  readonly cellWidth?: number;
}

/** The probability of every state over time. */
export interface Distribution<C extends string = string> extends Labelled, Grouping {
  readonly kind: 'distribution';
  readonly t: Float64Array;
  readonly states: States<C>;
  /** `probabilities[k][i]` is the probability of state i at `t[k]`. */
  readonly probabilities: Float64Array[];
  readonly mean: ByCompartment<C, Float64Array>;
  readonly sd: ByCompartment<C, Float64Array>;
  /** The probability that every infected compartment is empty. */
  readonly extinct: Float64Array;
  /** The probability that has left the states of a truncated chain. It bounds the error of any other. */
  readonly lost: Float64Array;
  /** The compartments that `extinct` is about. */
  readonly infected: C[];
  /** Reasons to doubt the result, as sentences. */
  readonly warnings: string[];
  readonly stats: DistributionStats;
}

/** How long the infection lasts on average. */
export interface MeanTime {
  /** The mean time to extinction. It is Infinity if extinction is not certain, or past 1.8e308. */
  readonly meanTime: number;
  /** Its logarithm to base 10, which is finite whenever extinction is certain. */
  readonly log10MeanTime: number;
}

/** The distribution that the chain settles into while the infection lasts, and the time left from it. */
export interface QuasiStationary<C extends string = string> extends MeanTime {
  /** The states with infection. */
  readonly states: States<C>;
  readonly probabilities: Float64Array;
  readonly mean: ByCompartment<C, number>;
  readonly sd: ByCompartment<C, number>;
}

/** The mean time to extinction from the initial state, and the quasi-stationary distribution. */
export interface Persistence<C extends string = string> extends MeanTime, Labelled, Grouping {
  readonly kind: 'persistence';
  readonly quasiStationary: QuasiStationary<C>;
  /** The compartments that are empty at extinction. */
  readonly infected: C[];
  /** Reasons to doubt the result, as sentences. */
  readonly warnings: string[];
}

/** A sparse matrix: `values[k]` belongs to the move from state `rows[k]` to state `columns[k]`. */
export interface ChainMatrix<C extends string = string> extends Omit<Labelled, 'start'> {
  readonly kind: 'generator-matrix' | 'transition-matrix';
  /** The number of states. */
  readonly size: number;
  readonly states: States<C>;
  /** The number of the initial state. */
  readonly start: number;
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  /** What each row lacks because its jumps go past `maxCounts`. */
  readonly lost: Float64Array;
}

/** The terms of dX = drift dt + diffusion dW, one formula for each entry. */
export interface SdeFormulas {
  readonly drift: string[];
  /** A row for each compartment, and a column for each Wiener process. */
  readonly diffusion: string[][];
  /** The diffusion matrix times its transpose. */
  readonly covariance: string[][];
}

/** A model's SDE in the model language, which may use its parameters and definitions. */
export interface DerivedSde<C extends string = string> extends SdeFormulas, Labelled {
  readonly kind: 'sde';
  readonly compartments: C[];
  /** What each Wiener process stands for: a flow, or an entry of `noise`. */
  readonly processes: string[];
  /** The whole vector and matrices, and the aligned equations, for display. */
  readonly latex: Record<keyof SdeFormulas | 'equations', string>;
}
