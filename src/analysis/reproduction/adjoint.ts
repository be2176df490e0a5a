// Slopes at a state of rest, in all parameters at once. Each is the gradient of one number, which a tape gives.
import { add } from '../../model/expression/build.js';
import { OPERATORS } from '../../model/expression/operators.js';
import { substitute, symbol, type Expr } from '../../model/expression/tree.js';
import type { Inputs } from '../../model/scenario.js';
import { isSchedule } from '../../model/schedule.js';
import { memoize } from '../../model/system.js';
import { dot, pseudoRandom, spread, zeros, type Vector } from '../algebra/matrix.js';
import { transposeTimes } from '../algebra/sparse.js';
import { along, type Dynamics } from '../dynamics/dynamics.js';
import { lineariseProblem, type Linearised } from '../dynamics/newton.js';
import { Tape, type Gradient, type Slopes } from '../dynamics/tape.js';
import type { DiseaseFree } from './disease-free.js';
import { effectOf, type Changes } from './scalings.js';
import { slopesInInitial } from './susceptibles.js';

/** A change in a total's rate below this share of its turnover is rounding error. */
const BALANCED = 1e-13;
/** A kink is this close, as a share of each value, and changes a slope by more than `KINKED`. */
const NUDGE = 1e-11;
const KINKED = 1e-6;

type ValueOf = (name: string) => number;

/** A state of rest, with the equations that it solves and the state that gave it its totals. */
export type Rest = Pick<DiseaseFree, 'state' | 'start' | 'problem'>;

/** The slopes of log R0 in the parameters. */
export interface Response {
  /** With the disease-free state held. */
  readonly direct: Slopes;
  /** What the change of that state adds. */
  readonly indirect: Slopes;
}

export class Adjoint {
  /** The rates, their derivatives along a direction, and those of the new infections. */
  private readonly rates: Tape;
  /** The place of each compartment, and then of each component of the direction. */
  private readonly places: ReadonlyMap<string, number>;
  /** The parameters that follow their definitions, and then the initial values. */
  private readonly constants: Tape;
  private readonly derived = new Map<string, Expr>();
  private readonly linearised: Linearised;
  private atRest?: Gradient;
  private ofConstants?: Gradient;

  constructor(
    private readonly dynamics: Dynamics,
    private readonly inputs: Inputs,
    private readonly rest: Rest,
  ) {
    const { system, structure } = dynamics;
    const { equations, newInfections = [] } = structure;
    ({ rates: this.rates, places: this.places } = memoize(system, 'tape of slopes', () => {
      const { outputs, further } = along(
        [...equations, ...newInfections],
        system.compartments,
        'd',
      );
      const places = new Map([...system.compartments, ...further].map((name, i) => [name, i]));
      return { rates: new Tape([...equations, ...outputs], system), places };
    }));
    // A derived parameter is its definition plus a name for a change of its own, whose value is 0.
    const done = new Map<Expr, Expr>();
    const follow = (expr: Expr): Expr => substitute(expr, (name) => this.derived.get(name), done);
    for (const [name, own] of system.parameters) {
      if (inputs.parameters.has(name) || isSchedule(own) || own.op === 'number') continue;
      this.derived.set(name, add(follow(own), symbol(name)));
    }
    this.constants = new Tape([...this.derived.values(), ...system.initial.map(follow)], system);
    this.linearised = lineariseProblem(dynamics, rest.problem, rest.state);
  }

  /**
   * With F u = R0 V u and wᵀF = R0 wᵀV, a change dF, dV moves R0 by the share wᵀ(dF − R0 dV) u / wᵀF u.
   * This is for vectors by compartment with wᵀF u = 1, at a trace of infection of the size `perturbation`.
   */
  response(u: Vector, w: Vector, r0: number, perturbation: number): Response {
    const { state } = this.rest;
    const { infected, compartments } = this.dynamics.system;
    // V u is F u less the derivative of the rates.
    const weights = zeros(state.length).concat(
      w.map((weight) => r0 * weight),
      infected.map((i) => (1 - r0) * w[i]),
    );
    const x = state.map((value, i) => value + perturbation * u[i]);
    const slopes = this.gradientAt(x, u)(weights);
    // An empty compartment cannot change both ways, and its slope may be infinite.
    const inState = compartments.map((name, i) => (state[i] && slopes.get(name)) || 0);
    return { direct: this.throughDefinitions(slopes), indirect: this.throughState(inState) };
  }

  /** The terms w_i Σ v_k w_j ∂²f_k/∂x_i∂x_j at `x`, by compartment. */
  curvature(x: Vector, v: Vector, w: Vector): number[] {
    const slopes = this.gradientAt(x, w)(zeros(x.length).concat(v));
    return this.dynamics.system.compartments.map(
      (name, i) => w[i] && w[i] * (slopes.get(name) ?? 0),
    );
  }

