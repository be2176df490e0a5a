import type { OPERATORS } from './operators.js';

export type Operator = keyof typeof OPERATORS;

export interface Literal {
  readonly op: 'number';
  readonly value: number;
}

export interface Name {
  readonly op: 'name';
  readonly name: string;
  /** Where the name stood in the text that it was parsed from. */
  readonly offset?: number;
}

export interface Operation {
  readonly op: Operator;
  readonly args: readonly Expr[];
}

/** An immutable expression. Subtrees may be shared, so walk it with `fold`, which visits each once. */
export type Expr = Literal | Name | Operation;

export const COMPARISONS: readonly string[] = ['<', '<=', '>', '>=', '==', '!='];

export const literal = (value: number): Literal => ({ op: 'number', value });
export const symbol = (name: string): Name => ({ op: 'name', name });
export const apply = (op: Operator, ...args: Expr[]): Operation => ({ op, args });

export const ZERO = literal(0);
export const ONE = literal(1);

export const isLiteral = (expr: Expr, value: number): boolean =>
  expr.op === 'number' && expr.value === value;

const NO_ARGS: readonly Expr[] = [];
export const argsOf = (expr: Expr): readonly Expr[] => ('args' in expr ? expr.args : NO_ARGS);

/**
 * Computes a value for each node from those of its arguments. It keeps its own stack, since a long
 * sum or a chain of definitions is deeper than the call stack. Share `done` between calls to share
 * the work on common subtrees.
 */
export function fold<T>(
  root: Expr,
  visit: (node: Expr, args: T[]) => T,
  done: Map<Expr, T> = new Map(),
): T {
  // Each operation under way, and the values of those of its arguments that have been visited.
  const operations: Operation[] = [];
  const results: T[][] = [];
  const counts: number[] = [];
  for (let node = root; ;) {
    let value = done.get(node) as T;
    if (value === undefined && !done.has(node)) {
      if ('args' in node) {
        operations.push(node);
        results.push(new Array<T>(node.args.length));
        counts.push(0);
        node = node.args[0];
        continue;
      }
      done.set(node, (value = visit(node, NO_ARGS as T[])));
    }
    for (let top = operations.length - 1; ; top--) {
      if (top < 0) return value;
      const operation = operations[top];
      results[top][counts[top]++] = value;
      node = operation.args[counts[top]];
      if (node) break;
      operations.pop();
      counts.pop();
      done.set(operation, (value = visit(operation, results.pop() as T[])));
    }
  }
}

/** Every occurrence of a name, from left to right. */
export function namesIn(roots: Expr | readonly Expr[]): Name[] {
  const names: Name[] = [];
  const done = new Map<Expr, unknown>();
  for (const root of [roots].flat())
    fold(root, (node) => node.op === 'name' && names.push(node), done);
  return names;
}

/** Replaces each name for which `replacement` gives an expression. */
export function substitute(
  root: Expr,
  replacement: (name: string) => Expr | undefined,
  done?: Map<Expr, Expr>,
): Expr {
  return fold<Expr>(
    root,
    (node, args) => {
      if (node.op === 'number') return node;
      if (node.op === 'name') return replacement(node.name) ?? node;
      return args.every((arg, i) => arg === node.args[i]) ? node : { op: node.op, args };
    },
    done,
  );
}
