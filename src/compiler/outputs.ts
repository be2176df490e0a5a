// Compiles a call's series, and Rt as assembly/run/reproduction.ts takes it.
import { subtract } from '../model/expression/build.js';
import { directionalDerivatives } from '../model/expression/differentiate.js';
import {
  apply,
  fold,
  isLiteral,
  namesIn,
  substitute,
  symbol,
  ZERO,
  type Expr,
} from '../model/expression/tree.js';
import { OPERATORS } from '../model/expression/operators.js';
import { newInfectionsOf } from '../model/infections.js';
import { withAmounts, type Scenario } from '../model/scenario.js';
import { RT, type Series } from '../model/series.js';
import { padded, withVariables } from './graph.js';
import { compileRoutine, type Program } from './program.js';
import { cached } from './routines.js';

export function seriesProgram(
  scenario: Scenario,
  { key, exprs }: Pick<Series, 'key' | 'exprs'>,
): { program: Program; usesRt: boolean } {
  const { expand, compartments } = scenario.system;
  return cached(scenario, `series ${key}`, (layout) => ({
    program: compileRoutine(exprs.map(expand), withVariables(layout, [RT], compartments.length)),
    usesRt: exprs.some((expr) => namesIn(expr).some(({ name }) => name === RT)),
  }));
}

const isNegative = (expr: Expr): boolean =>
  expr.op === 'neg' || (expr.op === 'number' && expr.value < 0);

/** Whether an expression is plainly 0 wherever all of `names` are. */
function vanishes(expr: Expr, names: ReadonlySet<string>, done: Map<Expr, boolean>): boolean {
  const visit = (node: Expr, args: boolean[]): boolean => {
    if (!('args' in node)) return node.op === 'name' ? names.has(node.name) : node.value === 0;
    const { linear, keepsZero, conditions = 0 } = OPERATORS[node.op];
    if (linear === 'each') return args.includes(true);
    if (linear === 'all' || node.op === 'if') return !args.includes(false, conditions);
    return keepsZero === true && args[0];
  };
  return fold(expr, visit, done);
}

/**
 * The expressions with another name for each of `names` in a divisor, or in a factor such as N − I beside
 * one that vanishes with them. Those then have no slope, and each rate counts per infected person.
 */
function holdCofactors(
  exprs: readonly Expr[],
  names: ReadonlySet<string>,
  zeroOverZero: boolean,
): Expr[] {
  const [done, held, zeros] = [
    new Map<Expr, Expr>(),
    new Map<Expr, Expr>(),
    new Map<Expr, boolean>(),
  ];
  const hold = (expr: Expr): Expr =>
    substitute(expr, (name) => (names.has(name) ? symbol(`held ${name}`) : undefined), held);
  const visit = (node: Expr, args: Expr[]): Expr => {
    if (!('args' in node)) return node;
    if (node.op === '^' && isNegative(node.args[1])) return hold(node);
    const isZero = node.op === '*' ? node.args.map((arg) => vanishes(arg, names, zeros)) : [];
    const isHeld = (i: number): boolean =>
      node.op === '/' ? i === 1 : isZero[1 - i] && !isZero[i];
    const result = {
      op: node.op,
      args: args.map((arg, i) => (isHeld(i) ? hold(node.args[i]) : arg)),
    };
    // An empty group infects nobody, as in the rates themselves.
    const isShare = node.op === '/' && zeroOverZero && vanishes(node.args[0], names, zeros);
    return isShare ? apply('if', result.args[1], result, ZERO) : result;
  };
  return exprs.map((expr) => fold(expr, visit, done));
}

/** The products of V and of F with a direction. The `entries`, in which new cases arise, come first. */
export function reproductionProgram(scenario: Scenario): { program: Program; entries: number } {
  const { compartments, infected, equations, expand } = scenario.system;
  const { system } = withAmounts(scenario);
  const signs = system.flows?.flatMap(({ amounts, change }) =>
    [...(amounts?.keys() ?? [])].map((i) => Math.sign(change.get(i) ?? 0)),
  );
  return cached(scenario, `Rt ${signs}`, (layout) => {
    const gains = (newInfectionsOf(system) ?? infected.map(() => ZERO)).map(expand);
    const isEntry = (k: number): number => Number(!isLiteral(gains[k], 0));
    const places = [...infected.keys()].sort((a, b) => isEntry(b) - isEntry(a));
    const entries = Math.max(1, places.filter(isEntry).length);
    const names = places.map((k) => compartments[infected[k]]);
    const rates = [
      ...places.map((k) => gains[k]),
      ...places.map((k) => expand(equations[infected[k]])),
    ];
    const seeds = new Set(names);
    const slopes = directionalDerivatives(
      holdCofactors(rates, seeds, layout.zeroOverZero),
      (name) => (seeds.has(name) ? symbol(`d ${name}`) : ZERO),
    );
    const V = names.map((_, k) => subtract(slopes[k], slopes[names.length + k]));
    const held = withVariables(
      layout,
      compartments.map((name) => `held ${name}`),
      0,
    );
    const inputs = withVariables(
      held,
      names.map((name) => `d ${name}`),
      padded(compartments.length),
    );
    return { program: compileRoutine([...V, ...slopes.slice(0, entries)], inputs), entries };
  });
}
