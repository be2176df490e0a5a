// Columns of a Jacobian that share no row come from one directional derivative (Curtis, Powell and Reid).
import { checkLimit } from '../../limits.js';
import { ZERO, apply } from '../../model/expression/tree.js';
import { memoize, type System } from '../../model/system.js';
import { range, zeros, type Matrix, type Vector } from '../algebra/matrix.js';
import { placesOf } from '../algebra/sparse.js';
import { ANALYSIS_LIMITS, FEWER_LINKS } from '../limits.js';
import { structureOf } from './structure.js';
import { Tape } from './tape.js';

/** Up to this many columns, taking each alone is quicker than grouping them. */
const FEW_COLUMNS = 200;
/** The visits to operations after which the matrix is taken for dense. */
const MOST_VISITS = 2e7;

/** A part of the Jacobian. Rows and columns go by their places in the lists that were given. */
export interface Sparsity {
  /** The rows in which each column may be other than 0. */
  readonly rowsOf: Matrix;
  readonly groups: Matrix;
}

/** Each compartment's equation, together with its new infections. */
function tapeOf(system: System): Tape {
  const { equations, newInfections = [] } = structureOf(system);
  const places = placesOf(system.infected);
  const exprs = equations.map((rate, i) =>
    apply('+', rate, newInfections[places[i] ?? -1] ?? ZERO),
  );
  return new Tape(exprs, system);
}

function patternOf(system: System, tape: Tape, rows: Vector, columns: Vector): Matrix | undefined {
  const rowsOf = columns.map((): number[] => []);
  const places = placesOf(columns.map((j) => tape.names.get(system.compartments[j]) ?? -1));
  const seen = zeros(tape.nodes.length).fill(-1);
  for (let r = 0, visits = 0; r < rows.length; r++) {
    for (const pending = [tape.roots[rows[r]]]; pending.length > 0; visits++) {
      const n = pending.pop() as number;
      if (seen[n] === r) continue;
      seen[n] = r;
      for (const arg of tape.args[n]) pending.push(arg);
      if (tape.args[n].length === 0 && places[n] !== undefined) rowsOf[places[n]].push(r);
    }
    if (visits > MOST_VISITS) return undefined;
  }
  return rowsOf;
}

function colour(rowsOf: Matrix, height: number): Sparsity {
  const groups: number[][] = [];
  const taken = zeros(height);
  for (let left = range(rowsOf.length); left.length > 0;) {
    const group: number[] = [];
    const mark = groups.push(group);
    left = left.filter((k) => {
      if (rowsOf[k].some((r) => taken[r] === mark)) return true;
      for (const r of rowsOf[k]) taken[r] = mark;
      group.push(k);
      return false;
    });
  }
  return { rowsOf, groups };
}

function dense(rows: Vector, columns: Vector): Sparsity {
  const all = range(rows.length);
  return { rowsOf: columns.map(() => all), groups: columns.map((_, k) => [k]) };
}

export function sparsityOf(system: System, rows: Vector, columns: Vector): Sparsity {
  if (columns.length <= FEW_COLUMNS) return dense(rows, columns);
  return memoize(system, `sparsity ${rows.join()} by ${columns.join()}`, () => {
    const tape = memoize(system, 'tape of rates', () => tapeOf(system));
    const pattern = patternOf(system, tape, rows, columns);
    const sparsity = pattern ? colour(pattern, rows.length) : dense(rows, columns);
    const [work, what] = [sparsity.groups.length * tape.nodes.length, 'operations in a Jacobian'];
    checkLimit(work, ANALYSIS_LIMITS.operations, `${what} of an analysis`, FEWER_LINKS);
    return sparsity;
  });
}

export const checkSlopes = (count: number): void =>
  checkLimit(count, ANALYSIS_LIMITS.slopes, 'slopes in a matrix of an analysis', FEWER_LINKS);
