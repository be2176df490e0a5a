// The sparse derivatives of a large model, for Newton's method and for slides.
import type { Expr } from '../model/expression/tree.js';
import { eliminate } from './elimination.js';
import { gradientsOf, holdWideSums, type Gradient } from './gradients.js';
import type { Layout } from './graph.js';
import { packLists } from './lists.js';
import { compileRoutine, type Program } from './program.js';

/** The most updates in one factorisation, for each entry of the Jacobian. They then double a step's cost. */
const UPDATES_PER_ENTRY = 30;
/** So many are always affordable, and so many as a last resort. */
const FEW_UPDATES = 60_000;
const MOST_UPDATES = 500_000_000;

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

const standIn = (_node: Expr): Expr | undefined => undefined;

function compileRows(rows: readonly Gradient[], count: number, layout: Layout): Gradients {
  const slopes = rows.flatMap((row) => [...row.values()]);
  return {
    program: compileRoutine(slopes, layout),
    columns: packLists(rows.map((row) => row.keys())),
    count,
    auxiliaries: rows.length - count,
  };
}

/** The exact gradients of the positions of switches. */
export function compileNormals(positions: readonly Expr[], layout: Layout): Gradients {
  return compileRows(gradientsOf(positions, layout.variables, standIn), positions.length, layout);
}

/** @param thorough Whether to leave out as little as possible, whatever that costs. */
export function compileJacobian(
  derivatives: readonly Expr[],
  layout: Layout,
  thorough: boolean,
): SparseJacobian {
  const size = derivatives.length;
  const rows = gradientsOf(derivatives, layout.variables, standIn);
  const holds = !thorough && holdWideSums(rows, size);
  const entries = rows.reduce((sum, row) => sum + row.size, rows.length);
  const complete = eliminate(rows, thorough ? MOST_UPDATES : FEW_UPDATES + UPDATES_PER_ENTRY * entries);
  return {
    pattern: complete ?? (eliminate(rows, 0) as Int32Array),
    holds,
    isComplete: complete !== undefined,
    ...compileRows(rows, size, layout),
  };
}
