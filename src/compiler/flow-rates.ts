// The expressions that the samplers compile.
import { OPERATORS } from '../model/expression/operators.js';
import {
  apply,
  fold,
  literal,
  namesIn,
  ONE,
  symbol,
  ZERO,
  type Expr,
} from '../model/expression/tree.js';
import type { System } from '../model/system.js';
import type { Layout } from './graph.js';

const LONGEST_PRODUCT = 16;
/** As in assembly/stochastic/histograms.ts: `sde-log` never reaches 0, so it is empty below this. */
const EMPTY = literal(1e-100);

/** The names that make a rate 0 whatever the rest is: the factors of a plain product or its quotient. */
function factorsOf(rate: Expr): string[] {
  const names: string[] = [];
  const pending = [rate.op === '/' ? rate.args[0] : rate];
  for (let visits = 0; pending.length > 0; visits++) {
    const node = pending.pop() as Expr;
    if (node.op === 'name') names.push(node.name);
    else if (node.op === '*' && visits < LONGEST_PRODUCT) pending.push(...node.args);
    else if (node.op !== 'number') return [];
  }
  return names;
}

/**
 * Each flow's rate, expanded. It is 0 while a compartment cannot give what the flow takes: a whole
 * event's amount if `whole`, and otherwise anything at all.
 */
export function guardedRates({ flows = [], compartments, expand }: System, whole: boolean): Expr[] {
  return flows.map(({ rate, change }) => {
    let guarded = expand(rate);
    const factors = factorsOf(guarded);
    for (const [i, amount] of change) {
      if (amount > 0 || (amount === -1 && factors.includes(compartments[i]))) continue;
      const held = symbol(compartments[i]);
      const suffices = whole ? apply('>=', held, literal(-amount)) : apply('>', held, EMPTY);
      guarded = apply('if', suffices, guarded, ZERO);
    }
    return guarded;
  });
}

/** Whether expanded expressions depend on the time. */
export function varyInTime(exprs: readonly Expr[], { scheduled }: Layout): boolean {
  return namesIn(exprs).some(({ name }) => name === 't' || scheduled.has(name));
}

/** The outputs of a block of rates, as `Sums` in assembly/stochastic/flows.ts reads them. */
export function blockSums(rates: readonly Expr[]): Expr[] {
  const running = [rates[0]];
  for (let j = 1; j < rates.length; j++) running.push(apply('+', running[j - 1], rates[j]));
  const sizes = rates.map((rate): Expr => apply('abs', rate)).reduce((a, b) => apply('+', a, b));
  return [running[rates.length - 1], sizes, ...running];
}

/** An SDE as `Terms` in assembly/stochastic/terms.ts reads it. */
export interface Terms {
  readonly rates: readonly Expr[];
  /** The amounts by compartment, for each rate and then for each Wiener process. */
  readonly directions: readonly ReadonlyMap<number, Expr>[];
}

export function termsOf(system: System): Terms {
  const { flows = [], equations, unbalanced, noise = [], expand } = system;
  const mapped = <T>(entries: Iterable<[number, T]>, to: (value: T) => Expr): Map<number, Expr> =>
    new Map(Array.from(entries, ([i, value]) => [i, to(value)]));
  const drifts = flows.map(({ change }) => mapped(change, literal));
  const written = [...unbalanced]
    .sort((a, b) => a - b)
    .map((i): [number, Expr] => [i, equations[i]]);
  if (written.length > 0) drifts.push(mapped(written, expand));
  return {
    rates: [...guardedRates(system, false), ...(written.length > 0 ? [ONE] : [])],
    directions: [...drifts, ...noise.map((process) => mapped(process, expand))],
  };
}

/** The names at whose 0 an expression's form shows it to be 0; null if it always is. */
function zerosOf(node: Expr, [a, b, c]: (string[] | null)[]): string[] | null {
  const common = (x: string[] | null, y: string[] | null): string[] | null =>
    x && y ? x.filter((name) => y.includes(name)) : (x ?? y);
  if (node.op === 'number') return node.value === 0 ? null : [];
  if (node.op === 'name') return [node.name];
  if (node.op === '*') return a && b && [...new Set([...a, ...b])];
  if (node.op === 'if') return common(b, c);
  if (['+', '-', 'min', 'max'].includes(node.op)) return common(a, b);
  return OPERATORS[node.op].keepsZero ? a : [];
}

/** For each compartment, whether some term may move it even when it is empty. */
export function fedCompartments({ rates, directions }: Terms, names: readonly string[]): boolean[] {
  const [fed, done] = [names.map(() => false), new Map<Expr, string[] | null>()];
  directions.forEach((direction, j) => {
    for (const [i, amount] of direction)
      fed[i] ||=
        fold(apply('*', amount, rates[j] ?? ONE), zerosOf, done)?.includes(names[i]) === false;
  });
  return fed;
}
