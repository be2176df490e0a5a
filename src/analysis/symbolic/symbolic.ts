// The analysis in symbols. Each part is checked against the numbers before it is kept.
import { termExpr, type Term } from '../../model/expression/terms.js';
import { ONE, type Expr } from '../../model/expression/tree.js';
import { list } from '../../model/wording.js';
import { byName } from '../../simulate/result.js';
import { largest, pick, range, type Vector } from '../algebra/matrix.js';
import { toDense } from '../algebra/sparse.js';
import type { Dynamics } from '../dynamics/dynamics.js';
import { ANALYSIS_LIMITS } from '../limits.js';
import { attempt, refuse } from '../refusal.js';
import type { Generation } from '../reproduction/next-generation.js';
import { branchesAt } from '../reproduction/symbolic-slopes.js';
import type { Equilibrium } from '../result.js';
import type { Study } from '../study.js';
import { Equilibria, type Endemic } from './equilibria.js';
import { forcePolynomial } from './force-polynomial.js';
import { generalJacobian, jacobianAt, type Slope } from './jacobian.js';
import { MarkedState } from './marked-state.js';
import { sizeOf, type Rational } from './rational.js';
import { Reproduction, splitting } from './reproduction.js';
import type { Formula, Symbolic } from './result.js';
import type { Sample } from './samples.js';
import { characteristicParts, checkCharacteristic, conditionsOf } from './stability.js';
import { polynomialExpr, productExpr } from './stability.js';
import { KINDS, R0, type Kind } from './working.js';
import { checkEqual, Workspace } from './workspace.js';
import { cheapest, withoutSign } from './writer.js';

type Mutable<T> = { -readonly [K in keyof T]: T[K] };

/** The terms of the force's polynomial past which it is shorter in the names of the sums of rates. */
const LONGEST_EXACT = 150;

class Derivation {
  private readonly variable: string;
  private reproduction: Reproduction | null = null;

  constructor(
    private readonly space: Workspace,
    private readonly result: Mutable<Symbolic>,
  ) {
    this.variable = space.notation.letter('lambda xi zeta z');
  }

  /** Gives null, and notes the reason, if there is no formula. */
  private part<T>(missing: string, work: () => T): T | null {
    const reasons: string[] = [];
    this.space.study.progress.checkCancelled();
    this.space.algebra.renew();
    const found = attempt(work, reasons);
    if (reasons.length > 0) this.result.notes.push(`${missing}: ${reasons[0]}.`);
    return found;
  }

  private formulas(exprs: readonly Expr[]): Formula[] {
    return exprs.map((expr) => this.space.notation.formula(expr));
  }

  private state(exprs: readonly Expr[]): Record<string, Formula> {
    return byName(this.space.dynamics.system.compartments, this.formulas(exprs));
  }

  private write(x: Rational, liking?: number): Term {
    return this.reproduction?.write(x, liking) ?? withoutSign(this.space.writer.term(x));
  }

  private check(exprs: readonly Expr[], expected: (sample: Sample) => readonly Vector[]): void {
    for (const sample of this.space.samples.all) {
      const values = exprs.map(this.space.evaluator(sample));
      for (const numbers of expected(sample)) checkEqual(values, numbers, largest(numbers));
    }
  }

  private nextGeneration(generation: Generation, state: MarkedState): void {
    const { space, result } = this;
    const [matrices, marked] = [state.exactly, state.byNames].map((read) =>
      splitting(space, generation, (expr) => read(state.branches(expr))),
    );
    const [F, V] = (['F', 'V'] as const).map((key, k) => {
      const entry = (i: number, j: number): Expr =>
        termExpr(cheapest([matrices[k][i][j], marked[k][i][j]].map((x) => this.write(x))));
      const rows = matrices[k].map((row, i) => row.map((_, j) => entry(i, j)));
      this.check(rows.flat(), ({ generation: own }) => [
        own?.[key].flatMap((row) => toDense(row, own.F.length)) ?? [],
      ]);
      return rows;
    });
    [result.F, result.V] = [F, V].map((rows) => rows.map((row) => this.formulas(row)));
    this.reproduction = this.part('R0 has no formula', () => {
      const reproduction = new Reproduction(
        space,
        matrices,
        marked,
        space.notation.reserve('R0', R0),
      );
      this.check([reproduction.expr], ({ r0 }) => [[r0]]);
      result.r0 = space.notation.formula(reproduction.expr);
      return reproduction;
    });
  }

