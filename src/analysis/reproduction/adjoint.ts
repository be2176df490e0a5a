// The slopes of R0 in all parameters at once. With F u = R0 V u and wᵀF = R0 wᵀV, a change dF, dV moves
// R0 by the share wᵀ(dF − R0 dV) u / wᵀF u. That is the gradient of one number, which a tape gives.
import { add } from '../../model/expression/build.js';
import { substitute, symbol, type Expr } from '../../model/expression/tree.js';
import type { Inputs } from '../../model/scenario.js';
import { isSchedule } from '../../model/schedule.js';
import { memoize } from '../../model/system.js';
import { dot, pseudoRandom, spread, zeros, type Vector } from '../algebra/matrix.js';
import { transposeTimes } from '../algebra/sparse.js';
import { along, type Dynamics } from '../dynamics/dynamics.js';
import { lineariseProblem, type Linearised } from '../dynamics/newton.js';
import { Tape } from '../dynamics/tape.js';
import type { DiseaseFree } from './disease-free.js';
import { slopesInInitial } from './susceptibles.js';

/** By name. What is missing is 0. */
export type Slopes = Map<string, number>;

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

  constructor(
    private readonly dynamics: Dynamics,
    private readonly inputs: Inputs,
    private readonly diseaseFree: DiseaseFree,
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
    this.linearised = lineariseProblem(dynamics, diseaseFree.problem, diseaseFree.state);
  }

  /** For vectors by compartment with wᵀF u = 1, at a trace of infection of the size `perturbation`. */
  response(u: Vector, w: Vector, r0: number, perturbation: number): Response {
    const { state } = this.diseaseFree;
    const { infected, compartments } = this.dynamics.system;
    // V u is F u less the derivative of the rates.
    const weights = zeros(state.length).concat(
      w.map((weight) => r0 * weight),
      infected.map((i) => (1 - r0) * w[i]),
    );
    const x = state.map((value, i) => value + perturbation * u[i]);
    const slopes = this.gradient(x, u, weights);
    // An empty compartment cannot change both ways, and its slope may be infinite.
    const inState = compartments.map((name, i) => (state[i] && slopes.get(name)) || 0);
    return { direct: this.throughDefinitions(slopes), indirect: this.throughState(inState) };
  }

  /** The slopes of the conserved totals' rates, in units of their turnover. They are 0 if the totals hold. */
  imbalance(): Slopes {
    const { state, problem } = this.diseaseFree;
    if (problem.laws.length === 0) return new Map();
    const terms = problem.laws.map((law) => law.terms);
    const mixture = terms.map((_, k) => 1 + pseudoRandom(k, 0));
    const weights = transposeTimes(terms, mixture, state.length);
    const { gross } = this.dynamics.rates(state);
    const turnover = dot(weights.map(Math.abs), gross) || this.dynamics.scale;
    const scaled = weights.map((weight) => weight / turnover);
    return this.throughDefinitions(this.gradient(state, zeros(state.length), scaled));
  }

  /**
   * The slopes of g · x for the disease-free state x, which has f = 0 and W x = W start. With
   * Jᵀλ + Wᵀμ = g, they are those of μᵀW start − λᵀf − μᵀW J z, where J z = start − x. The last term is
   * for weights W that depend on the parameters, and follows from W J = 0.
   */
  private throughState(g: Vector): Slopes {
    if (g.every((slope) => slope === 0)) return new Map();
    const { state, start, problem } = this.diseaseFree;
    const [{ free, laws }, { equations, rows, lu }] = [problem, this.linearised];
    const inFree = free.map((i) => g[i]);
    const lambda = lu.solveTransposed(inFree).map((weight) => -weight);
    const weights = spread(lambda, equations, state.length);
    if (laws.length === 0)
      return this.throughDefinitions(this.gradient(state, zeros(g.length), weights));
    const moved = transposeTimes(rows.slice(0, equations.length), lambda, free.length);
    const inStart = spread(
      moved.map((change, k) => inFree[k] + change),
      free,
      state.length,
    );
    const z = lu.solve(equations.map((i) => start[i] - state[i]).concat(zeros(laws.length)));
    const all = weights.concat(inStart.map((weight) => -weight));
    const slopes = this.gradient(state, spread(z, free, state.length), all);
    return this.throughDefinitions(slopes, slopesInInitial(this.dynamics, inStart));
  }

  private gradient(x: Vector, direction: Vector, weights: Vector): Slopes {
    const [{ scenario, time }, input] = [this.dynamics, x.concat(direction)];
    const valueOf = (name: string): number => {
      const place = this.places.get(name);
      return place === undefined ? (scenario.values.get(name) ?? time) : input[place];
    };
    return this.rates.gradient(valueOf, weights);
  }

  /** Adds to each parameter's own slope what it does through others, and through the initial values. */
  private throughDefinitions(slopes: Slopes, inInitial: Vector = []): Slopes {
    const { derived, inputs } = this;
    const { system, values } = this.dynamics.scenario;
    const weights = [...derived.keys()]
      .map((name) => slopes.get(name) ?? 0)
      .concat(
        inInitial.map((slope, i) => (inputs.initial.has(system.compartments[i]) ? 0 : slope)),
      );
    if (weights.every((weight) => weight === 0)) return slopes;
    const valueOf = (name: string): number =>
      derived.has(name) ? 0 : (values.get(name) as number);
    this.constants.gradient(valueOf, weights).forEach((slope, name) => {
      slopes.set(name, slope + (derived.has(name) ? 0 : (slopes.get(name) ?? 0)));
    });
    return slopes;
  }
}