  /** A test of whether a change of parameters makes the conserved totals drift. */
  imbalance(): (changes: Changes) => boolean {
    const { state, problem } = this.rest;
    if (problem.laws.length === 0) return () => false;
    const terms = problem.laws.map((law) => law.terms);
    const mixture = terms.map((_, k) => 1 + pseudoRandom(k, 0));
    const weights = transposeTimes(terms, mixture, state.length);
    const { gross } = this.dynamics.rates(state);
    const turnover = dot(weights.map(Math.abs), gross) || this.dynamics.scale;
    const scaled = weights.map((weight) => weight / turnover);
    const slopes = this.throughDefinitions(this.gradientAtRest(scaled));
    return (changes) => Math.abs(effectOf(changes, slopes)) > BALANCED;
  }

  /** A test of whether the rates have two slopes in a change, as min(1, u) has at u = 1. */
  kinks(): (changes: Changes) => boolean {
    const { state } = this.rest;
    const bends = ({ nodes }: Tape): boolean =>
      nodes.some((node) => 'args' in node && OPERATORS[node.op].switch);
    if (!bends(this.rates) && !bends(this.constants)) return () => false;
    const { gross } = this.dynamics.rates(state);
    const weights = gross.map((size, i) => size && (1 + pseudoRandom(i, 0)) / size);
    const sides = [NUDGE, -NUDGE].map((nudge) => {
      const nudged = (valueOf: ValueOf): ValueOf => {
        let count = 0;
        return (name) => {
          const value = valueOf(name);
          // A matrix stands in the place of a number.
          return typeof value === 'number' && name !== 't'
            ? value * (1 + nudge * (1 + pseudoRandom(count++, 1)))
            : value;
        };
      };
      const slopes = this.rates.gradientAt(nudged(this.valuesAt(state, zeros(state.length))))(
        weights,
      );
      return this.throughDefinitions(slopes, [], this.constants.gradientAt(nudged(this.constant)));
    });
    return (changes) =>
      !(Math.abs(effectOf(changes, sides[0]) - effectOf(changes, sides[1])) <= KINKED);
  }

  /**
   * The slopes of g · x for the state of rest x, which has f = 0 and W x = W start. With
   * Jᵀλ + Wᵀμ = g, they are those of μᵀW start − λᵀf − μᵀW J z, where J z = start − x. The last term is
   * for weights W that depend on the parameters, and follows from W J = 0.
   */
  throughState(g: Vector): Slopes {
    if (g.every((slope) => slope === 0)) return new Map();
    const { state, problem } = this.rest;
    const [{ free, laws }, { equations, rows, lu }] = [problem, this.linearised];
    const inFree = free.map((i) => g[i]);
    const lambda = lu.solveTransposed(inFree).map((weight) => -weight);
    const weights = spread(lambda, equations, state.length);
    if (laws.length === 0) return this.throughDefinitions(this.gradientAtRest(weights));
    const moved = transposeTimes(rows.slice(0, equations.length), lambda, free.length);
    const inStart = spread(
      moved.map((change, k) => inFree[k] + change),
      free,
      state.length,
    );
    const slopes = this.gradientAtRest(weights.concat(inStart.map((weight) => -weight)));
    return this.throughDefinitions(slopes, slopesInInitial(this.dynamics, inStart));
  }

  /** The direction is z, and matters only where there are totals. */
  private gradientAtRest(weights: Vector): Slopes {
    if (!this.atRest) {
      const { state, start, problem } = this.rest;
      const { equations, lu } = this.linearised;
      const z = lu.solve(
        equations.map((i) => start[i] - state[i]).concat(zeros(problem.laws.length)),
      );
      this.atRest = this.gradientAt(state, spread(z, problem.free, state.length));
    }
    return this.atRest(weights);
  }

  private gradientAt(x: Vector, direction: Vector): Gradient {
    return this.rates.gradientAt(this.valuesAt(x, direction));
  }

  private valuesAt(x: Vector, direction: Vector): ValueOf {
    const [{ scenario, time }, input] = [this.dynamics, x.concat(direction)];
    return (name) => {
      const place = this.places.get(name);
      return place === undefined ? (scenario.values.get(name) ?? time) : input[place];
    };
  }

  private readonly constant: ValueOf = (name) =>
    this.derived.has(name) ? 0 : (this.dynamics.scenario.values.get(name) as number);

  /** Adds to each parameter's own slope what it does through others, and through the initial values. */
  private throughDefinitions(slopes: Slopes, inInitial: Vector = [], given?: Gradient): Slopes {
    const { derived, inputs } = this;
    const { system } = this.dynamics;
    const weights = [...derived.keys()]
      .map((name) => slopes.get(name) ?? 0)
      .concat(
        inInitial.map((slope, i) => (inputs.initial.has(system.compartments[i]) ? 0 : slope)),
      );
    if (weights.every((weight) => weight === 0)) return slopes;
    const gradient = given ?? (this.ofConstants ??= this.constants.gradientAt(this.constant));
    gradient(weights).forEach((slope, name) => {
      slopes.set(name, slope + (derived.has(name) ? 0 : (slopes.get(name) ?? 0)));
    });
    return slopes;
  }
}
