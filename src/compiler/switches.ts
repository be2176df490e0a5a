// Freezes the switches that depend on the state, as assembly/switches/switches.ts describes.
import { negate } from '../model/expression/build.js';
import { roundingErrors } from '../model/expression/differentiate.js';
import { OPERATORS, type Switch } from '../model/expression/operators.js';
import { apply, fold, symbol, ZERO, type Expr, type Operation } from '../model/expression/tree.js';
import type { Scenario } from '../model/scenario.js';
import { Trait } from '../wasm/bindings.js';
import { Graph, type Layout, type Node } from './graph.js';
import { compileRoutine, type Program } from './program.js';
import { cached, Equations, plainEquations } from './routines.js';

export interface Frozen {
  readonly equations: Equations;
  /** The Trait flags of each switch. */
  readonly traits: readonly number[];
  /** Gives the positions, and from the next whole pair on their scales. There is none without switches. */
  readonly program?: Program;
}

interface Part {
  readonly expr: Expr;
  readonly hasState: boolean;
  /** Whether it can change during a step in which no switch does. */
  readonly moves: boolean;
}

const hasCurve = (node: Expr, args: boolean[]): boolean =>
  args.includes(true) || ('args' in node && OPERATORS[node.op].entire === true);

class Freezer {
  readonly positions: Expr[] = [];
  readonly traits: number[] = [];
  /** Whether the expressions in hand are rates, whose jumps can hold the state. */
  inRates = true;
  private readonly graph: Graph;
  private readonly numbers = new Map<Node, number>();
  private readonly wholeNumbers = new Map<Node, number>();
  private readonly done = new Map<Expr, Part>();
  private readonly curves = new Map<Expr, boolean>();

  constructor(private readonly layout: Layout) {
    this.graph = new Graph(layout);
  }

  freeze(expr: Expr): Part {
    return fold<Part>(expr, (node, args) => this.visit(node, args), this.done);
  }

  /** A number that serves as a condition is a comparison with 0. */
  condition(part: Part): Part {
    return part.hasState && part.moves
      ? this.operate(apply('!=', part.expr, ZERO), [part, this.freeze(ZERO)])
      : part;
  }

  private visit(node: Expr, args: Part[]): Part {
    if (node.op === 'number') return { expr: node, hasState: false, moves: false };
    if (node.op === 'name') {
      const hasState = this.layout.variables.has(node.name);
      return {
        expr: node,
        hasState,
        moves: hasState || node.name === 't' || this.layout.scheduled.has(node.name),
      };
    }
    const { conditions = 0 } = OPERATORS[node.op];
    return this.operate(
      node,
      args.map((arg, i) => (i < conditions ? this.condition(arg) : arg)),
    );
  }

  private operate(node: Operation, parts: readonly Part[]): Part {
    const { switch: change, derivative, conditions = 0 } = OPERATORS[node.op];
    const args = parts.map(({ expr }) => expr);
    const hasState = parts.some((part) => part.hasState);
    const argsMove = parts.some((part, i) => i >= conditions && part.moves);
    let expr: Expr = args.every((arg, i) => arg === node.args[i]) ? node : { op: node.op, args };
    if (change && hasState && argsMove) {
      const mode = this.modeOf(change, args);
      expr = apply('if', apply('==', mode, mode), change.frozen(mode, ...args), expr);
    }
    return { expr, hasState, moves: argsMove && derivative !== undefined };
  }

  /** `a < b`, `b >= a` and `min(a, b)` share one switch. */
  private modeOf(change: Switch, args: readonly Expr[]): Expr {
    const numbers = change.whole ? this.wholeNumbers : this.numbers;
    const position = change.position(...args);
    const node = this.graph.add(position);
    const opposite = change.whole ? position : change.position(...args.toReversed());
    const turned = numbers.has(node) ? undefined : numbers.get(this.graph.add(opposite));
    if (turned === undefined && !numbers.has(node)) {
      numbers.set(node, this.positions.push(position) - 1);
      const isWavy = fold(position, hasCurve, this.curves);
      this.traits.push((change.whole ? Trait.Whole : 0) | (isWavy ? Trait.Wavy : 0));
    }
    const k = turned ?? (numbers.get(node) as number);
    if (this.inRates && !change.continuous) this.traits[k] |= Trait.Jumps;
    return turned === undefined ? symbol(`mode ${k}`) : negate(symbol(`mode ${k}`));
  }
}

/** A model's equations and conditions, with a mode for each switch on the state. */
export function frozenEquations(scenario: Scenario): Frozen {
  const plain = plainEquations(scenario);
  if (scenario.system.isArithmetic) return { equations: plain, traits: [] };
  return cached(scenario, 'switches', (given) => {
    const freezer = new Freezer(given);
    const derivatives = plain.derivatives.map((expr) => freezer.freeze(expr).expr);
    freezer.inRates = false;
    const conditions = plain.conditions.map((expr) => freezer.condition(freezer.freeze(expr)).expr);
    const { positions, traits } = freezer;
    if (positions.length === 0) return { equations: plain, traits };
    const discrete = new Map(given.discrete);
    positions.forEach((_, k) => discrete.set(`mode ${k}`, discrete.size));
    const layout = { ...given, discrete };
    const scales = roundingErrors(positions, (name) =>
      given.variables.has(name) || name === 't' ? apply('abs', symbol(name)) : ZERO,
    );
    const padding = positions.length % 2 === 0 ? [] : [ZERO];
    return {
      equations: new Equations(layout, derivatives, conditions, positions),
      traits,
      program: compileRoutine([...positions, ...padding, ...scales], layout),
    };
  });
}
