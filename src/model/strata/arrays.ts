// Works out an expression in every group.
import { LABEL } from '../expression/parse.js';
import { argsOf, fold, type Expr, type Name, type Operation } from '../expression/tree.js';
import type { Input } from '../input.js';
import { columnsIn, isInOrder, namesOf, readAxis, without, type Axes } from './axes.js';
import { combine, constant, Kind, pick, total, type Field } from './field.js';
import { combineMatrices, mix, rowsOf } from './matrix.js';
import { printExpression } from '../expression/print.js';
import { quote } from '../wording.js';

const labelIn = (node: Expr): string => (node as Name).name.slice(LABEL.length);

/** The field of each of a model's names. */
export class Arrays {
  readonly fields = new Map<string, Field>();

  /** What is allowed, but is seldom meant. */
  readonly doubts = new Set<string>();

  /** @param declared The strata of each name that has a `by`, and of each compartment. */
  constructor(
    readonly strata: Axes,
    private readonly declared: ReadonlyMap<string, Axes>,
  ) {}

  /** @param incidence Gives the field of an `incidence`, from its argument and the field of that. */
  of(expr: Expr, input: Input, incidence?: (argument: Expr, rate: Field) => Field): Field {
    return fold<Field>(expr, (node, args) => {
      if (node.op === 'number') return constant(node);
      if (node.op === 'name') return this.fields.get(node.name) ?? constant(node);
      if (node.op === 'incidence' && incidence) return incidence(node.args[0], args[0]);
      if (node.op === 'pick') return this.pick(node, args[0], input);
      if (node.op === 'sum' && args[0].kind === Kind.Uneven)
        this.doubtSum(node, input, Boolean(incidence));
      if (node.op === 'sum') return this.sum(args[0], node.args.slice(1).map(labelIn), input);
      if (node.op !== 'mix') {
        const hasMatrix = args.some(({ axes }) => columnsIn(axes));
        return hasMatrix ? combineMatrices(node.op, args, input) : combine(node.op, args);
      }
      if (rowsOf(args[0].axes) && !rowsOf(args[1].axes)) return mix(args[0], args[1]);
      return input.fail(
        `"mix" in ${input.label} takes a matrix, whose "by" has a stratum twice, and then a value that is no matrix.`,
      );
    });
  }

  /** The field of an expression that may vary only `within` some strata, which are those of `owner`. */
  within(expr: Expr, input: Input, within: Axes, owner: string): Field {
    const field = this.of(expr, input);
    const further = without(field.axes, within);
    if (further.length === 0) return field;
    if (columnsIn(further))
      input.fail(`${input.label} is a matrix. Multiply by it with mix(M, x).`);
    const names = namesOf(further);
    return input.fail(
      `${input.label} varies by ${names}, but ${owner} does not. Add up with sum(…, ${names}), or pick a group as in x[${further[0].labels[0]}].`,
    );
  }

  /** An expression about a run, in which a compartment stands for its total outside `sum` and `mix`. */
  totalled(expr: Expr, input: Input, incidence: (argument: Expr, rate: Field) => Field): Expr {
    const done = new Map<Expr, Expr>();
    for (const pending = [expr]; pending.length > 0;) {
      const node = pending.pop() as Expr;
      if (!['name', 'pick', 'sum', 'mix', 'incidence'].includes(node.op)) {
        pending.push(...argsOf(node));
        continue;
      }
      const field = this.of(node, input, incidence);
      if (field.axes.length > 0 && field.kind !== Kind.Additive) {
        input.fail(
          `${quote(printExpression(node))} in ${input.label} varies by ${namesOf(field.axes)}, and is no plain count. ` +
            'Pick a group, or put sum(…) around what is to be added up.',
        );
      }
      done.set(node, total(field).at([]));
    }
    return fold<Expr>(expr, (node, args) => ('args' in node ? { op: node.op, args } : node), done);
  }

  private pick(node: Operation, x: Field, input: Input): Field {
    const [label, { declared }] = [labelIn(node.args[1]), this];
    let base: Expr = node;
    while (base.op === 'pick') base = base.args[0];
    const owners = x.axes.filter(({ places, columns }) => columns && places.has(label));
    const isTurned = (axes: Axes): boolean => !isInOrder(axes.filter((it) => owners.includes(it)));
    if (
      owners.length > 1 &&
      !(base.op === 'name' && declared.has(base.name)) &&
      [...declared.values()].some(isTurned)
    ) {
      input.fail(
        `The label ${quote(label)} in ${input.label} could be of ${namesOf(owners)}. Put each "by" in the order of "strata".`,
      );
    }
    return pick(x, label, input);
  }

  private doubtSum(node: Expr, input: Input, isSeries: boolean): void {
    const problem = `${quote(printExpression(node))} counts a compartment that lacks a stratum once in each of its groups.`;
    const message = `${problem} Add up each apart, as in sum(S) + sum(R).`;
    if (isSeries) input.fail(message);
    this.doubts.add(message);
  }

  private sum(x: Field, names: readonly string[], input: Input): Field {
    const over = names.map((name) => readAxis(input, this.strata, name));
    const rows = rowsOf(x.axes);
    const odd = over.find((axis, k) => !x.axes.includes(axis) || over.indexOf(axis) < k);
    if (odd || x.axes.length === 0) {
      const strata = odd ? `by ${odd.name}` : 'by any stratum';
      input.fail(`A sum in ${input.label} adds up what does not vary ${strata}. Leave that out.`);
    }
    if (rows && over.includes(rows))
      input.fail(
        `A sum in ${input.label} is over a matrix. For the sum of each row, write mix(M, 1).`,
      );
    return total(x, names.length > 0 ? over : x.axes);
  }
}
