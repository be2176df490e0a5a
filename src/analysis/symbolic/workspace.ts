// One model in exact symbols, with the means to write its formulas and to check them.
import { subtract } from '../../model/expression/build.js';
import { differentiate } from '../../model/expression/differentiate.js';
import { named, SUM_RANK } from '../../model/expression/simplify.js';
import type { Term } from '../../model/expression/terms.js';
import { fold, type Expr } from '../../model/expression/tree.js';
import { sum } from '../../sum.js';
import type { Vector } from '../algebra/matrix.js';
import type { Dynamics } from '../dynamics/dynamics.js';
import { attempt, refuse } from '../refusal.js';
import type { Study } from '../study.js';
import { Notation, SUBTERM_RANK } from './notation.js';
import { maskOf, type Monomial } from './polynomial.js';
import { Algebra, holds, minus, sizeOf, type Rational } from './rational.js';
import { decimal, isSame, Reader, type Summand } from './reader.js';
import { samplesOf, type Sample, type Samples } from './samples.js';
import { Writer } from './writer.js';

/** The places in a product of a force of infection and of R0, and then of the compartments. */
export const [FORCE_RANK, STATE_RANK] = [2 * SUBTERM_RANK, 2 * SUM_RANK];

const MOST_RATES = 10;
/** Up to this many compartments, the algebra gets all its operations. */
const SMALL = 10;

export class Workspace {
  readonly algebra = new Algebra();
  readonly writer = new Writer(this.algebra);
  readonly reader = new Reader(this.algebra, this.writer);
  readonly notation: Notation;
  readonly samples: Samples;
  /** At the guiding parameters. */
  readonly dynamics: Dynamics;
  /** The variable of each parameter that has one, and of each compartment. */
  readonly parameters = new Map<string, Monomial>();
  readonly state: readonly Monomial[];
  /** Equations that the formulas take for granted. */
  readonly assumptions: string[] = [];
  /** The derived parameters that have variables of their own, with their definitions. */
  private readonly derived: [value: Rational, name: string][] = [];
  /** Reads an expression at any state. */
  readonly read = this.reader.at();
  /** The slopes of the equations, by rows. */
  readonly jacobian: readonly (readonly Expr[])[];

  constructor(
    readonly study: Study,
    given: Dynamics,
    endemic: Vector[],
  ) {
    const { reader } = this;
    // Each operation takes longer with more variables.
    this.algebra.limit *= Math.min(1, SMALL / given.size);
    const { guide } = (this.samples = samplesOf(study, given, endemic));
    const { system, structure, scale, time } = (this.dynamics = guide.dynamics);
    const { compartments, parameters, definitions, usesOrder } = system;
    this.notation = new Notation([
      ...compartments,
      ...parameters.keys(),
      ...definitions.keys(),
      't',
    ]);
    reader.meanings.set('t', decimal(time));
    [...(usesOrder ? ['order'] : []), ...parameters.keys()].forEach((name, rank) =>
      this.declare(name, rank),
    );
    this.state = compartments.map((name, i) =>
      reader.declare(name, scale / (2 + i), STATE_RANK + i),
    );
    for (const variable of this.state) reader.state |= maskOf(variable);
    this.jacobian = this.slopes(structure.equations);
  }

  /** Most parameters are variables. One that is tied to others is not, or what should cancel would stay. */
  private declare(name: string, rank: number): void {
    const { reader, writer, samples } = this;
    const [value, own] = [samples.guide.valueOf(name), this.dynamics.system.parameters.get(name)];
    if (samples.held.includes(name)) {
      const [first, second] = samples.held.filter(
        (other) => value !== 0 && samples.guide.valueOf(other) === value,
      );
      if (name !== first || !second) {
        this.assumptions.push(`${name} = ${second ? first : value}`);
        reader.meanings.set(
          name,
          second ? (reader.meanings.get(first) as Rational) : decimal(value),
        );
        return;
      }
    } else if (own && !samples.independent.includes(name)) {
      const exact = attempt(() => this.read(own as Expr));
      const twin = exact && this.derived.find(([other]) => isSame(other, exact));
      if (exact && (twin || ['name', '+', '-'].includes((own as Expr).op))) {
        writer.abbreviate(exact, () => named(name, value, rank));
        reader.meanings.set(name, twin ? (reader.meanings.get(twin[1]) as Rational) : exact);
        return;
      }
      if (exact) this.derived.push([exact, name]);
    }
    this.parameters.set(name, reader.declare(name, value, rank));
  }

