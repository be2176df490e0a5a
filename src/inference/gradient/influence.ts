// Which of a model's names change with a variable, and whether they do so smoothly.
import { settingOf, type Event } from '../../model/events.js';
import { add, multiply, subtract } from '../../model/expression/build.js';
import { OPERATORS } from '../../model/expression/operators.js';
import { fold, symbol, ZERO, type Expr, type Operation } from '../../model/expression/tree.js';
import type { Inputs } from '../../model/scenario.js';
import { isSchedule } from '../../model/schedule.js';
import type { System } from '../../model/system.js';

/** The value of each compartment and setting that an event changes, from the state before it. */
function updatesOf({ set, moves }: Event, system: System): Map<string, Expr> {
  const { compartments, parameters, expand } = system;
  const after = new Map<string, Expr>();
  for (const [name, expr] of set)
    after.set(parameters.has(name) ? settingOf(name) : name, expand(expr));
  const valueOf = (name: string): Expr => after.get(name) ?? symbol(name);
  for (const move of moves) {
    const [from, to] = [compartments[move.from], compartments[move.to ?? -1]];
    const amount = multiply(expand(move.share), valueOf(from));
    after.set(from, subtract(valueOf(from), amount));
    if (to !== undefined) after.set(to, add(valueOf(to), amount));
  }
  return after;
}

/** A name, or an operation in a formula. Groups share their wide sums, so links between these are few. */
type Vertex = string | Expr;
type Links = Map<Vertex, Vertex[]>;

const isStep = (expr: Expr): boolean => 'args' in expr && !OPERATORS[expr.op].derivative;

/** The arguments that decide where an operation jumps or bends. */
function switchingArgs({ op, args }: Operation): readonly Expr[] {
  // x == x asks only whether an event has set x yet. Any other step answers for its own arguments.
  if (op === '==' && args[0] === args[1]) return [];
  if (op === 'if') return isStep(args[0]) ? [] : [args[0]];
  return OPERATORS[op].switch || !OPERATORS[op].derivative ? args : [];
}

const vertexOf = (expr: Expr): Vertex => (expr.op === 'name' ? expr.name : expr);

/** Some vertices, and all that they lead to. */
function closure(vertices: readonly Vertex[], links: Links): Set<Vertex> {
  const found = new Set(vertices);
  for (const vertex of found) for (const next of links.get(vertex) ?? []) found.add(next);
  return found;
}

/** The names through which a variable acts on the outputs, and how many operations it passes. */
export interface Paths {
  readonly names: ReadonlySet<string>;
  readonly operations: number;
}

/** A model's formulas, expanded, with the paths along which one name acts on another. */
export class Influence {
  readonly equations: readonly Expr[];
  /** 0 for a compartment whose start the call gives. */
  readonly initial: readonly Expr[];
  /** The parameters that follow others, each after those that it uses. */
  readonly derived = new Map<string, Expr>();
  /** For each event. */
  readonly updates: readonly ReadonlyMap<string, Expr>[];
  private readonly uses: Links = new Map();
  private readonly users: Links = new Map();
  /** What places a switch or an event, and what acts on the outputs. */
  private readonly decisive = new Set<Vertex>();
  private readonly relevant: ReadonlySet<Vertex>;
  private readonly visited = new Map<Expr, Vertex>();

  constructor(system: System, inputs: Inputs, outputs: readonly Expr[]) {
    const { compartments, parameters, events, expand } = system;
    this.equations = system.equations.map(expand);
    this.initial = system.initial.map((it, i) => (inputs.initial.has(compartments[i]) ? ZERO : it));
    for (const [name, own] of parameters)
      if (!inputs.parameters.has(name) && !isSchedule(own)) this.derived.set(name, own);
    this.updates = events.map((event) => updatesOf(event, system));

    compartments.forEach((name, i) => {
      for (const expr of [this.equations[i], this.initial[i]]) this.link(name, this.add(expr));
    });
    for (const formulas of [this.derived, ...this.updates])
      for (const [name, expr] of formulas) this.link(name, this.add(expr));
    for (const { when = ZERO, at, every = ZERO, after = ZERO } of events)
      for (const expr of [expand(when), ...at, every, after]) this.decisive.add(this.add(expr));
    this.relevant = closure(
      outputs.map((expr) => this.add(expr)),
      this.uses,
    );
  }

  /** The paths from some names to the outputs; none if they move a switch or an event. */
  pathsOf(names: readonly string[]): Paths | undefined {
    const moved = [...closure(names, this.users)];
    if (moved.some((vertex) => this.decisive.has(vertex))) return undefined;
    const relevant = moved.filter((vertex) => this.relevant.has(vertex));
    const onTheWay = new Set(relevant.filter((vertex) => typeof vertex === 'string'));
    return { names: onTheWay, operations: relevant.length - onTheWay.size };
  }

  private add(expr: Expr): Vertex {
    const visit = (node: Expr, args: Vertex[]): Vertex => {
      for (const arg of args) this.link(node, arg);
      if ('args' in node) for (const arg of switchingArgs(node)) this.decisive.add(vertexOf(arg));
      return vertexOf(node);
    };
    return fold(expr, visit, this.visited);
  }

  private link(user: Vertex, used: Vertex): void {
    if (!this.uses.get(user)?.push(used)) this.uses.set(user, [used]);
    if (!this.users.get(used)?.push(user)) this.users.set(used, [user]);
  }
}
