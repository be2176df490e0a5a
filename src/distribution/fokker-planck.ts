// ∂p/∂t = −∂(a p)/∂y + ½ ∂²(b p)/∂y², as a chain of jumps between the neighbours on a grid.
import { evaluatorAt } from '../model/evaluator.js';
import { add, choose, divide, multiply, negate, subtract } from '../model/expression/build.js';
import {
  apply,
  literal,
  ONE,
  substitute,
  symbol,
  ZERO,
  type Expr,
} from '../model/expression/tree.js';
import type { Input } from '../model/input.js';
import type { Scenario } from '../model/scenario.js';
import { brief } from '../model/wording.js';
import type { Timeline } from '../simulate/times.js';
import { FARTHEST, Grid } from './grid.js';
import { Line } from './line.js';
import { compileJumps, type Process } from './process.js';
import type { StateTable } from './states.js';
import { Truncation } from './truncation.js';

/** The chain's one count, under a name that no model can have. It is FARTHEST at the start. */
const NODE = 'grid node';
/** A large grid starts with so many cells on each side, and grows. */
const MARGIN = 256;
/** A distribution is resolved if its sd spans so many cells. */
const FEWEST_CELLS = 4;
/** The output times at which the result is examined for warnings. */
const EXAMINED = 20;

export class FokkerPlanck {
  readonly process: Process;
  readonly truncation: Truncation;
  readonly grid: Grid;
  private readonly line: Line;

  constructor(
    private readonly scenario: Scenario,
    private readonly timeline: Timeline,
    options: Input,
  ) {
    const line = (this.line = new Line(scenario, timeline));
    const grid = (this.grid = new Grid(line, scenario, timeline, options.get('cellWidth')));
    const start = Float64Array.of(FARTHEST);
    this.truncation = new Truncation(start);
    if (!grid.isSmall) this.truncation.enclose(true, () => MARGIN);
    this.process = {
      ...compileJumps(scenario, [NODE], [[-1], [1]], this.rates()),
      start,
      isGrid: true,
      valuesOf: (nodes) =>
        line.direction.map((v, j) =>
          nodes.map((node) => scenario.initial[j] + v * grid.position(node - FARTHEST)),
        ),
      remedy: 'Raise "cellWidth" or "maxLost", or use "ensemble" with the method "sde".',
    };
  }

  /** Turns an expression of the model into one of the position y on its line. */
  private at(y: Expr): (expr: Expr) => Expr {
    const { system, initial } = this.scenario;
    const values = new Map(
      system.compartments.map((name, j) => [
        name,
        add(literal(initial[j]), multiply(literal(this.line.direction[j]), y)),
      ]),
    );
    const done = new Map<Expr, Expr>();
    return (expr) => substitute(system.expand(expr), (name) => values.get(name), done);
  }

  /**
   * The rates down and up that give a node the drift a and the variance b, which is the central scheme
   * of second order. Where one would be negative, b is raised until it is 0. Nothing flows through an
   * end of the grid, whose node has half a cell, nor into states where the rate of a flow is negative.
   */
  private rates(): Expr[] {
    const offset = subtract(symbol(NODE), literal(FARTHEST));
    const y = this.grid.positionFormula(offset);
    const neighbours = [-1, 1].map((side) => this.grid.positionFormula(add(offset, literal(side))));
    const here = this.at(y);
    const rates = (this.scenario.system.flows ?? []).map(({ rate }) => rate);
    const least = (exprs: Expr[]): Expr => exprs.reduce((a, b) => apply('min', a, b), ZERO);
    const inside = [-1, 1].map((side, i) => {
      const { extent } = this.grid.sides[i];
      return extent < Infinity ? apply('<', multiply(literal(side), offset), literal(extent)) : ONE;
    });
    const open = neighbours.map((next, i) =>
      choose(inside[i], apply('>=', this.at(next)(least(rates)), ZERO), ZERO),
    );
    const [a, b] = this.line.motion((side) => inside[side < 0 ? 0 : 1]).map(here);
    const gaps = [subtract(y, neighbours[0]), subtract(neighbours[1], y)];
    const drifts = [negate(a), a];
    const raised = apply(
      'max',
      b,
      apply('max', multiply(drifts[1], gaps[1]), multiply(drifts[0], gaps[0])),
    );
    const negative = here(least(rates));
    return [0, 1].map((i) => {
      const [drift, gap, back] = [drifts[i], gaps[i], gaps[1 - i]];
      const central = divide(add(raised, multiply(drift, back)), multiply(gap, add(gap, back)));
      const fromEnd = apply('max', ZERO, divide(add(b, multiply(drift, gap)), multiply(gap, gap)));
      const rate = choose(open[i], choose(open[1 - i], central, fromEnd), ZERO);
      // A negative rate at the node itself is passed on, for the chain to refuse.
      return choose(inside[i], choose(apply('<', negative, ZERO), negative, rate), ZERO);
    });
  }

  /** Doubts about the grid, given its states and each compartment's mean and sd over time. */
  warnings({ values }: StateTable, means: Float64Array[], sds: Float64Array[]): string[] {
    const { line, scenario } = this;
    const { cellWidth } = this.grid;
    const { times, from } = this.timeline;
    const origin = scenario.initial[line.axis];
    const [mean, sd] = [means[line.axis], sds[line.axis]];
    const warnings: string[] = [];
    // Past a cell Péclet number |a| h / b of 1, the scheme adds diffusion.
    let peclet = 0;
    for (let k = times.length - 1; k >= 0; k -= Math.ceil(times.length / EXAMINED)) {
      const [drift, variance] = line.motionAt(mean[k] - origin, times[k]);
      if (sd[k] > cellWidth)
        peclet = Math.max(peclet, (Math.abs(drift) * cellWidth) / variance || 0);
    }
    const widest = sd.reduce((a, b) => Math.max(a, b));
    if (peclet > 1.01 || (widest > 0 && widest < FEWEST_CELLS * cellWidth)) {
      warnings.push(
        `Cells of width ${brief(cellWidth)} are too coarse for this noise, so the distribution comes out too wide or too rough. Lower "cellWidth".`,
      );
    }
    for (const [i, pick] of [Math.min, Math.max].entries()) {
      const end = values[line.axis].reduce((a, b) => pick(a, b));
      const beyond = end - origin + (2 * i - 1) * cellWidth;
      if (beyond < line.zeros[0] || beyond > line.zeros[1]) continue;
      const valueOf = evaluatorAt(scenario, line.stateAt(beyond), from);
      const flow = scenario.system.flows?.find(({ rate }) => valueOf(rate) < 0);
      const place = `${scenario.system.compartments[line.axis]} = ${brief(end)}`;
      if (flow)
        warnings.push(
          `The grid ends at ${place}, since the rate of ${flow.label} is negative beyond it.`,
        );
    }
    return warnings;
  }
}
