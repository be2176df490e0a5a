// A sum of compartments, such as N, becomes a count of its own that events keep up to date. It then
// costs nothing to evaluate, and an event that leaves it alone does not touch the rates that read it.
import { fold, symbol, type Expr, type Operation } from '../model/expression/tree.js';

const FEWEST_TERMS = 3;
/** Shared subtrees can make a short sum stand for very many terms. */
const MOST_TERMS = 20_000;

/** Whole coefficients, by the index of a compartment. */
export type Total = ReadonlyMap<number, number>;

function coefficients(sum: Expr, variables: ReadonlyMap<string, number>): Total {
  const total = new Map<number, number>();
  for (const pending: [Expr, number][] = [[sum, 1]]; pending.length > 0;) {
    const [node, sign] = pending.pop() as [Expr, number];
    if (node.op === 'name') {
      const i = variables.get(node.name) as number;
      total.set(i, (total.get(i) ?? 0) + sign);
    } else {
      const [a, b] = (node as Operation).args;
      pending.push([a, sign], [b, node.op === '-' ? -sign : sign]);
    }
  }
  return total;
}

/** The expressions with a name in place of each sum of `variables`, and what each name stands for. */
export function extractTotals(
  exprs: readonly Expr[],
  variables: ReadonlyMap<string, number>,
): { exprs: Expr[]; totals: Map<string, Total> } {
  const totals = new Map<string, Total>();
  const names = new Map<Expr | string, string>();
  /** How many terms each sum has. */
  const sums = new Map<Expr, number>();

  const named = (expr: Expr): Expr => {
    if ((sums.get(expr) ?? 0) < FEWEST_TERMS) return expr;
    if (!names.has(expr)) {
      const total = coefficients(expr, variables);
      const key = [...total].join(' ');
      const name = names.get(key) ?? `total ${totals.size}`;
      names.set(key, name).set(expr, name);
      totals.set(name, total);
    }
    return symbol(names.get(expr) as string);
  };

  const visit = (node: Expr, args: Expr[]): Expr => {
    if (node.op === 'name' && variables.has(node.name)) sums.set(node, 1);
    if (!('args' in node)) return node;
    const terms = args.reduce((count, arg) => count + (sums.get(arg) ?? Infinity), 0);
    const isSum = (node.op === '+' || node.op === '-') && terms <= MOST_TERMS;
    if (isSum) sums.set(node, terms);
    return isSum ? node : { op: node.op, args: args.map(named) };
  };

  const done = new Map<Expr, Expr>();
  return { exprs: exprs.map((expr) => named(fold(expr, visit, done))), totals };
}
