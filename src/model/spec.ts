/** A number, or an expression in the model language. */
export type Expression = number | string;

/** A number in the model's time. With `start` it may be a date: `2020-03-23`, or a `Date`. */
export type Time = number | string | Date;

/** A parameter that changes with time. Outside `times` it keeps the nearest value. */
export interface ScheduleSpec {
  readonly times: readonly Time[];
  readonly values: readonly number[];
  /** `step` (the default) holds each value from its time to the next. */
  readonly interpolate?: 'step' | 'linear';
}

/** What may be said about a parameter beside its value. */
export interface ParameterNotes {
  /** The plausible range, for sliders, searches and fits. It does not restrict overrides. */
  readonly min?: Time;
  readonly max?: Time;
  readonly description?: string;
}

/** A value for each group: nested in the order of `by`, as lists or as objects by label. */
export type TableValues<T = Expression> =
  readonly (T | TableValues<T>)[] | Float64Array | { readonly [label: string]: T | TableValues<T> };

/** Values that vary by some strata. A stratum that stands twice in `by` makes a matrix. */
export type TableSpec = { readonly by: string | readonly string[] } & (
  | { readonly value: Expression }
  | { readonly values: TableValues }
  /** Each is a label for each of `by`, and then a value. The other cells are 0. */
  | { readonly entries: readonly (readonly Expression[])[] }
);

/** A parameter in its long form, which is how a `Model` holds every parameter. */
export type ParameterSpec = ParameterNotes &
  ({ readonly value: Expression } | ScheduleSpec | TableSpec);

type DateSpec = ParameterNotes & { readonly value: Date };

/** A movement between compartments. Without `from` it is a birth, and without `to` a death. */
export interface FlowSpec {
  /** What to call the flow, for instance to observe its incidence. */
  readonly name?: string;
  readonly from?: string;
  readonly to?: string;
  /** Any other jump, in place of `from` and `to`. An amount may be an expression of the parameters. */
  readonly change?: Readonly<Record<string, Expression>>;
  /** The total rate, not the rate per head. */
  readonly rate: Expression;
  /** Whether this is a new infection. By default it is when it enters the infected from outside. */
  readonly infection?: boolean;
  /** A stratum along which it leads: to the next group, or with `via` to every other. */
  readonly along?: string;
  /** A matrix. The flow from group i to j is its entry [i][j] times the rate in i. */
  readonly via?: string;
}

/** A change at an instant: at the times `at`, or each time that the condition `when` turns true. */
export interface EventSpec {
  /** What results and figures call it. By default `event 1`, `event 2` and so on. */
  readonly name?: string;
  readonly when?: Expression;
  /** With `when`: whether a condition that is true at the start fires. */
  readonly atStart?: boolean;
  /** One time or several. Like `every` and `after`, they may be expressions of the parameters. */
  readonly at?: Time | readonly Time[];
  /** With `at`: the time between repeats. */
  readonly every?: Expression;
  /** How long it waits before it fires. */
  readonly after?: Expression;
  /** New values for compartments and parameters, all from the values before the event. */
  readonly set?: Readonly<Record<string, Expression>>;
  /** Moves a share of one compartment to another, or without `to` out of the model. */
  readonly move?: {
    readonly from: string;
    readonly to?: string;
    readonly share: Expression;
    readonly along?: string;
  };
}

/** One order in (0, 1] for all compartments, or an order for each, by name or by position. */
export type Order = number | Readonly<Record<string, number>> | readonly number[];

/** A model as it is written, in TypeScript, JSON or YAML. `C` is the compartments' names. */
export interface ModelSpec<C extends string = string> {
  /** Where an editor finds `model.schema.json`. It is ignored, and a `Model` does not keep it. */
  readonly $schema?: string;
  readonly version?: 1;
  readonly name?: string;
  readonly description?: string;
  readonly timeUnit?: string;
  /** The date at which t is 0, such as `2020-02-24`. With it, dates serve as times. */
  readonly start?: string | Date;
  /** The labels of each stratum's groups, or their count. */
  readonly strata?: Readonly<Record<string, number | readonly (string | number)[]>>;
  /** The initial values, which may use parameters. By default a compartment is split by all strata. */
  readonly compartments: Readonly<Record<C, Expression | TableSpec>>;
  readonly parameters?: Readonly<Record<string, Expression | Date | ParameterSpec | DateSpec>>;
  /** Named expressions of the compartments, the parameters, the time and each other. */
  readonly definitions?: Readonly<Record<string, Expression>>;
  readonly flows?: readonly FlowSpec[];
  /** The derivative of each compartment that no flow changes. */
  readonly equations?: Readonly<Record<string, Expression>>;
  /** With `equations`: the terms that are new infections, for R0. */
  readonly newInfections?: Readonly<Record<string, Expression>>;
  /** Wiener processes, each with its coefficient per compartment. */
  readonly noise?: readonly Readonly<Record<string, Expression>>[];
  readonly events?: readonly EventSpec[];
  readonly infected?: readonly string[];
  /** The default order. */
  readonly order?: Order;
  /** The default horizon. */
  readonly until?: Time;
}

/** A checked, frozen spec. As plain data it can be saved as JSON, or spread into a variant. */
export interface Model<C extends string = string> extends ModelSpec<C> {
  readonly start?: string;
  readonly until?: number | string;
  readonly parameters: Readonly<Record<string, ParameterSpec>>;
}

/** One group of a compartment, such as `I[child][f]`. */
export type Cell<C extends string> = `${C}[${string}]`;

/** Values that replace a model's own for one call. With strata, a name may pick groups. */
export interface Overrides<C extends string = string> {
  readonly parameters?: Readonly<Record<string, Time | ScheduleSpec | TableValues<Time>>>;
  readonly initial?: Readonly<Partial<Record<C | Cell<C>, number | TableValues<number>>>>;
}
