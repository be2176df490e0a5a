import type { Grouping } from '../simulate/result.js';
import type { Symbolic } from './symbolic/result.js';

export type Stability = 'stable' | 'unstable' | 'inconclusive';

/** `endemic` has infection, and `other` is every equilibrium of a model without `infected`. */
export type EquilibriumKind = 'disease-free' | 'endemic' | 'other';

export interface Eigenvalue {
  readonly re: number;
  readonly im: number;
}

/** The Routh table of the characteristic polynomial, less the zero roots that are set aside. */
export interface RouthTable {
  /** A row for each power, from the highest down. */
  readonly table: number[][];
  /** The changes of sign in the first column: the number of roots with a positive real part. */
  readonly signChanges: number;
  /** How each zero pivot or zero row was handled, as sentences. */
  readonly notes: string[];
}

/** The fractional Routh–Hurwitz conditions for λ³ + a1 λ² + a2 λ + a3. */
export interface CubicConditions {
  /** a1, a2 and a3. */
  readonly coefficients: number[];
  readonly discriminant: number;
  /** Each one suffices for stability. None is necessary. */
  readonly conditions: { readonly statement: string; readonly holds: boolean }[];
}

export interface Equilibrium<C extends string = string> {
  readonly kind: EquilibriumKind;
  readonly state: Record<C, number>;
  /** Counters that keep changing here, such as cumulative cases. `state` has their initial values. */
  readonly drifting: C[];
  /** False if it stands for a continuum of equilibria with the same conserved totals. */
  readonly isolated: boolean;
  /** By rows, in the model's order. Empty, like the next two, where a rate has no slope. */
  readonly jacobian: number[][];
  /** From the largest real part down. */
  readonly eigenvalues: Eigenvalue[];
  /** The coefficients of det(λI − J), from the leading 1 down. Empty if one is out of range. */
  readonly characteristicPolynomial: number[];
  /** How many zero eigenvalues belong to a conserved total, a counter or a continuum. */
  readonly setAside: number;
  /** Null where rounding would make the table wrong. */
  readonly routh: RouthTable | null;
  /** Null unless three eigenvalues decide, at one order for all compartments. */
  readonly cubic: CubicConditions | null;
  readonly stability: Stability;
  /** Why, in a sentence or two. */
  readonly reason: string;
  /**
   * 2/π times the least |arg λ|, from 0 to 2. The equilibrium is stable at each common order below
   * this and unstable above. Null where a zero eigenvalue or a missing slope leaves that open, and
   * in a model whose expressions use `order`.
   */
  readonly criticalOrder: number | null;
  /**
   * Of an endemic state: by compartment x and then by parameter p, the elasticity (p / x) ∂x/∂p. Empty
   * compartments and counters have none. With strata, a compartment's name stands for its total.
   */
  readonly sensitivity: Partial<Record<C, Record<string, number>>>;
}

/** R0 in symbols. A compartment's name stands for its disease-free value. */
export interface R0Formula {
  /** In the model language. */
  readonly text: string;
  /** For math mode, with a star on each disease-free value. */
  readonly latex: string;
}

export interface NextGeneration<C extends string = string> {
  /** The infected compartments of the rows and columns. */
  readonly compartments: C[];
  /** The slopes of the new infections. */
  readonly F: number[][];
  /** The slopes of every other net outflow. */
  readonly V: number[][];
  /** F V⁻¹, whose spectral radius is R0. */
  readonly K: number[][];
}

export interface DiseaseFreeState<C extends string = string> {
  readonly state: Record<C, number>;
  /** False where the initial totals chose it from a continuum, as in a closed population. */
  readonly unique: boolean;
  /** If the population grows or shrinks for ever, its rate per head. All states are then shares of it. */
  readonly growth?: number;
}

/**
 * The bifurcation at R0 = 1, by the centre manifold theorem of Castillo-Chavez and Song (2004). Along a
 * parameter p, the infected of the endemic branch add up to about −2 b (p − value) / a.
 */
