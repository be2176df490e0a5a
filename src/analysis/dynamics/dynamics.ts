import { checkLimit } from '../../limits.js';
import { directionalDerivatives } from '../../model/expression/differentiate.js';
import { symbol, ZERO, type Expr } from '../../model/expression/tree.js';
import type { Scenario } from '../../model/scenario.js';
import type { System } from '../../model/system.js';
import { list } from '../../model/wording.js';
import { compileFormulas, type Calculator, type Formulas } from '../../engine/calculator.js';
import type { Dependency } from '../algebra/eliminate.js';
import { dot, largest, pick, range, zeros, type Measured, type Vector } from '../algebra/matrix.js';
import { ANALYSIS_LIMITS } from '../limits.js';
import { gainsAndLosses } from './split.js';
import { structureOf, type Structure } from './structure.js';

/** At rest, a compartment's net rate is below this share of its gains and losses. */
export const AT_REST = 1e-13;
/** A net slope below this share of its parts is rounding error. */
const ROUNDING = 4 * Number.EPSILON;

export interface Balance<T> {
  readonly gain: T;
  readonly loss: T;
}

/** Derivatives along a direction, whose component for each of `names` is a further variable. */
export function along(
  exprs: readonly Expr[],
  names: readonly string[],
  prefix: string,
): { outputs: Expr[]; further: string[] } {
  const seeds = new Map(names.map((name) => [name, symbol(`${prefix} ${name}`)]));
  return {
    outputs: directionalDerivatives(exprs, (name) => seeds.get(name) ?? ZERO),
    further: [...seeds.values()].map(({ name }) => name),
  };
}

/** A model's rates and their exact slopes, at fixed parameters and a fixed time. */
export class Dynamics {
  readonly system: System;
  readonly structure: Structure;
  readonly size: number;
  /** A typical size for a compartment. */
  readonly scale: number;
  private readonly parts: Formulas;
  private readonly partSlopes: Formulas;

  constructor(
    readonly calculator: Calculator,
    readonly scenario: Scenario,
    readonly time = 0,
  ) {
    this.system = scenario.system;
    this.size = scenario.initial.length;
    const { compartments } = ANALYSIS_LIMITS;
    checkLimit(this.size, compartments, 'compartments in an analysis', 'Merge groups.');
    const { equations, active } = (this.structure = structureOf(this.system));
    this.scale = largest(pick([...scenario.initial], active)) || 1;
    const negative = [...scenario.values].flatMap(([name, value]) => (value < 0 ? [name] : []));
    const key = `gains and losses ${negative.join()}`;
    const parts = (): Expr[] => gainsAndLosses(equations, negative);
    this.parts = compileFormulas(scenario, key, () => ({ outputs: parts() }));
    this.partSlopes = this.compileSlopes(`slopes of ${key}`, parts);
  }

  /** Compartments by name, for a message. */
  names(indices: Vector): string {
    return list(pick(this.system.compartments, indices));
  }

  /** The result is valid until the same formulas run again. */
  run(formulas: Formulas, input: Vector): Float64Array {
    return this.calculator.run(formulas, this.scenario, this.time, input);
  }

  compileSlopes(key: string, exprs: () => readonly Expr[]): Formulas {
    return compileFormulas(this.scenario, key, () => along(exprs(), this.system.compartments, 'd'));
  }

  /**
   * The slopes from `compileSlopes`, with a column for each compartment in `columns`. An empty one
   * is raised to `perturbation` for its own column, which gives the slope from above at a kink.
   */
  slopes(formulas: Formulas, x: Vector, columns: Vector, perturbation = 0): number[][] {
    const input = x.concat(zeros(this.size));
    const rows = range(formulas.outputs).map(() => zeros(columns.length));
    columns.forEach((j, column) => {
      input[j] = x[j] || perturbation;
      input[this.size + j] = 1;
      const values = this.run(formulas, input);
      for (let i = 0; i < rows.length; i++) rows[i][column] = values[i];
      input[j] = x[j];
      input[this.size + j] = 0;
    });
    return rows;
  }

  balance(x: Vector): Balance<number[]> {
    const values = this.run(this.parts, x);
    return { gain: x.map((_, i) => values[i]), loss: x.map((_, i) => values[this.size + i]) };
  }

  balanceSlopes(x: Vector, columns: Vector, perturbation = 0): Balance<number[][]> {
    const rows = this.slopes(this.partSlopes, x, columns, perturbation);
    return { gain: rows.slice(0, this.size), loss: rows.slice(this.size) };
  }

  /** Each compartment's net rate, with its gross size. */
  rates(x: Vector): { value: number[]; gross: number[] } {
    const { gain, loss } = this.balance(x);
    return net(gain, loss);
  }

  /** The Jacobian's columns for some compartments. */
  jacobian(x: Vector, columns: Vector, perturbation = 0): Measured {
    const { gain, loss } = this.balanceSlopes(x, columns, perturbation);
    const rows = gain.map((row, i) => net(row, loss[i]));
    return { value: rows.map((row) => row.value), gross: rows.map((row) => row.gross) };
  }

  /**
   * Those of the compartments `among` that are not at rest. The owner of a law is solved for through
   * the others in it, and so inherits their rounding errors.
   */
  moving(x: Vector, among: Vector, laws: readonly Dependency[] = []): number[] {
    const { value, gross } = this.rates(x);
    const sizes = [...gross];
    for (const { owner, weights } of laws) {
      sizes[owner] = dot(
        weights.map((weight) => Math.abs(weight / weights[owner])),
        gross,
      );
    }
    return among.filter((i) => !(Math.abs(value[i]) <= AT_REST * sizes[i] && sizes[i] < Infinity));
  }

  isAtRest(x: Vector, laws: readonly Dependency[]): boolean {
    return this.moving(x, this.structure.active, laws).length === 0;
  }
}

function net(gain: Vector, loss: Vector): { value: number[]; gross: number[] } {
  const gross = gain.map((part, i) => Math.abs(part) + Math.abs(loss[i]));
  const value = gain.map((part, i) =>
    Math.abs(part - loss[i]) < ROUNDING * gross[i] ? 0 : part - loss[i],
  );
  return { value, gross };
}
