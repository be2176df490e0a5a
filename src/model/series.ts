// Expressions of a run, which may count the passages along a flow: `rho * incidence(onset)`, or use Rt.
import { EpifracError } from '../errors.js';
import { checkLimit, LIMITS } from '../limits.js';
import { add } from './expression/build.js';
import { FLOWS } from './expression/parse.js';
import { printExpression } from './expression/print.js';
import { fold, namesIn, symbol, ZERO, type Expr } from './expression/tree.js';
import { markingAdvice, newInfectionsOf } from './infections.js';
import type { Input } from './input.js';
import { Scope } from './scope.js';
import { variantOf, type Flow, type System } from './system.js';
import { brief, list, quote, suggest } from './wording.js';

/** An expression's text, with the option that it came from. */
export interface Formula {
  readonly text: string;
  readonly input: Input;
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

const ARROW = /->|→/;
const isWords = (text: string): boolean => /^[\p{L}_][\p{L}\p{N}_ ]*$/u.test(text);

/** The error for an expression, named by `what`, that has no finite value at some time. */
export function notFinite(what: string, value: number, time: number): EpifracError {
  const remedy = 'Look for a division by 0, or the log or root of a negative number.';
  return new EpifracError('not-finite', `${what} is ${value} at t = ${brief(time)}. ${remedy}`, {
    time,
  });
}

function flowsBetween({ compartments, flows = [] }: System, { text, input }: Formula): Flow[] {
  const ends = text.split(ARROW).map((end) => end.trim());
  const [from, to] = ends.map((end) =>
    end === '' ? undefined : input.indexIn(compartments, 'compartment', end),
  );
  const found = flows.filter((flow) => flow.from === from && flow.to === to);
  if (ends.length === 2 && found.length > 0 && (from ?? to) !== undefined) return found;
  const known = flows.length > 0 ? `The flows are ${list(flows.map(({ label }) => label))}.` : '';
  const remedy = known || 'The model has equations, so give the rate: incidence(beta * S * I).';
  return input.fail(
    `There is no flow ${quote(text)} for ${input.label}. ${remedy}`,
    'unknown-name',
  );
}

/** The flows that a name or `S -> I` stands for. */
function flowsCalled(system: System, formula: Formula): Flow[] {
  const { text, input } = formula;
  const named = system.flows?.filter((flow) => flow.name === text) ?? [];
  if (named.length > 0) return named;
  if (ARROW.test(text)) return flowsBetween(system, formula);
  const names = system.flows?.flatMap((flow) => flow.name ?? []) ?? [];
  const hint = names.length > 0 ? `${suggest(text, names, 'The named flows')} ` : '';
  const remedy = 'You can also write incidence(S -> I), or a rate: incidence(beta * S * I).';
  return input.fail(
    `Unknown flow ${quote(text)} in ${input.label}. ${hint}${remedy}`,
    'unknown-name',
  );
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
    this.exprs = formulas.map((formula) => this.read(formula));
    this.key = JSON.stringify(formulas.map(({ text }) => text));
    this.counts = this.exprs.map((expr) =>
      namesIn(expr).some(({ name }) => this.counters.has(name)),
    );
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
    const counted = (flow: Flow): [number, number][] =>
      counters.flatMap((it) => (it.flows.includes(flow) ? [[it.index, 1]] : []));
    return {
      counters: counters.length,
      compartments: [...compartments, ...this.counters.keys()],
      initial: [...initial, ...counters.map(() => ZERO)],
      equations: [...equations, ...counters.map(({ rate }) => rate)],
      flows: flows?.map((flow) => ({
        ...flow,
        change: new Map([...flow.change, ...counted(flow)]),
      })),
      unbalanced: new Set([
        ...unbalanced,
        ...counters.flatMap((it) => (it.flows[0] ? [] : it.index)),
      ]),
    };
  }

  private read({ text, input }: Formula): Expr {
    const { model, scope } = this;
    const isFlow = (name: string): boolean =>
      model.flows?.some((flow) => flow.name === name) ?? false;
    const whole = text.trim();
    if (isFlow(whole) && !scope.has(whole)) {
      const problem = `${quote(whole)} in ${input.label} is a flow.`;
      input.fail(`${problem} Write incidence(${whole}).`, 'unknown-name');
    }
    const namesFlows = (name: string): boolean =>
      isFlow(name) ||
      ARROW.test(name) ||
      (isWords(name) && !model.definitions.has(name) && !model.parameters.has(name));
    const expr = scope.readText(text, { what: input.label, path: input.path, namesFlows });
    return fold<Expr>(expr, (node, args) => {
      if (node.op === 'incidence') return symbol(this.count(args[0], input));
      if (node.op === 'number') return node;
      if (node.op !== 'name') return { op: node.op, args };
      if (node.name !== 'Rt' || scope.has('Rt')) return node;
      checkRt(model, input);
      return symbol(RT);
    });
  }

  /** The name of the counter for the argument of an `incidence`. */
  private count(argument: Expr, input: Input): string {
    const isFlows = argument.op === 'name' && argument.name.startsWith(FLOWS);
    const text = isFlows ? argument.name.slice(FLOWS.length) : printExpression(argument);
    if (namesIn(argument).some(({ name }) => name === RT || this.counters.has(name))) {
      input.fail(
        `An incidence in ${input.label} holds Rt or another incidence. Give it a flow or a rate.`,
      );
    }
    const flows = isFlows ? flowsCalled(this.model, { text, input }) : [];
    const rate = isFlows ? flows.map((flow) => flow.rate).reduce(add) : argument;
    const name = `incidence(${text})`;
    this.counters.set(name, { name, rate, flows, input });
    return name;
  }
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
