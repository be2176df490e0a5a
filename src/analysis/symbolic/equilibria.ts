// The disease-free and the endemic state, exactly.
import { sumAll } from '../../model/expression/build.js';
import { named, opaque } from '../../model/expression/simplify.js';
import { product, scaled, valueOf } from '../../model/expression/terms.js';
import { dot, range, type Vector } from '../algebra/matrix.js';
import { toDense } from '../algebra/sparse.js';
import { conservedTotals } from '../dynamics/conservation.js';
import { attempt, refuse } from '../refusal.js';
import type { DiseaseFree } from '../reproduction/disease-free.js';
import { branchesAt } from '../reproduction/symbolic-slopes.js';
import { variablesOf, type Monomial } from './polynomial.js';
import {
  fraction,
  holds,
  lone,
  minus,
  NOUGHT,
  over,
  times,
  UNIT,
  type Rational,
} from './rational.js';
import { isSame, wholeOf, type Summand } from './reader.js';
import { solve } from './solve.js';
import { rounded, Totals } from './totals.js';
import { FORCE_RANK, type Workspace } from './workspace.js';
import { sumTerm } from './writer.js';

/** The endemic states, by their force of infection. */
export interface Endemic {
  readonly force: Monomial;
  /** The compartment that the force acts on, and the force in terms of the state. */
  readonly on?: number;
  readonly rate: Rational;
  /** In terms of the force. */
  readonly state: readonly Rational[];
  /** What the force makes 0. */
  readonly polynomial: Rational;
  readonly drifting: Vector;
}

/** A sum with `symbol` in place of the sum of `parts`, if it holds a multiple of that. */
function withMultiple(
  sum: readonly Summand[],
  parts: readonly Summand[],
  symbol: Rational,
): Summand[] {
  const matches = parts.map(({ shape }) => sum.find((it) => isSame(it.shape, shape)));
  const ratios = matches.map((it, k) => (it ? over(it.coefficient, parts[k].coefficient) : NOUGHT));
  if (!ratios[0]?.above || !ratios.every((ratio) => isSame(ratio, ratios[0]))) return [...sum];
  return [...sum.filter((it) => !matches.includes(it)), { shape: symbol, coefficient: ratios[0] }];
}

/** The root of a quadratic that is near `value`, as one more variable. Logistic growth with an inflow needs it. */
function quadraticRoot(space: Workspace, x: Rational, unknown: Monomial, value: number): Rational {
  const { algebra, writer } = space;
  const [c, b, a, more] = algebra.coefficients(x, unknown);
  if (!a || more) refuse('its equations are of a degree above 2');
  const [square, rest] = [writer.term(times(b, b)), writer.term(times(fraction(-4n), a, c))];
  const radical = opaque('sqrt', sumTerm([square, rest]));
  const [low, high] = [-1, 1].map((sign) =>
    product(
      sumTerm([writer.term(minus(b)), scaled(sign, radical)]),
      writer.term(over(fraction(1n, 2n), a)),
    ),
  );
  const root = Math.abs(valueOf(low) - value) < Math.abs(valueOf(high) - value) ? low : high;
  return algebra.variable(
    writer.variable('root', () => space.notation.define(space.notation.letter('T X Y'), root)),
  );
}

export class Equilibria {
  private readonly totals: Totals;

  constructor(
    private readonly space: Workspace,
    private readonly guide: DiseaseFree,
  ) {
    this.totals = new Totals(space, guide);
  }

  /**
   * Solves for the compartments that are filled at `x`. A conserved total takes the place of one rate,
   * and a counter keeps its initial value unless it is at rest in such a total. The state is in terms of
   * the unknown that is `left`, which may come with an equation of its own.
   */
  private restingState(
    face: Vector,
    x: Vector,
    rateOf: (i: number, state: Rational[]) => Rational,
    left?: { variable: Monomial; value: number; equation?: (state: Rational[]) => Rational },
  ): { state: Rational[]; remainder?: Rational; drifting: Vector } {
    const { space } = this;
    const { algebra, dynamics, reader } = space;
    const { counters, isActive } = dynamics.structure;
    const drifting = dynamics.moving(x, counters);
    const laws = conservedTotals(dynamics, face, this.guide.start).filter(
      ({ owner }) => !drifting.includes(owner),
    );
    const owns = (i: number): boolean => laws.some(({ owner }) => owner === i);
    const unknown = range(x.length).filter((i) => x[i] !== 0 && (isActive(i) || owns(i)));
    const state = x.map((value, i) =>
      unknown.includes(i)
        ? algebra.variable(space.state[i])
        : value === 0
          ? NOUGHT
          : this.totals.initial(i),
    );
    const equations = [
      ...face.filter((i) => !owns(i)).map((i) => rateOf(i, state)),
      ...laws.map(({ terms }) => {
        const weights = toDense(terms, x.length);
        const parts = weights.map((weight, i) => times(rounded(weight), state[i]));
        return dot(weights, x) === 0
          ? algebra.sum(...parts)
          : algebra.sum(...parts, minus(this.totals.total(weights)));
      }),
      ...(left?.equation ? [left.equation(state)] : []),
    ];
    if (equations.some((equation) => holds(equation, reader.opaque)))
      refuse('the rates are not ratios of polynomials in the compartments');
    const guide = new Map(unknown.map((i) => [space.state[i], x[i]]));
    if (left) guide.set(left.variable, left.value);
    const { values, remainder } = solve(space, equations, guide, left?.variable);
    return { state: state.map((own, i) => values.get(space.state[i]) ?? own), remainder, drifting };
  }

