// Sparse gradients, in time linear in the expressions, as assembly/run/gradients.ts reads them.
import { changeOf } from '../model/expression/differentiate.js';
import { OPERATORS } from '../model/expression/operators.js';
import { argsOf, fold, isLiteral, ONE, ZERO } from '../model/expression/tree.js';
import type { Expr, Operation } from '../model/expression/tree.js';

/** Slopes by column. */
export type Gradient = Map<number, Expr>;

/** A gradient with more entries than this is wide. */
const WIDE = 16;
/** A column is crowded if it is in more wide gradients than this. */
const CROWDED = 8;
/** How many of the unknowns that a sum soonest acts on count as its own group. */
const GROUP = 12;

const NONE: Gradient = new Map();

/** The gradient of an operation. That of a sum takes over an argument's, if that is `spare`. */
function combine(node: Operation, parts: Gradient[], spare: boolean[]): Gradient {
  const base = node.op === '+' && parts[1].size > parts[0].size ? 1 : 0;
  const extend = (node.op === '+' || node.op === '-') && spare[base] && parts[base] !== NONE;
  const gradient: Gradient = extend ? parts[base] : new Map();
  for (const part of extend ? [parts[1 - base]] : parts) {
    for (const column of part.keys()) {
      if (!extend && gradient.has(column)) continue;
      const changes = parts.map((it) => it.get(column) ?? ZERO);
      const slope = changeOf(node, changes);
      if (isLiteral(slope, 0)) gradient.delete(column);
      else gradient.set(column, slope);
    }
  }
  return gradient.size > 0 ? gradient : NONE;
}

/**
 * The gradients of the expressions, followed by those of auxiliary variables, whose columns follow the
 * variables'. A wide term becomes one where it is shared or is not used linearly. The chain rule would
 * otherwise copy it into every row that it acts on.
 *
 * @param standIn Gives the expression whose gradient is to serve for a node, if that is not its own.
 */
export function gradientsOf(
  exprs: readonly Expr[],
  variables: ReadonlyMap<string, number>,
  standIn: (node: Expr) => Expr | undefined,
): Gradient[] {
  // Each node comes after its arguments, with the number of its uses that remain.
  const uses = new Map<Expr, number>();
  const standIns = new Map<Expr, Expr>();
  const use = (node: Expr): unknown => uses.set(node, fold(node, visit, uses) + 1);
  const visit = (node: Expr): number => {
    const other = standIn(node);
    if (other) standIns.set(node, other);
    (other ? [other] : argsOf(node)).forEach(use);
    return 0;
  };
  exprs.forEach(use);

  const auxiliaries: Gradient[] = [];
  const live = new Map<Expr, Gradient>();
  const narrow = (node: Expr): void => {
    const gradient = live.get(node);
    if (!gradient || gradient.size <= WIDE) return;
    live.set(node, new Map([[variables.size + auxiliaries.push(gradient) - 1, ONE]]));
  };
  const take = (node: Expr): Gradient => {
    const left = (uses.get(node) as number) - 1;
    const column = node.op === 'name' ? variables.get(node.name) : undefined;
    const gradient = column === undefined ? live.get(node) : new Map([[column, ONE]]);
    uses.set(node, left);
    if (left === 0) live.delete(node);
    return gradient ?? NONE;
  };
  const varies = (node: Expr): boolean =>
    live.has(node) || (node.op === 'name' && variables.has(node.name));

  for (const [node, count] of uses) {
    if (!('args' in node)) continue;
    const other = standIns.get(node);
    const { derivative, linear } = OPERATORS[node.op];
    const args = other ? [other] : node.args;
    const scales = linear && (!varies(args[1] ?? ZERO) || (linear === 'each' && !varies(args[0])));
    if (derivative && linear !== 'all' && !scales) args.forEach(narrow);
    const spare = args.map((arg) => uses.get(arg) === 1 && args[0] !== args[1]);
    const parts = args.map(take);
    if (!derivative && !other) continue;
    const gradient = other ? new Map(parts[0]) : combine(node, parts, spare);
    if (gradient.size > 0) live.set(node, gradient);
    if (count > 1) narrow(node);
  }
  return [...exprs.map(take), ...auxiliaries];
}

/**
 * Where each group has a wide sum over all groups, the Jacobian is dense. This holds such sums fixed but
 * for their own group's terms, and tells whether there were any. The first `size` rows stay as they are.
 */
export function holdWideSums(rows: readonly Gradient[], size: number): boolean {
  const counts = new Int32Array(rows.length);
  for (const row of rows.slice(size)) for (const column of row.keys()) counts[column]++;
  if (!counts.some((count) => count > CROWDED)) return false;
  const isKept = (i: number, column: number): boolean => i < size || counts[column] <= CROWDED;
  const actsOn = rows.map((): number[] => []);
  rows.forEach((row, i) => {
    for (const column of row.keys()) if (isKept(i, column)) actsOn[column].push(i);
  });
  for (let i = size; i < rows.length; i++) {
    const group = new Set([i]);
    for (const member of group) {
      for (const next of actsOn[member].slice(0, GROUP)) if (group.size <= GROUP) group.add(next);
    }
    for (const column of rows[i].keys()) {
      if (!isKept(i, column) && !group.has(column)) rows[i].delete(column);
    }
  }
  return true;
}
