// Tables that have a stratum twice, and their products with fields.
import { checkLimit, LIMITS } from '../../limits.js';
import { multiply, sumAll } from '../expression/build.js';
import { apply, literal, symbol, type Expr, type Operation } from '../expression/tree.js';
import type { Literal, Operator } from '../expression/tree.js';
import type { Input } from '../input.js';
import { columnsIn, moved, offsetOf, sizeOf, union, without } from './axes.js';
import type { Axes, Axis, Group } from './axes.js';
import { combine, Kind, support, tabulate, type Field } from './field.js';
import { cellAt, type Table } from './table.js';

/** A product with fewer groups than this is written out, which is as fast and easier to read. */
const FEWEST_GROUPS = 9;

/** The stratum that a matrix has twice. */
export const rowsOf = (axes: Axes): Axis | undefined =>
  axes.find(({ columns }) => axes.includes(columns as Axis));

/** Where an entry lies in a matrix that is data: by columns of whole pairs, as the core reads it. */
export const placeIn = (size: number, row: number, column: number): number =>
  column * (size + (size % 2)) + row;

/** A large, full matrix of numbers, 0 or more, as data. Any other table is one parameter for each cell. */
export function asData<T>(table: Table<T>): Float64Array | undefined {
  const size = table.axes[0]?.labels.length;
  if (table.axes.length !== 2 || !columnsIn(table.axes) || size < FEWEST_GROUPS) return undefined;
  if (size * size > LIMITS.tableValues) return undefined;
  const data = new Float64Array(placeIn(size, 0, size));
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      const value = cellAt(table, i * size + j);
      if (typeof value !== 'number' || value < 0) return undefined;
      data[placeIn(size, i, j)] = value;
    }
  }
  return data;
}

const entry = (vector: Expr, place: number): Expr => apply('entry', literal(place), vector);

export function dataField(name: string, axes: Axes): Field {
  const [[rows, columns], matrix] = [axes, symbol(name)];
  const at = (group: Group): Expr =>
    entry(matrix, placeIn(rows.labels.length, group[rows.slot], group[columns.slot]));
  const times = (x: Field, turned?: boolean): Field => {
    const factor = turned ? apply('transpose', matrix, literal(rows.labels.length)) : matrix;
    const products = tabulate(without(x.axes, [rows]), x.kind, (group) =>
      apply('product', factor, ...rows.labels.map((_, j) => x.at(moved(group, rows, j)))),
    );
    return tabulate(union(x.axes, [rows]), x.kind && Kind.Other, (group) =>
      entry(products.at(group), group[rows.slot]),
    );
  };
  return { axes, kind: Kind.Constant, at, times };
}

/** M[i][j] · x[j], given entry i of the product of M and x. By default it is the group's own term. */
export function ownTerm({ args }: Operation, column?: number): Expr {
  const [{ value: i }, { args: operands }] = args as [Literal, Operation];
  const j = column ?? i;
  return multiply(entry(operands[0], placeIn(operands.length - 1, i, j)), operands[j + 1]);
}

export function partnersIn({ axes, listed }: Table<unknown>): Field['partners'] {
  const columns = columnsIn(axes);
  if (!columns || !listed) return undefined;
  const [others, rows] = [without(axes, [columns]), new Map<number, number[]>()];
  for (const group of listed) {
    const row = offsetOf(others, group);
    (rows.get(row) ?? rows.set(row, []).get(row))?.push(group[columns.slot]);
  }
  return (group) => rows.get(offsetOf(others, group)) ?? [];
}

/** Σⱼ M[i][j] · x[j] */
export function mix(matrix: Field, x: Field): Field {
  if (matrix.times) return matrix.times(x);
  const rows = rowsOf(matrix.axes) as Axis;
  const columns = rows.columns as Axis;
  const axes = union(x.axes, without(matrix.axes, [columns]));
  const terms = matrix.partners ? 0 : sizeOf([...axes, columns]);
  const remedy = 'Give it a plain matrix of numbers, 0 or more, or one with "entries".';
  checkLimit(terms, LIMITS.cellValues, 'terms of a mix that is written out', remedy);
  const term = (cell: Group): Expr =>
    apply('*', matrix.at(cell), x.at(moved(cell, rows, cell[columns.slot])));
  return tabulate(axes, (matrix.kind || x.kind) && Kind.Other, (group) =>
    sumAll(support(matrix, [columns], group).map(term)),
  );
}

/** An operation with a matrix among its arguments. Sums and multiples of matrices stay cheap to mix by. */
export function combineMatrices(op: Operator, args: readonly Field[], input: Input): Field {
  const strata = args.map(({ axes }) => rowsOf(axes));
  const rows = strata.find(Boolean) as Axis;
  if (args.some(({ axes }, k) => (strata[k] ? strata[k] !== rows : axes.includes(rows)))) {
    input.fail(
      `${input.label} combines a matrix by ${rows.name} with a value that could follow its rows or its columns. ` +
        'Write mix(M, x * value) for the columns, or value * mix(M, x) for the rows.',
    );
  }
  const [field, matrices] = [combine(op, args), args.filter((_, k) => strata[k])];
  const isSum = matrices.length === 2 && (op === '+' || op === '-');
  const isMultiple = matrices.length === 1 && (op === '*' || (op === '/' && strata[0]));
  const isChoice = op === 'if' && !strata[0] && matrices.length === 2;
  const isLinear = isSum || isMultiple || isChoice;
  if (isLinear && matrices.every(({ times }) => times)) {
    const times: Field['times'] = (x, turned) =>
      combine(
        op,
        args.map((arg) => arg.times?.(x, turned) ?? arg),
      );
    return { ...field, times };
  }
  const sparse = matrices.flatMap(({ partners }) => partners ?? []);
  if (op === '*') return { ...field, partners: sparse[0] };
  if (!isLinear || sparse.length < matrices.length) return field;
  return {
    ...field,
    partners: (group) => [...new Set(sparse.flatMap((partners) => partners(group)))],
  };
}
