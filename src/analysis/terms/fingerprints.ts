// Tells expressions apart by their values at arbitrary points, and so sees through any algebra
// (Schwartz and Zippel). Each parameter has an arbitrary value too, so equal rates do not pass for one.
import { evaluate, operate } from '../../model/expression/evaluate.js';
import { argsOf, fold, namesIn, substitute } from '../../model/expression/tree.js';
import type { Expr, Operator } from '../../model/expression/tree.js';
import { isSchedule, scheduleAt } from '../../model/schedule.js';
import { baseOf } from '../../model/strata/axes.js';
import { writtenOf, type System } from '../../model/system.js';
import { pseudoRandom } from '../algebra/matrix.js';

/** The operations over groups. Each is linear, and stands for a factor of its own. */
export const OVER_GROUPS: readonly string[] = ['sum', 'mix', 'pick'];

const ARITHMETIC: readonly string[] = ['*', '+', '-', '/', 'neg'];

export const isClose = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-12 * Math.abs(a);

/** For the expressions of a model as it is written, before its strata are written out. */
export class Fingerprints {
  readonly written: System;
  /** The definitions, and the parameters that follow others. */
  readonly formulas = new Map<string, Expr>();
  readonly compartments: ReadonlySet<string>;
  private readonly expanded = new Map<string, Expr>();
  private readonly expansions = new Map<Expr, Expr>();
  private readonly seeds = new Map<string, number>();
  private readonly samples = new Map<Expr, number[]>();
  private defaults?: Map<string, number>;

  constructor(private readonly system: System) {
    const { compartments, parameters, definitions } = (this.written = writtenOf(system));
    this.compartments = new Set(compartments);
    for (const [name, own] of [...parameters, ...definitions]) {
      if (isSchedule(own) || (parameters.has(name) && namesIn(own).length === 0)) continue;
      this.formulas.set(name, own);
      this.expanded.set(name, this.expand(own));
      // In this order, a long chain of them needs no recursion.
      this.sample(own);
    }
  }

  /** The same for equal expressions. */
  value(expr: Expr): number {
    return this.sample(expr)[0];
  }

  /** The same for expressions that differ by a constant factor, and 1 for a constant. */
  shape(expr: Expr): number {
    const values = this.sample(expr);
    return values[1] / values[0];
  }

  /** The value of a compartment. */
  valueOf(compartment: number, sample = 0): number {
    return this.arbitrary(this.written.compartments[compartment], sample);
  }

  /** The names that an expression rests on, which follow no others. */
  namesOf(expr: Expr): string[] {
    return namesIn(this.expand(expr)).map(({ name }) => name);
  }

  /** The parameters among them. */
  parametersIn(expr: Expr): Set<string> {
    return new Set(this.namesOf(expr).filter((name) => this.written.parameters.has(name)));
  }

  /** The names in an expression outside its divisors and conditions. */
  factorsIn(expr: Expr): Set<string> {
    const nodes = new Set([this.expand(expr)]);
    for (const node of nodes) {
      const args = argsOf(node).slice(Number(node.op === 'if'), node.op === '/' ? 1 : undefined);
      for (const arg of args) nodes.add(arg);
    }
    return new Set([...nodes].flatMap((node) => (node.op === 'name' ? node.name : [])));
  }

  /** The operations in an expression. */
  operationsIn(expr: Expr): Set<string> {
    const operations = new Set<string>();
    fold(this.expand(expr), (node) => argsOf(node).length > 0 && operations.add(node.op));
    return operations;
  }

  /**
   * The size of `part / whole` at the model's own parameters, with the largest cell for a table.
   * @param isNudged Whether to move parameters off 0 and 1, where one factor can hide the others.
   */
  ratio(part: Expr, whole: Expr, isNudged = false): number {
    const below = this.parametersIn(whole);
    const visit = (node: Expr, args: number[]): number => {
      if (node.op === 'number') return node.value;
      if (node.op === 'name') {
        const { name } = node;
        const value = this.compartments.has(name) ? undefined : this.defaultOf(name);
        const hides = isNudged ? value === 0 || value === 1 : value === 0 && below.has(name);
        return value === undefined || hides ? this.arbitrary(name) : value;
      }
      if (node.op === 'mix') return args[0] * args[1];
      return OVER_GROUPS.includes(node.op) ? args[0] : operate(node.op, args);
    };
    return Math.abs(fold(this.expand(part), visit) / fold(this.expand(whole), visit));
  }

  isNegative(name: string): boolean {
    const own = this.written.parameters.get(name);
    return own !== undefined && !isSchedule(own) && own.op === 'number' && own.value < 0;
  }

  /** The values at two states. */
  private sample(expr: Expr): number[] {
    return fold(expr, this.visit, this.samples);
  }

  private readonly visit = (node: Expr, args: number[][]): number[] => {
    if (node.op === 'number') return [node.value, node.value];
    if (node.op !== 'name')
      return [0, 1].map((k) =>
        this.operate(
          node.op,
          args.map((values) => values[k]),
        ),
      );
    const formula = this.formulas.get(node.name);
    return formula
      ? this.sample(formula)
      : [this.arbitrary(node.name), this.arbitrary(node.name, 1)];
  };

  private operate(op: Operator, args: number[]): number {
    if (ARITHMETIC.includes(op)) return operate(op, args);
    const [[a, b, c], own] = [args, this.arbitrary(`${op}()`)];
    if (OVER_GROUPS.includes(op)) return args.reduce((x, y) => x * y, own);
    if (op === 'if') return c + (b - c) * (0.5 + 0.4 * Math.sin(a));
    if (op === '^' && (Number.isInteger(b) || a > 0)) return a ** b;
    // A function could be flat or undefined here, so a smooth one of its own stands in for it.
    return 2 + Math.sin(args.reduce((x, y) => 0.7 * x + Math.asinh(y), own));
  }

  private expand(expr: Expr): Expr {
    return substitute(expr, (name) => this.expanded.get(name), this.expansions);
  }

  private arbitrary(name: string, sample = 0): number {
    if (!this.seeds.has(name)) this.seeds.set(name, this.seeds.size);
    const size = pseudoRandom(this.seeds.get(name)!, this.compartments.has(name) ? sample : 0);
    return (0.2 + 0.7 * size) * (this.isNegative(name) ? -1 : 1);
  }

  /** The model's own value of a parameter, or the initial one of a compartment, in its largest cell. */
  defaultOf(name: string): number | undefined {
    if (!this.defaults) {
      const { parameters, compartments, initial } = this.system;
      const [values, done] = [new Map<string, number>(), new Map<Expr, number>()];
      this.defaults = new Map();
      for (const [cell, own] of [
        ...parameters,
        ...initial.map((x, i) => [compartments[i], x] as const),
      ]) {
        const value = isSchedule(own)
          ? scheduleAt(own, 0)
          : evaluate(own, (used) => values.get(used) ?? 1, {}, done);
        values.set(cell, value);
        this.defaults.set(baseOf(cell), Math.max(value, this.defaults.get(baseOf(cell)) ?? value));
      }
    }
    return this.defaults.get(name);
  }
}
