/** An expression in the model's parameters and in the names of `where`. */
export interface Formula {
  /** In the model language. */
  readonly text: string;
  /** For math mode. */
  readonly latex: string;
}

export interface Subterm extends Formula {
  /** Its own name for math mode. */
  readonly symbol: string;
}

/** det(λI − J), as a product of factors. */
export interface Characteristic extends Formula {
  /** The name that stands for λ. */
  readonly variable: string;
  /** The coefficients of each factor, from the leading 1 down. A repeated factor is listed again. */
  readonly factors: Formula[][];
}

/** An inequality. */
export interface Condition extends Formula {
  /** At the call's parameters. Null if the equilibrium does not exist there. */
  readonly holds: boolean | null;
}

export interface AtEquilibria<T> {
  readonly diseaseFree: T | null;
  readonly endemic: T | null;
}

/** The force of infection, through which the endemic state is found. */
export interface ForceOfInfection<C extends string = string> {
  /** Its name and its symbol. With a closed form, `where` has its value if a formula uses it. */
  readonly name: string;
  readonly symbol: string;
  /** The compartment that it acts on. Null if the rates single out none: `rate` is then a compartment. */
  readonly on: C | null;
  /** In the compartments. */
  readonly rate: Formula;
  /** Without a closed form: the polynomial that is 0 at an endemic state, and that state, both in `name`. */
  readonly polynomial: Formula | null;
  readonly state: Record<C, Formula> | null;
}

/** The analysis in symbols. What has no closed form is null, and `notes` says why. */
export interface Symbolic<C extends string = string> {
  /** Named subterms. Each uses only parameters and those before it. */
  readonly where: Record<string, Subterm>;
  readonly r0: Formula | null;
  readonly diseaseFree: Record<C, Formula> | null;
  /** It is a state of the model where all its values are positive. */
  readonly endemic: Record<C, Formula> | null;
  /** Without a closed form: the coefficients of the force of infection's polynomial, from the highest power down. */
  readonly endemicPolynomial: Formula[] | null;
  readonly force: ForceOfInfection<C> | null;
  /** Counters that keep changing at the endemic state. Their formulas are their initial values. */
  readonly drifting: C[];
  /** The rows and columns of the Jacobian. */
  readonly compartments: C[];
  /** By rows, at any state. It uses the compartments' names. */
  readonly jacobian: Formula[][] | null;
  /** Over the compartments of `nextGeneration`. */
  readonly F: Formula[][] | null;
  readonly V: Formula[][] | null;
  readonly characteristic: AtEquilibria<Characteristic>;
  /** All hold just if every root has a negative real part, apart from roots that are always 0. */
  readonly conditions: AtEquilibria<Condition[]>;
  readonly notes: string[];
}