  slopes(exprs: readonly Expr[]): Expr[][] {
    const columns = this.dynamics.system.compartments.map((name) => [name, new Map()] as const);
    return exprs.map((expr) => columns.map(([name, done]) => differentiate(expr, name, done)));
  }

  summands(expr: Expr): Summand[] {
    return this.reader.summands(expr, this.read);
  }

  /** Reads expressions at a state. */
  readerAt(state: readonly Rational[]): (expr: Expr) => Rational {
    return this.reader.at(
      new Map(this.dynamics.system.compartments.map((name, i) => [name, state[i]])),
    );
  }

  /** Gives a name to a positive sum of a few rates. */
  nameRate(rate: Rational): void {
    const { writer, notation } = this;
    if (sizeOf(rate) <= MOST_RATES && this.valueAt(rate) > 0)
      writer.abbreviate(rate, (term) => notation.number(notation.rateLetter, term));
  }

  /** Names each compartment's total rate of leaving, with and without the infections that it causes itself. */
  nameSums(): void {
    const { algebra, notation } = this;
    const { system, structure } = this.dynamics;
    structure.equations.forEach((equation, i) => {
      const infections = structure.newInfections?.[system.infected.indexOf(i)];
      for (const rate of infections ? [subtract(equation, infections), equation] : [equation]) {
        const own = this.summands(rate).find(({ shape }) =>
          isSame(shape, algebra.variable(this.state[i])),
        );
        if (own) this.nameRate(minus(own.coefficient));
      }
    });
    this.nameDefinitions(this.read, (name, term) => notation.shorthand(name, term, 2 * STATE_RANK));
  }

  /** Takes up the model's own names for sums of the state, such as N. */
  nameDefinitions(
    read: (expr: Expr) => Rational,
    define: (name: string, term: Term, expr: Expr) => Term,
  ): void {
    const { system } = this.dynamics;
    for (const [name, expr] of system.definitions) {
      const x = attempt(() => read(system.expand(expr)));
      if (x?.factors.size === 1 && holds(x, this.reader.state))
        this.writer.abbreviate(x, (term) => define(name, term, system.expand(expr)));
    }
  }

  /** Evaluates formulas at a sample, with further names such as those of a state. */
  evaluator(sample: Sample, more: ReadonlyMap<string, number> = new Map()): (expr: Expr) => number {
    return this.notation.evaluator((name) => more.get(name) ?? sample.valueOf(name));
  }

  /** The value at the guiding parameters, and at a state if x has one. */
  valueAt({ above, below, factors }: Rational, state: Vector = []): number {
    const values = new Map(state.map((value, i) => [this.state[i], value]));
    return [...factors].reduce(
      (total, [factor, exponent]) => total * sum(this.writer.values(factor, values)) ** exponent,
      Number(above) / Number(below),
    );
  }

  /** Whether it is positive for all values of the parameters that are. */
  isPlainlyPositive(expr: Expr): boolean {
    const { samples, dynamics, notation } = this;
    return fold<boolean>(expr, (node, args) => {
      if (node.op === 'number') return node.value > 0;
      if (node.op !== 'name')
        return (
          node.op === 'exp' ||
          (['+', '*', '/', '^', 'sqrt'].includes(node.op) && args.every(Boolean))
        );
      const own = samples.independent.includes(node.name)
        ? undefined
        : (notation.definitionOf(node.name) ?? dynamics.system.parameters.get(node.name));
      return own ? this.isPlainlyPositive(own as Expr) : samples.given.valueOf(node.name) >= 0;
    });
  }

  byName(state: Vector): Map<string, number> {
    return new Map(this.dynamics.system.compartments.map((name, i) => [name, state[i]]));
  }
}

/** Refuses unless each value is the expected one. `size` is that below which rounding may hide one. */
export function checkEqual(values: Vector, expected: Vector, size: number): void {
  const agrees = (x: number, i: number): boolean =>
    Math.abs(x - expected[i]) <= 1e-7 * Math.abs(expected[i]) + 1e-11 * size;
  if (values.length !== expected.length || !values.every(agrees))
    refuse('its form changes with the values of the parameters');
}