export interface CentreManifold {
  /** Backward (a > 0) if the endemic states lie just below R0 = 1; `degenerate` if a is 0. */
  readonly direction: 'forward' | 'backward' | 'degenerate';
  /** Σ v_k w_i w_j ∂²f_k/∂x_i∂x_j */
  readonly a: number;
  /** Σ v_k w_i d(∂f_k/∂x_i)/dp, as the disease-free state follows p. It is negative if p lowers R0. */
  readonly b: number;
  /** The right null vector of the Jacobian, without counters. Its infected entries add up to 1. */
  readonly w: Record<string, number>;
  /** The left one, with v · w = 1. It is 0 in the uninfected. */
  readonly v: Record<string, number>;
}

export interface Transcritical extends CentreManifold {
  /** The parameter that is varied, and its value at R0 = 1. */
  readonly parameter: string;
  readonly value: number;
  /** Whether the parameter is a table whose cells differ. `value` and b are then for a factor on it. */
  readonly scaled: boolean;
}

/** What every result of an analysis carries. */
export interface Labelled extends Grouping {
  /** Why something is missing or in doubt, as sentences. */
  readonly warnings: string[];
  /** The model's name and time unit, for labels. */
  readonly name?: string;
  readonly timeUnit?: string;
}

/** What has no right value is null or empty, and `warnings` says why. */
export interface Analysis<C extends string = string> extends Labelled {
  readonly kind: 'analysis';
  readonly r0: number | null;
  /** Null also where R0 has no short closed form. */
  readonly r0Formula: R0Formula | null;
  readonly diseaseFree: DiseaseFreeState<C> | null;
  /** Null also with more than 200 infected compartments. */
  readonly nextGeneration: NextGeneration<C> | null;
  /** By infected compartment. Infinite where the other types sustain the infection alone. */
  readonly typeReproduction: Partial<Record<C, number>>;
  /** The elasticity (p / R0) ∂R0/∂p, by parameter. A table has one for all its cells together, and one for each. */
  readonly sensitivity: Record<string, number>;
  /** For each stratum, by label: the share of the new infections in the dominant mode of K. */
  readonly shares: Record<string, Record<string, number>>;
  /** The chance that the initial infected start a major outbreak. */
  readonly outbreakProbability: number | null;
  /** Null where no parameter takes R0 to 1, or no single endemic branch starts there. */
  readonly transcritical: Transcritical | null;
  /** The state of `diseaseFree` comes first. */
  readonly equilibria: Equilibrium<C>[];
  /** With the option `symbolic`. */
  readonly symbolic?: Symbolic<C>;
  /** The order of the verdicts: one number, or one for each compartment where they differ. */
  readonly order: number | Record<C, number>;
  /** The conventions that these results rest on, as sentences. */
  readonly notes: string[];
}

export interface Crossing {
  readonly value: number;
  /** The side of `value` on which R0 is below the target. */
  readonly controlled: 'below' | 'above';
}

export interface Threshold extends Labelled {
  readonly kind: 'threshold';
  readonly parameter: string;
  readonly target: number;
  /** The crossing nearest to the parameter's own value, or null if the range has none. */
  readonly value: number | null;
  /** Every value at which R0 crosses the target, in increasing order. */
  readonly crossings: Crossing[];
  /** The range that was searched. */
  readonly min: number;
  readonly max: number;
}

/** A curve of equilibria. Its points follow the curve, so `values` turns back at a fold. */
export interface Branch<C extends string = string> {
  readonly kind: EquilibriumKind;
  /** The parameter at each point. */
  readonly values: Float64Array;
  readonly series: Record<C, Float64Array>;
  readonly stability: Stability[];
  readonly r0: (number | null)[];
}

/**
 * A place where stability changes, or a branch turns back or starts. The one from which an endemic branch
 * starts at R0 = 1 has the fields of `CentreManifold`.
 */
export interface BifurcationPoint<C extends string = string> extends Partial<CentreManifold> {
  /** A branch turns back at a `fold`, and meets another at a `branch-point`, as at R0 = 1. */
  readonly kind: 'fold' | 'branch-point' | 'hopf';
  readonly value: number;
  readonly r0: number | null;
  readonly state: Record<C, number>;
}

export interface Bifurcation<C extends string = string> extends Labelled {
  readonly kind: 'bifurcation';
  readonly parameter: string;
  readonly min: number;
  readonly max: number;
  readonly branches: Branch<C>[];
  /** In increasing order of the parameter. */
  readonly points: BifurcationPoint<C>[];
  /** The model's infected compartments, which a diagram usually shows. */
  readonly infected: C[];
  readonly order: number | Record<C, number>;
}
