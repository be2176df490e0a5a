// Finds the rates that a leap must watch, and compiles what assembly/stochastic/steep-rates.ts asks.
import { bounds, type Range } from '../model/expression/bounds.js';
import { operate } from '../model/expression/evaluate.js';
import { OPERATORS } from '../model/expression/operators.js';
import { apply, fold, symbol, ZERO, type Expr } from '../model/expression/tree.js';
import type { Scenario } from '../model/scenario.js';
import { any, mayChange } from './enclosure.js';
import { padded, withVariables, type Layout } from './graph.js';
import { compileRoutine, type Program } from './program.js';
import { cached, plainEquations } from './routines.js';
import { sideOf } from './time-dependence.js';

/** Mass action, with a total below the line, changes by three times the share that the counts do. */
const MILD = 4;

interface Growth {
  /** A bound on its relative change, as a multiple of that of the counts. It is 0 without the state. */
  readonly elasticity: number;
  /** Its value if it is constant, 1 if it is otherwise known to be 0 or more, and else NaN. */
  readonly value: number;
  readonly isConstant: boolean;
}

function growthOf(node: Expr, args: Growth[], scenario: Scenario, layout: Layout): Growth {
  if (node.op === 'number') return { elasticity: 0, value: node.value, isConstant: true };
  if (node.op === 'name') {
    const [value, isCount] = [scenario.values.get(node.name), layout.variables.has(node.name)];
    return {
      elasticity: Number(isCount),
      value: value ?? (isCount ? 1 : NaN),
      isConstant: value !== undefined,
    };
  }
  const [a, b] = args;
  const values = args.map(({ value }) => value);
  if (args.every(({ isConstant }) => isConstant)) return { ...a, value: operate(node.op, values) };
  const isSum = ['+', 'product', 'entry'].includes(node.op);
  const isPositive = values.every((value, k) => value >= 0 || (k === 0 && node.op === 'product'));
  let elasticity = args.some((arg) => arg.elasticity > 0) ? Infinity : 0;
  if (node.op === '*' || node.op === '/') elasticity = a.elasticity + b.elasticity;
  else if (isSum && isPositive) elasticity = Math.max(...args.map((arg) => arg.elasticity));
  else if (node.op === '^' && b.isConstant) elasticity = a.elasticity * Math.abs(b.value);
  const keepsSign = isSum || ['*', '/', '^'].includes(node.op);
  return { elasticity, value: isPositive && keepsSign ? 1 : NaN, isConstant: false };
}

/** Whole-numbered expressions that change wherever the state passes a switch. */
function switchesOnState(exprs: readonly Expr[], { variables }: Layout): Expr[] {
  const found: Expr[] = [];
  const visit = (node: Expr, args: boolean[]): boolean => {
    if (!('args' in node)) return node.op === 'name' && variables.has(node.name);
    const { switch: change, derivative } = OPERATORS[node.op];
    if (!args.includes(true)) return false;
    if (!derivative) found.push(node);
    else if (node.op === 'if' && args[0]) found.push(apply('!=', node.args[0], ZERO));
    else if (change) found.push(sideOf(change, node.args));
    return true;
  };
  const done = new Map<Expr, boolean>();
  for (const expr of exprs) fold(expr, visit, done);
  return found;
}

/** The flows whose rates can be steep, and their program. There is none if a leap needs no watching. */
export function steepRates(scenario: Scenario): { steep: readonly number[]; program?: Program } {
  const { flows = [], expand, compartments } = scenario.system;
  const { layout, conditions } = plainEquations(scenario);
  const rates = cached(scenario, 'rates', () => flows.map(({ rate }) => expand(rate)));
  const done = new Map<Expr, Growth>();
  const isSteep = (rate: Expr): boolean =>
    !(
      fold<Growth>(rate, (node, args) => growthOf(node, args, scenario, layout), done).elasticity <=
      MILD
    );
  const steep = [...rates.keys()].filter((j) => isSteep(rates[j]));
  return cached(scenario, `steep ${steep.join()}`, () => {
    const truths = conditions.map((condition) => apply('!=', condition, ZERO));
    const switches = switchesOnState([...rates, ...truths], layout);
    if (steep.length + switches.length === 0) return { steep };
    const greatest = compartments.map((name) => `greatest ${name}`);
    const ranges = new Map(
      compartments.map((name, i): [string, Range] => [name, [symbol(name), symbol(greatest[i])]]),
    );
    const shared = new Map<Expr, Range>();
    const outputs = [
      any(bounds(switches, ranges, shared).map(mayChange)),
      ...bounds(
        steep.map((j) => rates[j]),
        ranges,
        shared,
      ).flat(),
    ];
    return {
      steep,
      program: compileRoutine(outputs, withVariables(layout, greatest, padded(greatest.length))),
    };
  });
}
