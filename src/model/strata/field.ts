// An expression for each group, and how such arrays combine.
import { checkLimit, LIMITS } from '../../limits.js';
import { sumAll } from '../expression/build.js';
import { apply, type Expr, type Operator } from '../expression/tree.js';
import type { Input } from '../input.js';
import { axisOf, columnsIn, groupsOf, moved, offsetOf, sizeOf, union, without } from './axes.js';
import type { Axes, Axis, Group } from './axes.js';

/** How a field depends on the compartments. */
export const enum Kind {
  Constant,
  /** A sum of multiples of them, alike in all groups, so that its total is that of their totals. */
  Additive,
  /** The same but that a term lacks a stratum, so that a total would count it in each group. */
  Uneven,
  Other,
}

export interface Field {
  readonly axes: Axes;
  readonly kind: Kind;
  at(group: Group): Expr;
  /** For a sparse matrix: the columns that are not 0 in a group's row. */
  readonly partners?: (group: Group) => readonly number[];
  /** For a matrix that is data, or a sum of multiples of such: its product, or that of its transpose, with a field. */
  readonly times?: (x: Field, turned?: boolean) => Field;
}

/** The cells of a field that is no matrix are made at once, so that no chain of fields recurses. */
export function tabulate(axes: Axes, kind: Kind, make: (group: Group) => Expr): Field {
  if (columnsIn(axes)) {
    const made = new Map<number, Expr>();
    const at = (group: Group): Expr => {
      const offset = offsetOf(axes, group);
      if (!made.has(offset)) made.set(offset, make(group));
      return made.get(offset) as Expr;
    };
    return { axes, kind, at };
  }
  checkLimit(sizeOf(axes), LIMITS.cells, 'groups in an expression', 'Sum over a stratum sooner.');
  const cells = groupsOf(axes).map(make);
  return { axes, kind, at: (group) => cells[offsetOf(axes, group)] };
}

export const constant = (expr: Expr, kind = Kind.Constant): Field => ({
  axes: [],
  kind,
  at: () => expr,
});

/** The groups of `free` at which a field can be other than 0. */
export function support({ axes, partners }: Field, free = axes, fixed: Group = []): Group[] {
  const columns = columnsIn(free);
  if (!columns || !partners) {
    checkLimit(sizeOf(free), LIMITS.cellValues, 'cells of a matrix', 'Give its "entries".');
    return groupsOf(free, fixed);
  }
  return groupsOf(without(free, [columns]), fixed).flatMap((row) =>
    partners(row).map((j) => moved(row, columns, j)),
  );
}

/** Σ (I / population) is no prevalence, and Σ (S + W) would count a shared W in every group. */
function kindOf(op: Operator, args: readonly Field[], axes: Axes): Kind {
  const counts = args.filter(({ kind }) => kind !== Kind.Constant);
  if (counts.length === 0) return Kind.Constant;
  const isPlain = args.every((arg) => (arg.kind ? arg.kind !== Kind.Other : arg.axes.length === 0));
  const isEven = counts.every(
    (arg) => arg.kind === Kind.Additive && arg.axes.length === axes.length,
  );
  const isLinear =
    counts.length === args.length
      ? ['+', '-', 'neg'].includes(op)
      : op === '*' || (op === '/' && counts[0] === args[0]);
  if (!isPlain || !isLinear) return Kind.Other;
  return isEven ? Kind.Additive : Kind.Uneven;
}

/** An operation on fields, cell by cell. */
export function combine(op: Operator, args: readonly Field[]): Field {
  const axes = union(...args.map((arg) => arg.axes));
  return tabulate(axes, kindOf(op, args, axes), (group) =>
    apply(op, ...args.map((arg) => arg.at(group))),
  );
}

export const total = (x: Field, over: Axes = x.axes): Field =>
  over.length === 0
    ? x
    : tabulate(without(x.axes, over), x.kind, (group) =>
        sumAll(support(x, over, group).map((each) => x.at(each))),
      );

/** The part of a field with one label. What remains of a matrix is then a plain table. */
export function pick(x: Field, label: string, input: Input): Field {
  const axis = axisOf(label, x.axes, input);
  const [place, columns] = [axis.places.get(label) as number, axis.columns as Axis];
  const axes = without(x.axes, [axis]).map((other) => (other === columns ? axis : other));
  const field = tabulate(axes, x.kind, (group) =>
    x.at(moved(moved(group, columns, group[axis.slot]), axis, place)),
  );
  const { partners } = x;
  return partners && columnsIn(axes)
    ? { ...field, partners: (group) => partners(moved(group, axis, place)) }
    : field;
}