  private stability(state: MarkedState, force?: Slope): void {
    const [{ space, result, variable }, { kind }] = [this, state];
    const { notation, samples } = space;
    this.part(`The ${KINDS[kind]} characteristic polynomial has no formula`, () => {
      const jacobian = jacobianAt(space, state, force);
      const parts = characteristicParts(
        space,
        jacobian,
        variable,
        (x) => this.write(x),
        force?.variable,
      );
      for (const sample of samples.all)
        for (const x of state.statesIn(sample))
          checkCharacteristic(space, parts, variable, sample, x);
      space.algebra.renew();
      const inequalities = parts.flatMap((part) => conditionsOf(space, part));
      const factors = parts.flatMap(({ coefficients, multiplicity }) =>
        range(multiplicity).map(() => this.formulas([ONE, ...coefficients.map(termExpr)])),
      );
      const polynomial = notation.formula(productExpr(parts, variable), { variable, factors });
      const [evaluate, exists] = [
        space.evaluator(samples.given),
        state.statesIn(samples.given).length > 0,
      ];
      const conditions = inequalities.map((expr) =>
        notation.formula(expr, { holds: exists ? evaluate(expr) === 1 : null }),
      );
      result.characteristic = { ...result.characteristic, [kind]: polynomial };
      result.conditions = { ...result.conditions, [kind]: conditions };
    });
  }

  private marked(kind: Kind, exact: Rational[], x: Vector): MarkedState {
    const state = new MarkedState(this.space, kind, exact, x, (value) => this.write(value, 1.5));
    this.check(state.exprs, (sample) => state.statesIn(sample));
    this.result[kind] = this.state(state.exprs);
    return state;
  }

  private closedForm({ force, state, on }: Endemic, root: Rational, x: Vector, name: string): void {
    const { algebra, notation } = this.space;
    notation.define(name, this.write(root));
    const marked = this.marked(
      'endemic',
      state.map((own) => algebra.substitute(own, force, root)),
      x,
    );
    this.stability(marked, on === undefined ? undefined : { variable: force, exact: root });
  }

  private implicitForm(endemic: Endemic, x: Vector, name: string): Partial<Symbolic['force']> {
    const { notation } = this.space;
    const { coefficients: terms, state: exprs } = forcePolynomial(
      this.space,
      endemic,
      name,
      x,
      (c) => this.write(c),
    );
    this.result.endemicPolynomial = this.formulas(terms.map(termExpr));
    this.result.notes.push(
      `The endemic state has no closed form: its force of infection solves a polynomial of degree ${terms.length - 1}.`,
    );
    const letter = notation.letter('c d e');
    const names = terms.map((c, k) =>
      termExpr(notation.define(`${letter}${terms.length - 1 - k}`, c)),
    );
    return { polynomial: notation.formula(polynomialExpr(names, name)), state: this.state(exprs) };
  }

  private endemic(equilibria: Equilibria): void {
    const { space, result } = this;
    const { algebra, writer, notation, samples, dynamics } = space;
    const { guide } = samples;
    if ((guide.generation?.routes.filter(({ r0 }) => r0 > 0).length ?? 0) > 1)
      refuse('separate strains or routes of infection each have states of their own');
    const filled = (state: Vector): number => state.filter((value) => value > 0).length;
    const x =
      guide.endemic.toSorted((a, b) => filled(a) - filled(b)).at(-1) ??
      refuse(
        guide.r0 > 1 ? 'the model has none, even where R0 is above 1' : 'the search found none',
      );
    const name = notation.reserve('force', `${notation.symbolOf(equilibria.nameOfForce(x))}^{*}`);
    // With the sums of rates written out, more cancels. If that is too long, their names serve.
    const exact = attempt(() => equilibria.endemic(x, name, (rate) => rate));
    const byNames = (): Endemic => {
      algebra.renew();
      return equilibria.endemic(x, name, (rate) => writer.withNames(rate));
    };
    const endemic = !exact
      ? byNames()
      : sizeOf(exact.polynomial) > LONGEST_EXACT
        ? (attempt(byNames) ?? exact)
        : exact;
    algebra.renew();
    const rate = termExpr(writer.term(endemic.rate));
    const root = algebra.root(endemic.polynomial, endemic.force);
    const implicit = root ? {} : this.implicitForm(endemic, x, name);
    if (root) this.closedForm(endemic, root, x, name);
    const { compartments } = dynamics.system;
    const empty = dynamics.structure.active.filter((i) => x[i] === 0);
    const others =
      empty.length > 0
        ? `There may be another in which ${dynamics.names(empty)} is not 0.`
        : 'There are others, in which some are empty.';
    if (empty.length > 0 || samples.all.some((it) => it.endemicLike(x).length < it.endemic.length))
      result.notes.push(
        `The endemic state is the one with the most compartments filled. ${others}`,
      );
    result.drifting = pick(compartments, endemic.drifting);
    result.force = {
      name,
      symbol: notation.symbolOf(name),
      on: compartments[endemic.on ?? -1] ?? null,
      rate: notation.formula(rate),
      polynomial: null,
      state: null,
      ...implicit,
    };
  }

