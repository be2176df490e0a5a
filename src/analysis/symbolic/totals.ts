// The initial state in symbols, and the conserved totals that it fixes.
import { dot, range, type Vector } from '../algebra/matrix.js';
import type { DiseaseFree } from '../reproduction/disease-free.js';
import { returnsOf } from '../reproduction/susceptibles.js';
import { over, times, UNIT, type Rational } from './rational.js';
import { decimal, isSame } from './reader.js';
import type { Workspace } from './workspace.js';

/** A computed number, without its rounding error. */
export const rounded = (value: number): Rational => decimal(Number(value.toPrecision(13)));

export class Totals {
  private readonly named: { weights: Vector; value: Rational; variable: Rational }[] = [];
  private letter?: string;

  constructor(
    private readonly space: Workspace,
    private readonly guide: DiseaseFree,
  ) {}

  initial(i: number): Rational {
    const { study, algebra, dynamics, read } = this.space;
    const count = (j: number): Rational => {
      const given = study.inputs.initial.get(dynamics.system.compartments[j]);
      return given === undefined ? read(dynamics.system.initial[j]) : decimal(given);
    };
    const members = dynamics.population?.members;
    return members ? over(count(i), algebra.sum(...members.map(count))) : count(i);
  }

  /** With the initial infected returned to the susceptible. */
  private value(weights: Vector): Rational {
    const { algebra, dynamics } = this.space;
    const initial = range(dynamics.size).map((i) => this.initial(i));
    if (initial.every(({ factors }) => factors.size === 0))
      return rounded(dot(weights, this.guide.start));
    const weighted = (i: number): Rational => times(rounded(weights[i]), initial[i]);
    const returned = returnsOf(dynamics, dynamics.system.infected).map(
      ({ from, sources, shares, total }) => {
        const all = algebra.sum(...sources.map((i) => initial[i]));
        const mean =
          total > 0
            ? over(algebra.sum(...sources.map(weighted)), all)
            : rounded(
                dot(
                  shares,
                  sources.map((i) => weights[i]),
                ),
              );
        return times(initial[from], mean);
      },
    );
    return algebra.sum(
      ...range(dynamics.size)
        .filter((i) => !dynamics.structure.isInfected(i))
        .map(weighted),
      ...returned,
    );
  }

  /** A weighted total at the start. It gets a name, unless it is 0, 1 or a product of parameters. */
  total(weights: Vector): Rational {
    const { algebra, writer, notation } = this.space;
    const value = this.value(weights);
    const hasSum = [...value.factors.keys()].some(({ polynomial }) => polynomial.length > 1);
    if (value.factors.size > 0 ? !hasSum : !value.above || isSame(value, UNIT)) return value;
    // Hosts and vectors have a total each, even if they are as many.
    const known = this.named.find(
      (it) => isSame(it.value, value) && dot(it.weights, weights) !== 0,
    );
    if (known) return known.variable;
    const count = this.named.length;
    const isOnly = count === 0 && this.guide.problem.laws.filter((law) => law.total).length < 2;
    const name =
      isOnly && notation.isFree('N0')
        ? 'N0'
        : `${(this.letter ??= notation.letter('N P T U'))}${count + 1}`;
    const variable = algebra.variable(
      writer.variable(name, () => notation.define(name, writer.term(value))),
    );
    this.named.push({ weights, value, variable });
    return variable;
  }
}
