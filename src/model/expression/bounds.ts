import type { Range } from './intervals.js';
import { OPERATORS } from './operators.js';
import { fold, type Expr } from './tree.js';

export type { Range };

/**
 * For each expression, a range that holds its values while each name in `ranges` stays in its own.
 * It may be wider than need be, but it closes in as they do. Share `done` only for the same ranges.
 */
export function bounds(
  exprs: readonly Expr[],
  ranges: ReadonlyMap<string, Range>,
  done = new Map<Expr, Range>(),
): Range[] {
  const visit = (node: Expr, args: Range[]): Range => {
    if (node.op === 'name') return ranges.get(node.name) ?? [node, node];
    if (node.op === 'number' || args.every(([low, high]) => low === high)) return [node, node];
    return OPERATORS[node.op].range(node.op, ...args);
  };
  return exprs.map((expr) => fold(expr, visit, done));
}
