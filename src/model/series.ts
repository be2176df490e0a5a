// Expressions of a run, which may count the passages along a flow: `rho * incidence(onset)`, or use Rt.
import { EpifracError } from '../errors.js';
import { checkLimit, LIMITS } from '../limits.js';
import { sumAll } from './expression/build.js';
import { FLOWS } from './expression/parse.js';
import { printExpression } from './expression/print.js';
import { fold, symbol, ZERO, type Expr } from './expression/tree.js';
import { markingAdvice, newInfectionsOf } from './infections.js';
import { Input } from './input.js';
import { ARROW, flowsCalled } from './incidence.js';
import { Scope } from './scope.js';
import { offsetOf, sizeOf, suffixOf } from './strata/axes.js';
import { constant, Kind, tabulate, total, type Field } from './strata/field.js';
import { memoize, variantOf, withChange, writtenOf, type Flow, type System } from './system.js';
import { brief, quote } from './wording.js';

/** An expression's text, with the option that it came from. */
export interface Formula {
  readonly text: string;
  readonly input: Input;
  /** What it is in the model's cells, if it need not be parsed. */
  readonly expr?: Expr;
}

/** An extra compartment C with D^α C = rate and C = 0 at the start. */
interface Counter {
  readonly name: string;
  readonly rate: Expr;
  /** The flows that it counts; none if it has a rate of its own. */
  readonly flows: readonly Flow[];
  readonly input: Input;
}

/** The name of Rt in a series' expression. */
export const RT = 'present Rt';

const isWords = (text: string): boolean => /^[\p{L}_][\p{L}\p{N}_ ]*$/u.test(text);

/** The error for an expression, named by `what`, that has no finite value at some time. */
export function notFinite(what: string, value: number, time: number): EpifracError {
  const remedy = 'Look for a division by 0, or the log or root of a negative number.';
  return new EpifracError('not-finite', `${what} is ${value} at t = ${brief(time)}. ${remedy}`, {
    time,
  });
}

function checkRt(system: System, input: Input): void {
  const needs = `Rt in ${input.label} needs to know`;
  if (system.infected.length === 0) {
    input.fail(`${needs} the infected compartments. List them under "infected".`, 'unsupported');
  }
  if (!newInfectionsOf(system) && !system.flows?.some(({ amounts }) => amounts)) {
    input.fail(`${needs} which terms are new infections. ${markingAdvice(system)}`, 'unsupported');
  }
  const remedy = 'Write it out as an expression.';
  checkLimit(system.infected.length, LIMITS.infectedInRt, 'infected compartments in Rt', remedy);
}

/** Some expressions about a model, which the core computes at a run's outputs. */
export class Series {
  /** The model, with a counter after its compartments for each incidence. */
  readonly system: System;
  /** Each in terms of `system` and RT. */
  readonly exprs: readonly Expr[];
  /** Whether each expression uses an incidence. */
  readonly counts: readonly boolean[];
  readonly key: string;
  private readonly counters = new Map<string, Counter>();
  private readonly scope: Scope;

  /** @param cumulative Whether an incidence counts from the start, and not from the last output. */
  constructor(
    private readonly model: System,
    readonly formulas: readonly Formula[],
    readonly cumulative = false,
  ) {
    this.scope = Scope.of(model);
    this.exprs = formulas.map((formula) => formula.expr ?? this.read(formula));
    this.key = JSON.stringify(formulas.map(({ text }) => text));
    const done = new Map<Expr, boolean>();
    const counts = (node: Expr, args: boolean[]): boolean =>
      node.op === 'name' ? this.counters.has(node.name) : args.includes(true);
    this.counts = this.exprs.map((expr) => this.counters.size > 0 && fold(expr, counts, done));
    const usesOrder = model.usesOrder || this.scope.usesOrder;
    const isSame = this.counters.size === 0 && usesOrder === model.usesOrder;
    const key = JSON.stringify([usesOrder, ...this.counters.keys()]);
    this.system = isSame ? model : variantOf(model, key, () => ({ ...this.counting(), usesOrder }));
  }

  /** The orders of `system`, given those of the model. A counter has that of its flow's target. */
  extend(orders: readonly number[]): number[] {
    const further = [...this.counters.values()].map(({ name, flows: [flow], input }) => {
      if (flow) return orders[flow.to ?? flow.from ?? [...flow.change.keys()][0] ?? 0];
      if (orders.every((order) => order === orders[0])) return orders[0];
      const problem = `The orders differ, so ${name} has none.`;
      return input.fail(`${problem} Name a flow, or use one order for all.`, 'unsupported');
    });
    return [...orders, ...further];
  }

