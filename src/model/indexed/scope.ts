// Gives the names in a written expression their subscripts.
import { LABEL } from '../expression/parse.js';
import { argsOf, fold, type Expr, type Name } from '../expression/tree.js';
import { Input } from '../input.js';
import type { Arrays } from '../strata/arrays.js';
import {
  axisOf,
  baseOf,
  readAxis,
  select,
  without,
  type Axes,
  type Axis,
  type Group,
} from '../strata/axes.js';
import { rowsOf } from '../strata/matrix.js';
import { quotient, summed, times } from './tree.js';
import type { Index, Label, Subscript, Subscripted } from './tree.js';

/** The model has been checked, so nothing is ever reported at this place. */
export const CHECKED = /* @__PURE__ */ Input.options({}, []);

const labelIn = (node: Expr): string => (node as Name).name.slice(LABEL.length);

function rebuild(node: Expr, args: Expr[]): Expr {
  if (node.op === '*') return times(args[0], args[1]);
  if (node.op === '/') return quotient(args[0], args[1]);
  return 'args' in node ? { op: node.op, args } : node;
}

/** The subscript that stands for each axis at one place in a formula. */
export class IndexScope {
  /** @param taken The indices that are in use around that place. */
  constructor(
    readonly arrays: Arrays,
    private readonly subscripts: ReadonlyMap<Axis, Subscript> = new Map(),
    private readonly taken: readonly Index[] = [],
  ) {}

  at(axis: Axis): Subscript {
    return this.subscripts.get(axis) as Subscript;
  }

  with(axis: Axis, subscript: Subscript): IndexScope {
    return new IndexScope(this.arrays, new Map(this.subscripts).set(axis, subscript), this.taken);
  }

  /** With the labels that `group` picks, on all strata but the `free`. */
  picking(group: Group, free: Axes = []): IndexScope {
    return this.labels(group, free).reduce<IndexScope>(
      (scope, it) => scope.with(it.stratum, it),
      this,
    );
  }

  labels(group: Group, free: Axes = []): Label[] {
    const picked = without(this.arrays.strata, free).filter(
      ({ slot }) => group[slot] !== undefined,
    );
    return picked.map((stratum) => ({ stratum, place: group[stratum.slot] }));
  }

  /** With a new index for each of some axes. */
  bind(axes: Axes): [scope: IndexScope, indices: Index[]] {
    const [subscripts, taken] = [new Map(this.subscripts), [...this.taken]];
    for (const axis of axes) {
      const stratum = this.arrays.strata[axis.slot >> 1];
      const index = { stratum, depth: taken.filter((it) => it.stratum === stratum).length };
      subscripts.set(axis, index);
      taken.push(index);
    }
    return [new IndexScope(this.arrays, subscripts, taken), taken.slice(this.taken.length)];
  }

  /** With a subscript for each axis of a name: the label that `text` picks, or else an index. */
  over(text: string): IndexScope {
    const axes = this.axesOfName(baseOf(text));
    const { group, free } = select(text, axes, CHECKED);
    return without(axes, free).reduce(
      (scope, axis) => scope.with(axis, { stratum: axis, place: group[axis.slot] }),
      this.bind(free)[0],
    );
  }

  name(name: string): Subscripted {
    return { op: 'name', name, subscripts: this.axesOfName(name).map((axis) => this.at(axis)) };
  }

  /** A written expression in index notation. */
  index(expr: Expr): Expr {
    const done = new Map<Expr, Expr>();
    for (const pending = [expr]; pending.length > 0;) {
      const node = pending.pop() as Expr;
      const indexed = this.indexNode(node);
      if (indexed) done.set(node, indexed);
      else pending.push(...argsOf(node));
    }
    return fold(expr, rebuild, done);
  }

  axesOf(expr: Expr): Axes {
    return this.arrays.of(expr, CHECKED).axes;
  }

  axesOfName(name: string): Axes {
    return this.arrays.fields.get(name)?.axes ?? [];
  }

  private indexNode(node: Expr): Expr | undefined {
    const [x, ...rest] = argsOf(node);
    if (node.op === 'name') return this.name(node.name);
    if (node.op === 'sum') {
      const named = rest.map((it) => readAxis(CHECKED, this.arrays.strata, labelIn(it)));
      const [inner, indices] = this.bind(named.length > 0 ? named : this.axesOf(x));
      return summed(indices, inner.index(x));
    }
    if (node.op === 'mix') {
      const rows = rowsOf(this.axesOf(x)) as Axis;
      const [inner, [column]] = this.bind([rows.columns as Axis]);
      return summed([column], times(inner.index(x), inner.with(rows, column).index(rest[0])));
    }
    if (node.op !== 'pick') return undefined;
    const label = labelIn(rest[0]);
    const stratum = axisOf(label, this.axesOf(x), CHECKED);
    // A label picks a matrix's row, and its columns then follow the stratum.
    return this.with(stratum.columns as Axis, this.at(stratum))
      .with(stratum, { stratum, place: stratum.places.get(label) as number })
      .index(x);
  }
}
