import { checkLimit } from '../../limits.js';
import { directionalDerivatives } from '../../model/expression/differentiate.js';
import { symbol, ZERO, type Expr } from '../../model/expression/tree.js';
import type { Scenario } from '../../model/scenario.js';
import type { System } from '../../model/system.js';
import { list } from '../../model/wording.js';
import { compileFormulas, type Calculator, type Formulas } from '../../engine/calculator.js';
import { largest, pick, range, zeros, type Measured, type Vector } from '../algebra/matrix.js';
import type { MeasuredVector } from '../algebra/sparse.js';
import { ANALYSIS_LIMITS } from '../limits.js';
import type { Total } from './conservation.js';
import { checkSlopes, sparsityOf } from './sparsity.js';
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

/** The population of which a system's states are shares. */
export interface Population {
  /** The scenario as it was given. */
  readonly counts: Scenario;
  /** The compartments that add up to it. Others, such as pathogen, are per head. */
  readonly members: Vector;
  /** The same, in sets between which nobody moves, such as hosts and vectors. */
  readonly groups: readonly Vector[];
  /** N′ / N */
  readonly growth: Expr;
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
  /** The scenario in numbers, also where `scenario` is in shares. */
  readonly counts: Scenario;
  readonly structure: Structure;
  readonly size: number;
  /** A typical size for a compartment. */
  readonly scale: number;
  /** Each compartment's gain, and then each one's loss. */
  readonly parts: Formulas;
  readonly partSlopes: Formulas;

  constructor(
    readonly calculator: Calculator,
    readonly scenario: Scenario,
    readonly time = 0,
    readonly population?: Population,
  ) {
    this.counts = population?.counts ?? scenario;
    this.system = scenario.system;
    this.size = scenario.initial.length;
    const { compartments } = ANALYSIS_LIMITS;
    checkLimit(this.size, compartments, 'compartments in an analysis', 'Merge groups.');
    const { equations, active } = (this.structure = structureOf(this.system));
    this.scale = largest(pick([...scenario.initial], active)) || 1;
    const negative = new Set<string>();
    for (const [name, value] of scenario.values)
      if (typeof value === 'number' && value < 0) negative.add(name);
    const key = `gains and losses ${[...negative].join()}`;
    let split: Expr[] | undefined;
    const parts = (): Expr[] => (split ??= gainsAndLosses(equations, negative));
    this.parts = compileFormulas(scenario, key, () => ({ outputs: parts() }));
    this.partSlopes = this.compileSlopes(`slopes of ${key}`, parts);
  }

  /** Compartments by name, for a message. */
  names(indices: Vector): string {
    return list(pick(this.system.compartments, indices));
  }

  /**
   * Runs formulas with a direction in which the compartments of `group` rise together. An empty one is
   * raised to `perturbation`, which gives the slope from above at a kink. The result is valid until the
   * same formulas run again.
   */
  runAlong(formulas: Formulas, x: Vector, group: Vector = [], perturbation = 0): Float64Array {
    const { size } = this;
    return this.calculator.run(formulas, this.scenario, this.time, (input) => {
      input.set(x);
      if (input.length > size) input.fill(0, size);
      for (const j of group) {
        input[j] ||= perturbation;
        if (input.length > size) input[size + j] = 1;
      }
    });
  }

  compileSlopes(key: string, exprs: () => readonly Expr[]): Formulas {
    return compileFormulas(this.scenario, key, () => along(exprs(), this.system.compartments, 'd'));
  }

  /** The slopes from `compileSlopes`, with a column for each compartment in `columns`. */
  slopes(formulas: Formulas, x: Vector, columns: Vector, perturbation = 0): number[][] {
    const rows = range(formulas.outputs).map(() => zeros(columns.length));
    columns.forEach((j, column) => {
      const values = this.runAlong(formulas, x, [j], perturbation);
      for (let i = 0; i < rows.length; i++) rows[i][column] = values[i];
    });
    return rows;
  }

  balance(x: Vector): Balance<number[]> {
    const values = this.runAlong(this.parts, x);
    return { gain: x.map((_, i) => values[i]), loss: x.map((_, i) => values[this.size + i]) };
  }

  balanceSlopes(x: Vector, columns: Vector): Balance<number[][]> {
    const rows = this.slopes(this.partSlopes, x, columns);
    return { gain: rows.slice(0, this.size), loss: rows.slice(this.size) };
  }

  /** Each compartment's net rate, with its gross size. */
  rates(x: Vector): { value: number[]; gross: number[] } {
    const { gain, loss } = this.balance(x);
    return net(gain, loss);
  }

  /** The Jacobian's columns for some compartments. */
  jacobian(x: Vector, columns: Vector): Measured {
    const { gain, loss } = this.balanceSlopes(x, columns);
    const rows = gain.map((row, i) => net(row, loss[i]));
    return { value: rows.map((row) => row.value), gross: rows.map((row) => row.gross) };
  }

  /** A part of the Jacobian, by the places of its rows and columns in their lists. */
  sparseJacobian(x: Vector, rows: Vector, columns: Vector): MeasuredVector[] {
    const { rowsOf, groups } = sparsityOf(this.system, rows, columns);
    const matrix = rows.map((): MeasuredVector => ({ indices: [], values: [], gross: [] }));
    let count = 0;
    for (const group of groups) {
      const slopes = this.runAlong(this.partSlopes, x, pick(columns, group));
      for (const column of group) {
        for (const r of rowsOf[column]) {
          const gain = slopes[rows[r]];
          const loss = slopes[this.size + rows[r]];
          if (gain === 0 && loss === 0) continue;
          matrix[r].indices.push(column);
          matrix[r].values.push(netOf(gain, loss));
          matrix[r].gross.push(Math.abs(gain) + Math.abs(loss));
          count++;
        }
      }
      checkSlopes(count);
    }
    return matrix;
  }

  /**
   * Those of the compartments `among` that are not at rest. The owner of a law is solved for through
   * the others in it, and so inherits their rounding errors.
   */
  moving(x: Vector, among: Vector, laws: readonly Total[] = []): number[] {
    const { value, gross } = this.rates(x);
    const sizes = [...gross];
    for (const { owner, terms } of laws) {
      const { indices, values } = terms;
      const own = values[indices.indexOf(owner)];
      sizes[owner] = indices.reduce((all, i, k) => all + Math.abs(values[k] / own) * gross[i], 0);
    }
    return among.filter((i) => !(Math.abs(value[i]) <= AT_REST * sizes[i] && sizes[i] < Infinity));
  }

  isAtRest(x: Vector, laws: readonly Total[]): boolean {
    return this.moving(x, this.structure.active, laws).length === 0;
  }
}

export const netOf = (gain: number, loss: number): number =>
  Math.abs(gain - loss) < ROUNDING * (Math.abs(gain) + Math.abs(loss)) ? 0 : gain - loss;

const net = (gain: Vector, loss: Vector): { value: number[]; gross: number[] } => ({
  value: gain.map((part, i) => netOf(part, loss[i])),
  gross: gain.map((part, i) => Math.abs(part) + Math.abs(loss[i])),
});
