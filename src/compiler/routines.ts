// The programs that a model's solvers need, each compiled when it is first used.
import { settingOf } from '../model/events.js';
import { directionalDerivatives, roundingErrors } from '../model/expression/differentiate.js';
import { symbol, ZERO, type Expr } from '../model/expression/tree.js';
import type { Scenario } from '../model/scenario.js';
import { memoize } from '../model/system.js';
import { padded, withVariables, type Layout } from './graph.js';
import {
  compileJacobian,
  compileNormals,
  type Gradients,
  type SparseJacobian,
} from './jacobian.js';
import { compileRoutine, compileRoutines, type Program } from './program.js';

/** What `compile` makes for a scenario's model, kept under `key`. It gets the compartments' layout. */
export function cached<T extends object>(
  { system, schedules }: Scenario,
  key: string,
  compile: (layout: Layout) => T,
): T {
  // An override can turn a constant into a schedule, which changes the code.
  const fullKey = schedules.size === 0 ? key : [key, ...schedules.keys()].join('\n');
  return memoize(system, fullKey, () =>
    compile({
      variables: new Map(system.compartments.map((name, i) => [name, i])),
      discrete: new Map(system.settable.map((name, i) => [settingOf(name), i])),
      scheduled: new Set(schedules.keys()),
      zeroOverZero: system.zeroOverZero,
    }),
  );
}

/** A model's derivatives and conditions, expanded. Each program is compiled when it is first read. */
export class Equations {
  private readonly programs = new Map<string, unknown>();

  /**
   * @param conditions That of each event, or 0.
   * @param positions Those of the switches whose modes the other expressions read.
   */
  constructor(
    readonly layout: Layout,
    readonly derivatives: readonly Expr[],
    readonly conditions: readonly Expr[],
    readonly positions: readonly Expr[] = [],
  ) {}

  /** f(t, x) */
  get derivative(): Program {
    return this.once('derivative', () => compileRoutine(this.derivatives, this.layout));
  }

  get truths(): Program {
    return this.once('truths', () => compileRoutine(this.conditions, this.layout));
  }

  /**
   * The exact product of the Jacobian with a direction, and then that for the positions. One call for
   * each column gives the Jacobian, from code no larger than a few times that of f.
   */
  get tangent(): Program {
    return this.alongVector('tangent', (seed) =>
      [this.derivatives, this.positions].map((exprs) => directionalDerivatives(exprs, seed)),
    );
  }

  sparseJacobian(thorough: boolean): SparseJacobian {
    const compile = (): SparseJacobian => compileJacobian(this.derivatives, this.layout, thorough);
    return this.once(`jacobian ${thorough}`, compile);
  }

  get normals(): Gradients {
    return this.once('normals', () => compileNormals(this.positions, this.layout));
  }

  /** A bound on the rounding of f, given one on that of the state. */
  get rounding(): Program {
    return this.alongVector('rounding', (seed) => [roundingErrors(this.derivatives, seed)]);
  }

  /** A program whose input has a number for each compartment after the padded state. */
  private alongVector(key: string, build: (seed: (name: string) => Expr) => Expr[][]): Program {
    return this.once(key, () => {
      const names = [...this.layout.variables.keys()];
      const seeds = new Map(names.map((name) => [name, symbol(`d ${name}`)]));
      const further = names.map((name) => `d ${name}`);
      const layout = withVariables(this.layout, further, padded(names.length));
      return compileRoutines(
        build((name) => seeds.get(name) ?? ZERO),
        layout,
      );
    });
  }

  private once<T>(key: string, compile: () => T): T {
    if (!this.programs.has(key)) this.programs.set(key, compile());
    return this.programs.get(key) as T;
  }
}

/** The equations as they are written, for methods that locate no roots. */
export function plainEquations(scenario: Scenario): Equations {
  const { equations, events, expand } = scenario.system;
  return cached(scenario, 'equations', (layout) => {
    const conditions = events.map(({ when = ZERO }) => expand(when));
    return new Equations(layout, equations.map(expand), conditions);
  });
}
