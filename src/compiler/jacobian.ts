// The sparse derivatives of a large model, for Newton's method and for slides.
import { sumAll } from '../model/expression/build.js';
import { ZERO, type Expr, type Operation } from '../model/expression/tree.js';
import { ownTerm } from '../model/strata/matrix.js';
import { eliminate } from './elimination.js';
import { gradientsOf, holdWideSums, type Gradient } from './gradients.js';
import type { Layout } from './graph.js';
import { packEach } from './lists.js';
import { compileRoutine, type Program } from './program.js';

/** The most updates in one factorisation, for each entry of the Jacobian. They then double a step's cost. */
const UPDATES_PER_ENTRY = 30;
/** So many are always affordable, and so many as a last resort. */
const FEW_UPDATES = 60_000;
const MOST_UPDATES = 500_000_000;
/** About the most entries that a contact matrix is written out into. */
const MOST_ENTRIES = 1_000_000;

export interface Gradients {
  /** It writes the slopes, row after row. */
  readonly program: Program;
  readonly columns: Int32Array;
  readonly count: number;
  readonly auxiliaries: number;
}

export interface SparseJacobian extends Gradients {
  /** That of its factors. */
  readonly pattern: Int32Array;
  /** Whether it leaves out slopes, and whether its factors have all their fill. */
  readonly holds: boolean;
  readonly isComplete: boolean;
}

/**
 * The gradients of the expressions, and whether they leave out slopes. The product with a contact matrix
 * of more than `mostGroups` is held fixed but for each group's own term.
 */
function rowsOf(exprs: readonly Expr[], layout: Layout, mostGroups: number): [Gradient[], boolean] {
  let holds = false;
  const rows = gradientsOf(exprs, layout.variables, (node) => {
    if (node.op === 'product') return ZERO;
    const vector = node.op === 'entry' ? node.args[1] : ZERO;
    if (vector.op !== 'product') return undefined;
    const length = vector.args.length - 1;
    if (length <= mostGroups)
      return sumAll(Array.from({ length }, (_, j) => ownTerm(node as Operation, j)));
    holds = true;
    return ownTerm(node as Operation);
  });
  return [rows, holds];
}

function compileRows(rows: readonly Gradient[], count: number, layout: Layout): Gradients {
  const slopes = rows.flatMap((row) => [...row.values()]);
  return {
    program: compileRoutine(slopes, layout),
    columns: packEach(rows.length, (i) => rows[i].keys()),
    count,
    auxiliaries: rows.length - count,
  };
}

/** The exact gradients of the positions of switches. */
export function compileNormals(positions: readonly Expr[], layout: Layout): Gradients {
  return compileRows(rowsOf(positions, layout, Infinity)[0], positions.length, layout);
}

/** @param thorough Whether to leave out as little as possible, whatever that costs. */
export function compileJacobian(
  derivatives: readonly Expr[],
  layout: Layout,
  thorough: boolean,
): SparseJacobian {
  const size = derivatives.length;
  const [rows, mixes] = rowsOf(derivatives, layout, thorough ? MOST_ENTRIES / size : 0);
  const holds = (!thorough && holdWideSums(rows, size)) || mixes;
  const entries = rows.reduce((sum, row) => sum + row.size, rows.length);
  const complete = eliminate(
    rows,
    thorough ? MOST_UPDATES : FEW_UPDATES + UPDATES_PER_ENTRY * entries,
  );
  return {
    pattern: complete ?? (eliminate(rows, 0) as Int32Array),
    holds,
    isComplete: complete !== undefined,
    ...compileRows(rows, size, layout),
  };
}
