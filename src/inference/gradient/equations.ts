// The forward sensitivity equations. If D^α x = f(x, p), then s = ∂x/∂p obeys D^α s = J s + ∂f/∂p,
// at the same orders, since the Caputo derivative is linear and its kernel does not depend on p.
import { settingOf } from '../../model/events.js';
import { multiply } from '../../model/expression/build.js';
import { OPERATORS } from '../../model/expression/operators.js';
import { fold, isLiteral, symbol, ZERO, type Expr } from '../../model/expression/tree.js';
import type { System } from '../../model/system.js';
import type { Variable } from '../variables.js';
import type { Influence, Paths } from './influence.js';

/** A variable to differentiate by. */
export interface Direction {
  readonly variable: Variable;
  readonly paths: Paths;
}

export interface SensitivityEquations {
  /** The model with a compartment for each sensitivity that is not always 0. */
  readonly system: System;
  /** For each of its compartments: the model's own that it is or belongs to, and any direction. */
  readonly origins: readonly { readonly i: number; readonly k?: number }[];
  /** The outputs, and then their changes along each direction in turn. */
  readonly outputs: readonly Expr[];
  /** Whether each direction changes the initial state. */
  readonly movesStart: readonly boolean[];
}

/** The parameter that holds the change of the variable in direction k. It is a schedule if that is. */
export const seedOf = (k: number): string => `change ${k}`;

const changeOf = (name: string, k: number): string => `change ${k} of ${name}`;

/**
 * Differentiates along direction k. Unlike in `directionalDerivatives`, 0 times an infinite slope is
 * NaN and fails the run: the true limit may be anything, and a guard would be a switch on the state.
 */
function differentiator(
  { compartments, settable }: System,
  { derived }: Influence,
  { variable, paths }: Direction,
  k: number,
): (expr: Expr) => Expr {
  const [seeds, done] = [new Map<string, Expr>(), new Map<Expr, Expr>()];
  const visit = (node: Expr, changes: Expr[]): Expr => {
    if (node.op === 'name') return seeds.get(node.name) ?? ZERO;
    if (node.op === 'number' || changes.every((change) => isLiteral(change, 0))) return ZERO;
    return OPERATORS[node.op].derivative?.(changes, node.args, node, multiply) ?? ZERO;
  };
  const seed = (name: string, change: () => Expr): unknown =>
    paths.names.has(name) && seeds.set(name, change());
  if (variable.option === 'parameters')
    for (const name of variable.cells) seed(name, () => symbol(seedOf(k)));
  for (const name of compartments) seed(name, () => symbol(changeOf(name, k)));
  for (const name of settable.map(settingOf))
    seed(name, () => symbol(settingOf(changeOf(name, k))));
  for (const [name, formula] of derived) seed(name, () => fold(formula, visit, done));
  return (expr) => fold(expr, visit, done);
}

export function sensitivityEquations(
  model: System,
  influence: Influence,
  directions: readonly Direction[],
  outputs: readonly Expr[],
): SensitivityEquations {
  const { compartments: names, counters } = model;
  const along = directions.map((direction, k) => differentiator(model, influence, direction, k));
  const changing = (name: string): number[] =>
    directions.flatMap(({ paths }, k) => (paths.names.has(name) ? k : []));
  const withChanges = (places: number[]): SensitivityEquations['origins'] => [
    ...places.map((i) => ({ i })),
    ...places.flatMap((i) => changing(names[i]).map((k) => ({ i, k }))),
  ];
  // The model's compartments keep their places, and all the counters come last.
  const [places, own] = [[...names.keys()], names.length - counters];
  const counting = withChanges(places.slice(own));
  const origins = [...withChanges(places.slice(0, own)), ...counting];
  const startOf = (i: number, k: number): Expr => {
    const { option, cells } = directions[k].variable;
    const isVariable = option === 'initial' && cells.includes(names[i]);
    return isVariable ? symbol(seedOf(k)) : along[k](influence.initial[i]);
  };
  const changesOf = ([name, expr]: [string, Expr]): [string, Expr][] =>
    changing(name).map((k) => [changeOf(name, k), along[k](expr)]);
  const { equations, updates } = influence;
  const system: System = {
    compartments: origins.map(({ i, k }) => (k === undefined ? names[i] : changeOf(names[i], k))),
    counters: counting.length,
    initial: origins.map(({ i, k }) => (k === undefined ? model.initial[i] : startOf(i, k))),
    equations: origins.map(({ i, k }) => (k === undefined ? equations[i] : along[k](equations[i]))),
    unbalanced: new Set(origins.keys()),
    events: model.events.map((event, e) => ({
      ...event,
      when: event.when && model.expand(event.when),
      set: new Map([
        ...[...event.set].map(([name, expr]) => [name, model.expand(expr)] as const),
        ...[...updates[e]].flatMap(changesOf),
      ]),
      moves: event.moves.map((move) => ({ ...move, share: model.expand(move.share) })),
    })),
    settable: [
      ...model.settable,
      ...model.settable.map(settingOf).flatMap((it) => changing(it).map((k) => changeOf(it, k))),
    ],
    parameters: model.parameters,
    definitions: new Map(),
    expand: (expr) => expr,
    infected: [],
    order: origins.map(({ i }) => model.order[i]),
    usesOrder: model.usesOrder,
    isArithmetic: model.isArithmetic,
    // A share of an empty group is 0 by convention, and has no slope there.
    zeroOverZero: false,
  };
  const moved = new Set(origins.map(({ k }, place) => !isLiteral(system.initial[place], 0) && k));
  return {
    system,
    origins,
    outputs: [...outputs, ...along.flatMap((derive) => outputs.map(derive))],
    movesStart: directions.map((_, k) => moved.has(k)),
  };
}
