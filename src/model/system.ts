import type { Calendar } from './calendar.js';
import type { Event } from './events.js';
import { fold, type Expr, type Operator } from './expression/tree.js';
import type { Schedule } from './schedule.js';
import type { Group } from './strata/axes.js';
import type { Strata } from './strata/stratify.js';

/** Some of its parts may be getters, so copy one by `withChange`. */
export interface Flow {
  /** The flow in messages: its name, or `S → I`. */
  readonly label: string;
  readonly name?: string;
  readonly from?: number;
  readonly to?: number;
  /** The jump, as amounts by compartment index, for every kind of flow. */
  readonly change: ReadonlyMap<number, number>;
  /** The amounts that are expressions of the parameters. `withAmounts` puts their values in `change`. */
  readonly amounts?: ReadonlyMap<number, Expr>;
  readonly rate: Expr;
  /** As written; undefined where the default rule decides. */
  readonly infection?: boolean;
  /** Its `change` as it is written, by names that may pick groups. */
  readonly parts?: ReadonlyMap<string, Expr>;
  /** Its place among the written flows, and in a stratified model its group. */
  readonly origin: number;
  readonly group?: Group;
}

/**
 * A model after parsing and checking. Compartments are indices into `compartments`. Expressions are
 * as written, so they may name definitions: `expand` them before evaluating or differentiating.
 */
export interface System {
  readonly compartments: readonly string[];
  /** How many of them, at the end, count an incidence for a call's series. */
  readonly counters: number;
  /** Expressions of the parameters. */
  readonly initial: readonly Expr[];
  /** Each comes after those that it uses. */
  readonly parameters: ReadonlyMap<string, Expr | Schedule>;
  /** Each comes after those that it uses. */
  readonly definitions: ReadonlyMap<string, Expr>;
  readonly flows?: readonly Flow[];
  /** The derivative of each compartment: as written, or summed from the flows. */
  readonly equations: readonly Expr[];
  /** The compartments whose equations are written, and are no balance of flows. */
  readonly unbalanced: ReadonlySet<number>;
  readonly events: readonly Event[];
  /** The parameters that events set, once `followingEvents` has made `expand` read them. */
  readonly settable: readonly string[];
  /** Whether an expression uses the run's `order`. */
  readonly usesOrder: boolean;
  /** If so it has no events, switches or curves in time, and its cells need not be searched for any. */
  readonly isArithmetic: boolean;
  readonly newInfections?: ReadonlyMap<number, Expr>;
  readonly noise?: readonly ReadonlyMap<number, Expr>[];
  readonly infected: readonly number[];
  readonly order: readonly number[];
  readonly until?: number;
  /** If the model has a `start`. */
  readonly calendar?: Calendar;
  /** In a stratified model each compartment, parameter, flow and event above is one cell of a written one. */
  readonly strata?: Strata;
  /** Whether 0/0 is 0. */
  readonly zeroOverZero: boolean;
  /** The same expression in compartments, parameters and `t` alone. Definitions become shared subtrees. */
  expand(expr: Expr): Expr;
}

export function withChange(flow: Flow, change = flow.change): Flow {
  const { label, rate } = flow;
  return { ...flow, label, rate, change };
}

export const writtenOf = (system: System): System => system.strata?.written ?? system;

/** The compartments that are empty at extinction: the infected, or all if the model names none. */
export function infectedOf({ infected, compartments }: System): readonly number[] {
  return infected.length > 0 ? infected : [...compartments.keys()];
}

/** Whether a compartment is one of the model's own that flows move, and so 0 or more. */
export const isCount = ({ compartments, counters, unbalanced }: System, i: number): boolean =>
  i < compartments.length - counters && !unbalanced.has(i);

/** Whether an expression applies an operator that passes `test` to anything that holds a compartment. */
export function appliesToState(
  system: System,
  expr: Expr,
  test: (op: Operator) => boolean,
): boolean {
  const compartments = memoize(system, 'compartments', () => new Set(system.compartments));
  let applies = false;
  const hasState = (node: Expr, args: boolean[]): boolean => {
    if (!('args' in node)) return node.op === 'name' && compartments.has(node.name);
    applies ||= args.includes(true) && test(node.op);
    return args.includes(true);
  };
  fold(system.expand(expr), hasState);
  return applies;
}

/** The most values that are kept for one model. */
const MOST_KEPT = 64;
const kept = new WeakMap<System, Map<string, unknown>>();

/** What `make` gives, kept with the model under `key`. */
export function memoize<T extends object>(system: System, key: string, make: () => T): T {
  let cache = kept.get(system);
  if (!cache) kept.set(system, (cache = new Map()));
  let value = cache.get(key) as T | undefined;
  if (!value) {
    value = make();
    if (cache.size >= MOST_KEPT) cache.delete(cache.keys().next().value as string);
    cache.set(key, value);
  }
  return value;
}

/** A model with some parts replaced. It is the same object for the same key, and so is compiled once. */
export const variantOf = (system: System, key: string, parts: () => Partial<System>): System =>
  memoize(system, `variant ${key}`, () => ({ ...system, ...parts() }));