  private counting(): Partial<System> {
    const { compartments, initial, equations, flows, unbalanced } = this.model;
    const counters = [...this.counters.values()].map((counter, k) => ({
      ...counter,
      index: compartments.length + k,
    }));
    const changes = new Map<Flow, ReadonlyMap<number, number>>();
    for (const { flows: counted, index } of counters)
      for (const flow of counted)
        changes.set(flow, new Map(changes.get(flow) ?? flow.change).set(index, 1));
    return {
      counters: counters.length,
      isArithmetic: this.model.isArithmetic && counters.every((it) => it.flows.length > 0),
      compartments: [...compartments, ...this.counters.keys()],
      initial: [...initial, ...counters.map(() => ZERO)],
      equations: [...equations, ...counters.map(({ rate }) => rate)],
      flows: flows?.map((flow) => (changes.has(flow) ? withChange(flow, changes.get(flow)) : flow)),
      unbalanced: new Set([
        ...unbalanced,
        ...counters.flatMap((it) => (it.flows[0] ? [] : it.index)),
      ]),
    };
  }

  private read({ text, input }: Formula): Expr {
    const [{ scope }, { strata }, model] = [this, this.model, writtenOf(this.model)];
    const isFlow = (name: string): boolean =>
      model.flows?.some((flow) => flow.name === name || flow.name === scope.baseOf(name)) ?? false;
    const whole = text.trim();
    if (isFlow(whole) && !scope.has(scope.baseOf(whole))) {
      const problem = `${quote(whole)} in ${input.label} is a flow.`;
      input.fail(`${problem} Write incidence(${whole}).`, 'unknown-name');
    }
    const namesFlows = (name: string): boolean =>
      isFlow(name) ||
      ARROW.test(name) ||
      (isWords(name) && !model.definitions.has(name) && !model.parameters.has(name));
    const expr = scope.readText(text, { what: input.label, path: input.path, namesFlows });
    const read = fold<Expr>(expr, (node, args) => {
      if (node.op === 'incidence' && !strata)
        return this.count(args[0], constant(args[0]), input).at([]);
      if (node.op === 'number') return node;
      if (node.op !== 'name') return { op: node.op, args };
      if (node.name !== 'Rt' || scope.has('Rt')) return node;
      checkRt(this.model, input);
      return symbol(RT);
    });
    return strata?.arrays.totalled(read, input, (of, rate) => this.count(of, rate, input)) ?? read;
  }

  /** The counters for the argument of an `incidence`, one for each of its groups. */
  private count(argument: Expr, rate: Field, input: Input): Field {
    const isFlows = argument.op === 'name' && argument.name.startsWith(FLOWS);
    const text = printExpression(argument);
    const isNested = (node: Expr, args: boolean[]): boolean =>
      node.op === 'name'
        ? node.name === RT || this.counters.has(node.name)
        : node.op === 'incidence' || args.includes(true);
    if (fold(argument, isNested)) {
      input.fail(
        `An incidence in ${input.label} holds Rt or another incidence. Give it a flow or a rate.`,
      );
    }
    const called = isFlows ? flowsCalled(this.model, text, input) : undefined;
    const axes = called?.axes ?? rate.axes;
    const byGroup = Array.from({ length: sizeOf(axes) }, (): Flow[] => []);
    for (const flow of called?.flows ?? []) byGroup[offsetOf(axes, flow.group ?? [])].push(flow);
    return tabulate(axes, Kind.Additive, (group) => {
      const [name, flows] = [
        `incidence(${text})${suffixOf(axes, group)}`,
        byGroup[offsetOf(axes, group)],
      ];
      if (called && flows.length === 0) return ZERO;
      const own = called ? sumAll(flows.map((flow) => flow.rate)) : rate.at(group);
      this.counters.set(name, { name, rate: own, flows, input });
      return symbol(name);
    });
  }
}

/** What a stratified model returns by default: the total of each compartment, and then every cell. */
export function everyGroup(system: System): Map<string, Formula> | undefined {
  const { strata } = system;
  if (!strata) return undefined;
  return memoize(system, 'every group', () => {
    const input = Input.options({}, []).get('series');
    const formula = (text: string, expr: Expr): [string, Formula] => [text, { text, input, expr }];
    const totals = [...strata.blocks.keys()].map((name) =>
      formula(name, total(strata.arrays.fields.get(name) as Field).at([])),
    );
    return new Map([...totals, ...system.compartments.map((name) => formula(name, symbol(name)))]);
  });
}

/** The option `series`: a list of expressions, or an object of them by name. */
export function readSeries(input: Input): Map<string, Formula> {
  if (!input.isList && !input.isRecord) {
    input.expected('a list of expressions, or an object of them by name');
  }
  const formulas = new Map<string, Formula>();
  const entries = input.isList
    ? input.items().map((it) => [it.text(), it] as const)
    : input.entries();
  for (const [name, item] of entries) {
    if (formulas.has(name))
      item.fail(`"series" lists ${quote(name)} twice. Remove one.`, 'duplicate-name');
    formulas.set(name, {
      text: typeof item.value === 'number' ? String(item.number()) : item.text(),
      input: item,
    });
  }
  if (formulas.size === 0) input.fail('"series" is empty. Name a series, or leave it out.');
  return formulas;
}
