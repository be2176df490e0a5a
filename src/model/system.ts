import type { Expr } from './expression/tree.js';
import type { Schedule } from './schedule.js';

export interface Flow {
  /** The flow in messages: its name, or `S → I`. */
  readonly label: string;
  readonly name?: string;
  readonly from?: number;
  readonly to?: number;
  /** The jump, as amounts by compartment index, for every kind of flow. */
  readonly change: ReadonlyMap<number, number>;
  readonly rate: Expr;
  /** As written; undefined where the default rule decides. */
  readonly infection?: boolean;
}

/**
 * A model after parsing and checking. Compartments are indices into `compartments`. Expressions are
 * as written, so they may name definitions: `expand` them before evaluating or differentiating.
 */
export interface System {
  readonly compartments: readonly string[];
  /** Expressions of the parameters. */
  readonly initial: readonly Expr[];
  /** Each comes after those that it uses. */
  readonly parameters: ReadonlyMap<string, Expr | Schedule>;
  /** Each comes after those that it uses. */
  readonly definitions: ReadonlyMap<string, Expr>;
  readonly flows?: readonly Flow[];
  /** The derivative of each compartment: as written, or summed from the flows. */
  readonly equations: readonly Expr[];
  readonly newInfections?: ReadonlyMap<number, Expr>;
  readonly noise?: readonly ReadonlyMap<number, Expr>[];
  readonly infected: readonly number[];
  readonly order: readonly number[];
  readonly until?: number;
  /** Whether 0/0 is 0. */
  readonly zeroOverZero: boolean;
  /** The same expression in compartments, parameters and `t` alone. Definitions become shared subtrees. */
  expand(expr: Expr): Expr;
}

/** The compartments that are empty at extinction: the infected, or all if the model names none. */
export function infectedOf({ infected, compartments }: System): readonly number[] {
  return infected.length > 0 ? infected : [...compartments.keys()];
}
