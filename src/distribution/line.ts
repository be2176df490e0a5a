// The line along which a model with one free variable moves.
import { EpifracError } from '../errors.js';
import { evaluatorAt } from '../model/evaluator.js';
import { add, multiply } from '../model/expression/build.js';
import { literal, ZERO, type Expr } from '../model/expression/tree.js';
import type { Scenario } from '../model/scenario.js';
import type { Timeline } from '../simulate/times.js';
import { wienerProcesses } from './noise.js';
import { vanishes } from './rates.js';

/** Irregular shares of a range, at which a model is examined. */
const PROBES = [0.07, 0.31, 0.58, 0.93];

const largest = (vector: readonly number[]): number =>
  vector.reduce((most, x) => Math.max(most, Math.abs(x)), 0);

function tooManyVariables(cause: string, remedy: string): EpifracError {
  const need = 'The method "fokker-planck" needs a model with one free variable, such as SIS';
  return new EpifracError('unsupported', `${need}, but ${cause}. ${remedy}`);
}

/** The states are initial + direction · y. */
export class Line {
  /** Its entry of the largest size is 1, at `axis`. */
  readonly direction: readonly number[];
  readonly axis: number;
  /** The nearest y on each side at which a compartment is 0. Either may be infinite. */
  readonly zeros: readonly [number, number];
  /** The variance of y in a unit of time. */
  readonly variance: Expr;
  private readonly times: number[];

  constructor(
    private readonly scenario: Scenario,
    { from, until }: Timeline,
  ) {
    const { system, initial } = scenario;
    const [written] = system.unbalanced;
    if (system.flows && written !== undefined) {
      const cause = `${system.compartments[written]} has an equation beside the flows`;
      throw tooManyVariables(cause, 'Use "ensemble" with the method "sde".');
    }
    const processes = wienerProcesses(system);
    this.times = PROBES.map((share) => from + share * (until - from));
    const offStart = initial.map((x, j) => x + (x || 1) * PROBES[j % PROBES.length]);
    const moves = [...this.movesAt(initial), ...this.movesAt(offStart)];
    const move =
      moves.find((vector) => largest(vector) > 0) ?? [...initial].map((_, j) => Number(j === 0));
    const axis = (this.axis = move.map(Math.abs).indexOf(largest(move)));
    this.direction = move.map((x) => Number((x / move[axis]).toPrecision(13)));
    const crossings = (side: number): number[] =>
      this.direction.flatMap((v, j) => {
        const y = -initial[j] / v;
        return v !== 0 && (y === 0 ? side * v < 0 : side * y > 0) ? [y] : [];
      });
    this.zeros = [Math.max(...crossings(-1)), Math.min(...crossings(1))];
    this.variance = processes
      .filter(({ moved }) => moved.includes(axis))
      .reduce<Expr>((sum, { product }) => add(sum, product(axis, axis)), ZERO);
    this.checkStraight();
  }

  stateAt(y: number): number[] {
    return this.direction.map((v, j) => this.scenario.initial[j] + v * y);
  }

  /** The drift and the variance of y. */
  motionAt(y: number, time: number): [drift: number, variance: number] {
    const valueOf = evaluatorAt(this.scenario, this.stateAt(y), time);
    return [valueOf(this.scenario.system.equations[this.axis]), valueOf(this.variance)];
  }

  /** Whether the model stays on its side of the zero below (−1) or above (1). With flows, it must. */
  endsAt(side: number): boolean {
    const zero = this.zeros[side < 0 ? 0 : 1];
    if (!Number.isFinite(zero)) return false;
    const staysIn = ([drift, variance]: number[]): boolean => variance === 0 && side * drift <= 0;
    return (
      Boolean(this.scenario.system.flows) ||
      this.times.every((t) => staysIn(this.motionAt(zero, t)))
    );
  }

  /** The drift and the variance in symbols, where `fires` is 1 if a flow may move y that way. */
  motion(fires: (side: number) => Expr): [drift: Expr, variance: Expr] {
    const { equations, flows, noise } = this.scenario.system;
    const moment = (order: number): Expr =>
      (flows ?? []).reduce<Expr>((sum, { change, rate }) => {
        const by = change.get(this.axis) ?? 0;
        return add(sum, multiply(literal(by ** order), multiply(fires(by), rate)));
      }, ZERO);
    return [flows ? moment(1) : equations[this.axis], noise ? this.variance : moment(2)];
  }

  /** The ways in which the model can move from a state: its jumps, or its noise and its drift. */
  private movesAt(state: ArrayLike<number>): number[][] {
    const { scenario } = this;
    const { compartments, equations, expand, flows = [], noise } = scenario.system;
    if (!noise) {
      return flows
        .filter(({ rate }) => !vanishes(expand(rate), scenario))
        .map(({ change }) => compartments.map((_, j) => change.get(j) ?? 0));
    }
    const vectors = [
      ...noise.map((terms) => compartments.map((_, j) => terms.get(j) ?? ZERO)),
      equations,
    ];
    return vectors.flatMap((exprs) =>
      this.times.map((time) => exprs.map(evaluatorAt(scenario, state, time))),
    );
  }

  private checkStraight(): void {
    const reach = largest([...this.scenario.initial]) || 1;
    const [low, high] = this.zeros.map((y) => (Number.isFinite(y) ? y : Math.sign(y) * reach));
    const moves = PROBES.flatMap((share) => this.movesAt(this.stateAt(low + share * (high - low))));
    const slack = 1e-10 * largest(moves.flat().filter(Number.isFinite));
    const strays = (move: number[]): boolean =>
      move.some((x, j) => Math.abs(x - move[this.axis] * this.direction[j]) > slack);
    if (!moves.some(strays)) return;
    throw tooManyVariables('this one has more', 'Use "ctmc", or "ensemble" with the method "sde".');
  }
}
