// An expression for each group, and how such arrays combine.
import { checkLimit, LIMITS } from '../../limits.js';
import { sumAll } from '../expression/build.js';
import { apply, type Expr, type Operator } from '../expression/tree.js';
import type { Input } from '../input.js';
import { axisOf, columnsIn, groupsOf, moved, offsetOf, sizeOf, union, without } from './axes.js';
import type { Axes, Axis, Group } from './axes.js';

/** How a field depends on the compartments. A later kind includes the earlier ones. */
export const enum Kind {
  Constant,
  /** In proportion to them, so that a total over its groups means something. */
  Additive,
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

function kindOf(op: Operator, [a, b, ...rest]: Kind[]): Kind {
  if (op === 'neg' || (op === '/' && b === Kind.Constant)) return a;
  if (op === '*') return Math.min(a + b, Kind.Other);
  if ((op === '+' || op === '-') && a === b) return a;
  return a || b || rest[0] ? Kind.Other : Kind.Constant;
}

/** An operation on fields, cell by cell. */
export function combine(op: Operator, args: readonly Field[]): Field {
  const kinds = args.map(({ kind }) => kind);
  return tabulate(union(...args.map(({ axes }) => axes)), kindOf(op, kinds), (group) =>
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
