// What a chain needs to know of the form of its rates. Every expression here is expanded.
import { add, choose, divide, multiply, negate } from '../model/expression/build.js';
import { operate } from '../model/expression/evaluate.js';
import { OPERATORS } from '../model/expression/operators.js';
import { apply, fold, ONE, ZERO, type Expr } from '../model/expression/tree.js';
import type { Scenario } from '../model/scenario.js';

/** An expression as a weight, which is free of the time, times a factor. */
export interface Separated {
  readonly weight: Expr;
  readonly factor: Expr;
  readonly hasTime: boolean;
  readonly hasState: boolean;
  /** Whether the factor depends on the state. */
  readonly perState: boolean;
  /** Whether it changes with the time other than by jumps at the model's breakpoints. */
  readonly variesContinuously: boolean;
}

const isNonzero = ({ weight }: Separated): Expr => apply('!=', weight, ZERO);

/** An expression of the state that is 0 only where the operation is 0 at every time, and else 1. */
function support(node: Expr, [a, b, c]: readonly Separated[]): Expr {
  const either = (x: Separated, y: Separated): Expr =>
    apply('>', add(isNonzero(x), isNonzero(y)), ZERO);
  if (node.op === 'if')
    return a.hasTime ? either(b, c) : choose(a.weight, isNonzero(b), isNonzero(c));
  return ['+', '-', 'min', 'max'].includes(node.op) ? either(a, b) : ONE;
}

/**
 * Splits rates such as β(t) · S · I, so that a new time costs one multiplication for each jump. Where
 * a rate does not split, its weight still tells which jumps can happen.
 */
export function separate(
  rates: readonly Expr[],
  { schedules }: Scenario,
  variables: ReadonlySet<string>,
): Separated[] {
  const visit = (node: Expr, args: Separated[]): Separated => {
    const name = node.op === 'name' ? node.name : '';
    const any = (key: keyof Separated): boolean => args.some((arg) => arg[key]);
    const hasTime = name === 't' || schedules.has(name) || any('hasTime');
    const hasState = variables.has(name) || any('hasState');
    const isStep = !hasState && 'args' in node && !OPERATORS[node.op].derivative;
    const variesContinuously =
      name === 't' || schedules.get(name)?.linear || (any('variesContinuously') && !isStep);
    const as = (weight: Expr, factor: Expr, perState = any('perState')): Separated => ({
      weight,
      factor,
      hasTime,
      hasState,
      perState,
      variesContinuously,
    });
    const [a, b] = args;
    if (!hasTime) return as(node, ONE);
    if (node.op === 'neg') return as(a.weight, negate(a.factor));
    if (node.op === '*') return as(multiply(a.weight, b.weight), multiply(a.factor, b.factor));
    if (node.op === '/') return as(divide(a.weight, b.weight), divide(a.factor, b.factor));
    return as(support(node, args), node, hasState);
  };
  const done = new Map<Expr, Separated>();
  return rates.map((rate) => fold(rate, visit, done));
}

/** Whether the parameters make an expression 0 in every state, as μ = 0 does μ · N. */
export function vanishes(expr: Expr, { values }: Scenario): boolean {
  const value = fold<number>(expr, (node, args) => {
    if (node.op === 'number') return node.value;
    if (node.op === 'name') return values.get(node.name) ?? NaN;
    if ((node.op === '*' && args.includes(0)) || (node.op === '/' && args[0] === 0)) return 0;
    return args.some(Number.isNaN) ? NaN : operate(node.op, args);
  });
  return value === 0;
}
