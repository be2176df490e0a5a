// Expressions of a run's state, which may count the passages along a flow: `rho * incidence(onset)`.
import { EpifracError } from '../errors.js';
import { add } from '../model/expression/build.js';
import { namesIn, substitute, symbol, ZERO, type Expr } from '../model/expression/tree.js';
import { Input } from '../model/input.js';
import type { Scenario } from '../model/scenario.js';
import { Scope } from '../model/scope.js';
import type { Flow, System } from '../model/system.js';
import { brief, list, quote, suggest } from '../model/wording.js';
import { observe } from '../wasm/observe.js';

/** An extra compartment C with D^α C = rate and C = 0 at the start. */
interface Counter {
  readonly name: string;
  readonly rate: Expr;
  /** The compartment whose order it has; none if it needs all orders to be the same. */
  readonly follows?: number;
}

/** An expression's text, with the option that it came from. */
export interface Formula {
  readonly text: string;
  readonly input: Input;
}

const CALL = /(?<![\p{L}\p{N}_])incidence\s*\(/u;
const ARROW = /->|→/;
const WORD = /^[\p{L}_][\p{L}\p{N}_ ]*$/u;

/** The position of the bracket that closes the one before `start`; −1 if there is none. */
export function closingBracket(text: string, start: number): number {
  for (let i = start, depth = 1; i < text.length; i++) {
    if (text[i] === '(') depth++;
    else if (text[i] === ')' && --depth === 0) return i;
  }
  return -1;
}

/** The error for an expression, named by `what`, that has no finite value at some time. */
export function notFinite(what: string, value: number, time: number): EpifracError {
  const remedy = 'Look for a division by 0, or the log or root of a negative number.';
  return new EpifracError('not-finite', `${what} is ${value} at t = ${brief(time)}. ${remedy}`, {
    time,
  });
}

/** Reads an expression that is a part of an option's text. */
function readPart(scope: Scope, { text, input }: Formula): Expr {
  try {
    return scope.read(Input.options({ text }, ['text']).get('text'), input.label);
  } catch (error) {
    if (!(error instanceof EpifracError)) throw error;
    throw new EpifracError(error.code, error.message, { path: input.path });
  }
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

/** The argument of `incidence`: a flow's name, `S -> I`, or any rate. */
function readCounter(system: System, formula: Formula): Counter {
  const { text, input } = formula;
  const name = `incidence(${text})`;
  const named = system.flows?.filter((flow) => flow.name === text) ?? [];
  const flows = named.length === 0 && ARROW.test(text) ? flowsBetween(system, formula) : named;
  if (flows.length > 0) {
    const [{ from, to, change }] = flows;
    const rate = flows.map((flow) => flow.rate).reduce(add);
    return { name, rate, follows: to ?? from ?? [...change.keys()][0] };
  }
  if (WORD.test(text) && !system.definitions.has(text) && !system.parameters.has(text)) {
    const names = system.flows?.flatMap((flow) => flow.name ?? []) ?? [];
    const hint = names.length > 0 ? `${suggest(text, names, 'The named flows')} ` : '';
    const remedy = 'You can also write incidence(S -> I), or a rate: incidence(beta * S * I).';
    input.fail(`Unknown flow ${quote(text)} in ${input.label}. ${hint}${remedy}`, 'unknown-name');
  }
  return { name, rate: readPart(Scope.of(system), formula) };
}

/** Reads expressions about a model, and computes them from its runs. */
export class Observer {
  /** The model, with a counter after its compartments for each incidence. */
  readonly system: System;
  /** Whether each expression uses an incidence. */
  readonly counts: readonly boolean[];
  private readonly exprs: readonly Expr[];
  private readonly counters: Counter[] = [];
  private readonly key: string;

  constructor(
    private readonly model: System,
    formulas: readonly Formula[],
    orders: readonly number[],
  ) {
    this.exprs = formulas.map((formula) => this.read(formula, orders));
    this.key = JSON.stringify(['observe', ...formulas.map(({ text }) => text)]);
    const { counters } = this;
    const names = counters.map(({ name }) => name);
    this.counts = this.exprs.map((expr) => namesIn(expr).some(({ name }) => names.includes(name)));
    const counting = {
      ...model,
      compartments: [...model.compartments, ...names],
      initial: [...model.initial, ...counters.map(() => ZERO)],
      equations: [...model.equations, ...counters.map(({ rate }) => rate)],
    };
    this.system = counters.length > 0 ? counting : model;
  }

  /** The orders of `system`, given those of the model. */
  extend(orders: readonly number[]): number[] {
    return [...orders, ...this.counters.map(({ follows = 0 }) => orders[follows])];
  }

  /** Each expression at each time, with every incidence counted since the start of the run. */
  totals(scenario: Scenario, times: Float64Array, series: readonly Float64Array[]): Float64Array[] {
    return observe(scenario, this.key, this.exprs, times, series);
  }

  /** The same, with every incidence counted since the time before. */
  increments(
    scenario: Scenario,
    times: Float64Array,
    series: readonly Float64Array[],
  ): Float64Array[] {
    const stepwise = series.map((values, i) =>
      i < this.model.compartments.length ? values : values.map((x, k) => x - (values[k - 1] ?? 0)),
    );
    return this.totals(scenario, times, stepwise);
  }

  /** The parser knows no `incidence`, so each call gives way to a name while it reads. */
  private read({ text, input }: Formula, orders: readonly number[]): Expr {
    const { compartments, parameters, definitions } = this.model;
    const names = [...compartments, ...parameters.keys(), ...definitions.keys()];
    const calls = new Map<string, Expr>();
    const whole = text.trim();
    if (!names.includes(whole) && this.model.flows?.some(({ name }) => name === whole)) {
      input.fail(
        `${quote(whole)} in ${input.label} is a flow. Write incidence(${whole}).`,
        'unknown-name',
      );
    }
    let plain = '';
    for (let call = CALL.exec(text); call; call = CALL.exec(text)) {
      const start = call.index + call[0].length;
      const end = closingBracket(text, start);
      if (end < 0) input.fail(`"incidence(" is not closed in ${input.label}. Add ")".`, 'syntax');
      const counter = readCounter(this.model, { text: text.slice(start, end).trim(), input });
      if (counter.follows === undefined && orders.some((order) => order !== orders[0])) {
        const problem = `The orders differ, so ${counter.name} has none.`;
        input.fail(`${problem} Name a flow, or use one order for all.`, 'unsupported');
      }
      if (!this.counters.some(({ name }) => name === counter.name)) this.counters.push(counter);
      let alias = `incidence${calls.size}`;
      while (names.includes(alias)) alias += '_';
      calls.set(alias, symbol(counter.name));
      plain += `${text.slice(0, call.index)} ${alias} `;
      text = text.slice(end + 1);
    }
    const expr = readPart(new Scope([...names, ...calls.keys()]), { text: plain + text, input });
    return substitute(expr, (name) => calls.get(name));
  }
}
