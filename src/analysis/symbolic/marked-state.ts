// An equilibrium whose values have names, such as S*, so that other formulas can be written in them.
import { named } from '../../model/expression/simplify.js';
import { termExpr, type Term } from '../../model/expression/terms.js';
import type { Expr } from '../../model/expression/tree.js';
import { range, type Vector } from '../algebra/matrix.js';
import { attempt } from '../refusal.js';
import { branchesAt } from '../reproduction/symbolic-slopes.js';
import { maskOf, type Monomial } from './polynomial.js';
import { holds, partOf, sizeOf, type Rational } from './rational.js';
import type { Sample } from './samples.js';
import { marked, type Kind } from './working.js';
import { STATE_RANK, type Workspace } from './workspace.js';
import { cheapest, costOf } from './writer.js';

/** A value with more terms than this is written through the other compartments, if it can be. */
const LONG = 36;

export class MarkedState {
  /** Read expressions at this state, in parameters alone and in the names. */
  readonly exactly: (expr: Expr) => Rational;
  readonly byNames: (expr: Expr) => Rational;
  /** Makes the choices of `min`, `if` and the like as they are made here. */
  readonly branches: (expr: Expr) => Expr;
  /** The formula of each compartment. */
  readonly exprs: readonly Expr[];
  private readonly values: readonly (readonly [Monomial, Rational])[];

  /** `x` has the values at the guiding parameters. */
  constructor(
    private readonly space: Workspace,
    readonly kind: Kind,
    exact: readonly Rational[],
    readonly x: Vector,
    write: (x: Rational) => Term,
  ) {
    const { algebra, writer, reader, notation, dynamics } = space;
    const names = dynamics.system.compartments.map((name) => this.mark(name));
    const variables = names.map((name, i): Monomial =>
      writer.variable(name, () => named(name, x[i], STATE_RANK + i)),
    );
    for (const variable of variables) reader.state |= maskOf(variable);
    this.branches = branchesAt(dynamics, x);
    this.exactly = space.readerAt(exact);
    // A value that is one symbol needs no name.
    const isPlain = (value: Rational): boolean =>
      value.factors.size === 0 || (sizeOf(value) === 1 && [...value.factors.values()][0] === 1);
    this.values = exact.map((value, i) => [variables[i], value]);
    this.byNames = space.readerAt(
      exact.map((value, i) => (isPlain(value) ? value : algebra.variable(variables[i]))),
    );
    space.nameDefinitions(this.byNames, (name, term, expr) => {
      const own = algebra.ifQuick(() => write(this.exactly(expr)));
      return notation.define(this.mark(name), cheapest(own ? [own, term] : [term]), 2 * STATE_RANK);
    });

    let balanced = 0n;
    const balance = (i: number): Term | null => {
      const value = algebra.root(
        this.byNames(this.branches(dynamics.structure.equations[i])),
        variables[i],
      );
      // No two may be written in each other.
      if (!value || holds(value, balanced)) return null;
      if (
        holds(
          partOf(value, (_, exponent) => exponent < 0),
          reader.state,
        )
      )
        return null;
      balanced |= maskOf(variables[i]);
      return writer.term(value);
    };
    const terms: Term[] = [];
    for (const i of range(x.length).sort((a, b) => sizeOf(exact[b]) - sizeOf(exact[a]))) {
      const mayBalance = dynamics.structure.healthy.includes(i) && sizeOf(exact[i]) > LONG / 3;
      algebra.renew();
      const own = mayBalance && sizeOf(exact[i]) > LONG ? null : write(exact[i]);
      const isLong = mayBalance && (!own || costOf(own) > LONG / 2);
      terms[i] = (isLong ? attempt(() => balance(i)) : null) ?? own ?? write(exact[i]);
    }
    terms.forEach((term, i) => notation.define(names[i], term));
    this.exprs = terms.map(termExpr);
  }

  /** The equilibria of a sample that the formulas have to give. */
  statesIn(sample: Sample): Vector[] {
    return this.kind === 'endemic' ? sample.endemicLike(this.x) : [sample.diseaseFree?.state ?? []];
  }

  /** What `byNames` gave, with the names' values in their place. */
  inParameters(x: Rational): Rational {
    return this.values.reduce(
      (y, [variable, value]) => this.space.algebra.substitute(y, variable, value),
      x,
    );
  }

  private mark(name: string): string {
    const { text, latex } = marked(this.kind, name);
    return this.space.notation.reserve(text, latex);
  }
}