  diseaseFree(): Rational[] {
    const { space, guide } = this;
    const { healthy, equations } = space.dynamics.structure;
    const branches = branchesAt(space.dynamics, guide.state);
    const rateOf = (i: number, own: Rational[]): Rational =>
      space.readerAt(own)(branches(equations[i]));
    const first = healthy.find((i) => guide.state[i] > 0) ?? 0;
    const left = { variable: space.state[first], value: guide.state[first] };
    const byQuadratic = (): Rational[] => {
      const { state: own, remainder } = this.restingState(healthy, guide.state, rateOf, left);
      const root = quadraticRoot(space, remainder ?? UNIT, left.variable, left.value);
      return own.map((x) => space.algebra.substitute(x, left.variable, root));
    };
    const state =
      attempt(() => this.restingState(healthy, guide.state, rateOf).state) ?? byQuadratic();
    // A loop of compartments, such as vaccination that wanes, brings in one more sum of rates.
    for (const factor of state.flatMap(({ factors }) => [...factors.keys()]))
      if (factor.polynomial.every(([m, c]) => c === 1n && variablesOf(m).length === 1))
        space.nameRate(lone(factor));
    return state;
  }

  /** The new infections for each member of the first compartment that has any taken from it. */
  private forceOfInfection(x: Vector): { on?: number; parts: Summand[] } {
    const { space } = this;
    const { healthy, newInfections = [] } = space.dynamics.structure;
    const infections = space.summands(sumAll(newInfections));
    for (const on of healthy.filter((i) => x[i] > 0)) {
      const own = space.algebra.variable(space.state[on]);
      const [factor] = own.factors.keys();
      const parts = infections
        .filter(({ shape }) => (shape.factors.get(factor) ?? 0) > 0)
        .map(({ shape, coefficient }) => ({ shape: over(shape, own), coefficient }));
      if (parts.length > 0) return { on, parts };
    }
    const first = space.dynamics.system.infected.find((i) => x[i] > 0) as number;
    return { parts: [{ shape: space.algebra.variable(space.state[first]), coefficient: UNIT }] };
  }

  /** The model's own name for that force, or a free letter. */
  nameOfForce(x: Vector): string {
    const { algebra, dynamics, notation, read } = this.space;
    const rate = algebra.sum(...this.forceOfInfection(x).parts.map(wholeOf));
    const { definitions, expand } = dynamics.system;
    const own = [...definitions].find(([, expr]) =>
      attempt(() => isSame(read(expand(expr)), rate)),
    );
    return own?.[0] ?? notation.letter('f xi zeta');
  }

  /** With the force of infection as one symbol, most models are linear in the state. `x` is the guide's. */
  endemic(x: Vector, name: string, simplify: (rate: Rational) => Rational): Endemic {
    const { space } = this;
    const { algebra, writer, dynamics } = space;
    const { active, equations } = dynamics.structure;
    const { on, parts: own } = this.forceOfInfection(x);
    const simplified = (it: Summand): Summand => ({ ...it, coefficient: simplify(it.coefficient) });
    const parts = own.map(simplified);
    const rate = algebra.sum(...parts.map(wholeOf));
    const value = space.valueAt(rate, x);
    const force = writer.variable(name, () => named(name, value, FORCE_RANK));
    const symbol = algebra.variable(force);
    const at = (state: Rational[], given: Rational): Rational =>
      state.reduce(
        (y, own, i) => (own.above ? y : algebra.substitute(y, space.state[i], own)),
        given,
      );
    const rateOf = (i: number, state: Rational[]): Rational => {
      let sum = space.summands(equations[i]).map(simplified);
      for (const member of active.map((j) => algebra.variable(space.state[j]))) {
        const acting = parts.map((part) => ({ ...part, shape: times(part.shape, member) }));
        sum = withMultiple(sum, acting, times(symbol, member));
      }
      return at(state, algebra.sum(...sum.map(wholeOf)));
    };
    const equation = (state: Rational[]): Rational => at(state, algebra.sum(rate, minus(symbol)));
    const { state, remainder, drifting } = this.restingState(active, x, rateOf, {
      variable: force,
      value,
      equation,
    });
    const polynomial = remainder ?? refuse('its equations leave the force of infection open');
    return { force, on, rate: writer.withoutNames(rate), state, polynomial, drifting };
  }
}