  /** What the formulas take for granted. */
  private assumptions(): string[] {
    const { assumptions, dynamics, samples } = this.space;
    const free = samples.guide.diseaseFree;
    const branches = free && branchesAt(dynamics, free.state);
    const sentences = [
      dynamics.population &&
        "The formulas are those of the population's shares, whose equations are the model's less the growth per head times each share.",
      assumptions.length > 0 &&
        `The formulas take ${list(assumptions)}, since the least change there gives another kind of model.`,
      branches &&
        dynamics.structure.equations.some((rate) => branches(rate) !== rate) &&
        'The disease-free formulas take each min, max or if as it falls at the given parameters, and hold only while it falls so.',
    ];
    return sentences.filter((it) => typeof it === 'string');
  }

  /** The parts that readers want most come first, since the work is limited. */
  run(): void {
    const { space, result } = this;
    const { given, guide } = space.samples;
    result.notes.push(...this.assumptions());
    attempt(() => space.nameSums());
    const free = given.diseaseFree && guide.diseaseFree;
    const equilibria = free && new Equilibria(space, free);
    const state =
      equilibria &&
      this.part(
        'The disease-free state has no formula, and so R0 has none in parameters alone',
        () => this.marked('diseaseFree', equilibria.diseaseFree(), free.state),
      );
    const { generation } = guide;
    if (state && generation && given.generation)
      this.part('F and V have no formulas', () => this.nextGeneration(generation, state));
    result.jacobian = this.part('The Jacobian has no formula', () =>
      generalJacobian(space).map((row) => this.formulas(row)),
    );
    if (state) this.stability(state);
    if (equilibria) this.part('The endemic state has no formula', () => this.endemic(equilibria));
    else
      result.notes.push(
        'The equilibria have no formulas, since those start from a disease-free state.',
      );
    const kept = [
      this.reproduction?.name,
      result.endemic && result.force?.on && result.force.name,
    ].filter((it): it is string => !!it);
    result.where = space.notation.finish((name) => space.dynamics.scenario.values.has(name), kept);
  }
}

/** `dynamics` is null where the numerical analysis has none. */
export function analyzeSymbolically(
  study: Study,
  dynamics: Dynamics | null,
  equilibria: readonly Equilibrium[],
): Symbolic {
  const neither = { diseaseFree: null, endemic: null };
  const result: Mutable<Symbolic> = {
    where: {},
    r0: null,
    ...neither,
    endemicPolynomial: null,
    force: null,
    drifting: [],
    compartments: [...(dynamics ?? study).system.compartments],
    jacobian: null,
    F: null,
    V: null,
    characteristic: neither,
    conditions: neither,
    notes: [],
  };
  const reasons: string[] = [];
  const space = attempt(() => {
    if (!dynamics) refuse('they need rates that do not depend on the time');
    const { size, system, structure } = dynamics;
    if (size > ANALYSIS_LIMITS.symbolic)
      refuse(`the model has more than ${ANALYSIS_LIMITS.symbolic} compartments`);
    if ([...(system.strata?.matrices.keys() ?? [])].some((name) => structure.used.has(name)))
      refuse('the model multiplies by a full matrix of 9 groups or more');
    const endemic = equilibria.filter(({ kind, isolated }) => kind === 'endemic' && isolated);
    return new Workspace(
      study,
      dynamics,
      endemic.map(({ state }) => system.compartments.map((name) => state[name])),
    );
  }, reasons);
  if (space) new Derivation(space, result).run();
  else result.notes.push(`There are no formulas: ${reasons[0]}.`);
  return result;
}
