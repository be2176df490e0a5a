// The exact slopes of a prepared problem's series in its variables.
import { evaluate } from '../../model/expression/evaluate.js';
import { namesIn } from '../../model/expression/tree.js';
import type { Scenario } from '../../model/scenario.js';
import { RT } from '../../model/series.js';
import { baseOf } from '../../model/strata/axes.js';
import { memoize } from '../../model/system.js';
import { integrate } from '../../simulate/integrate.js';
import type { Plan } from '../../simulate/plan.js';
import type { Runner } from '../runner.js';
import { seedOf, sensitivityEquations, type SensitivityEquations } from './equations.js';
import { Influence } from './influence.js';

/** A run with its slopes. */
export interface Slopes {
  readonly series: readonly Float64Array[];
  /** The derivative of each series, by the index of each variable that is `exact`. */
  readonly slopes: ReadonlyMap<number, readonly Float64Array[]>;
}

/**
 * A sensitivity is solved for a change of this share of its variable's size. The solver's absolute
 * tolerance then suits one that starts from 0, and its terms add nothing to the apparent stiffness.
 * One that starts elsewhere keeps the full size, since the least initial value sets that tolerance.
 */
const SHARE = 2 ** -13;

/** Beyond these, compiling and factoring the larger system costs more than differences of runs do. */
const LARGEST = { equations: 7_000, operations: 100_000 } as const;

function prepare(runner: Runner): { exact: number[]; equations?: SensitivityEquations } {
  const { base, variables, series } = runner;
  const { system } = base;
  const outputs = series.exprs.map(system.expand);
  if (2 * system.compartments.length > LARGEST.equations) return { exact: [] };
  // Rt is an eigenvalue, which has no expression to differentiate.
  if (namesIn(outputs).some(({ name }) => name === RT)) return { exact: [] };
  const influence = new Influence(system, runner.inputsAt(variables.map(() => 0)), outputs);
  const directions = variables.flatMap((variable, j) => {
    // The order is in the memory's kernel, and a matrix that is data has no tree for an entry.
    const { option, cells } = variable;
    if (option === 'order' || system.strata?.matrices.has(baseOf(cells[0]))) return [];
    const paths = influence.pathsOf(cells);
    return paths ? { j, variable, paths } : [];
  });
  const exact = directions.map(({ j }) => j);
  const isTooLarge =
    system.compartments.length * (exact.length + 1) > LARGEST.equations ||
    directions.reduce((total, { paths }) => total + paths.operations, 0) > LARGEST.operations;
  if (exact.length === 0 || isTooLarge) return { exact: [] };
  return { exact, equations: sensitivityEquations(system, influence, directions, outputs) };
}

export class Gradient {
  /** The indices of the variables whose slopes it gives. Any other needs differences of runs. */
  readonly exact: readonly number[];
  private readonly equations?: SensitivityEquations;

  constructor(private readonly runner: Runner) {
    const { base, inputs, series, variables } = runner;
    const given = [inputs.parameters, inputs.initial].map((values) => [...values.keys()]);
    const varied = variables.map(({ option, cells }) => [option, cells]);
    const key = `gradient ${JSON.stringify([series.key, given, varied])}`;
    ({ exact: this.exact, equations: this.equations } = memoize(base.system, key, () =>
      prepare(runner),
    ));
  }

  /**
   * Solves the model and its sensitivities as one system, at these values of the variables.
   * @param sizes The scale of each variable, at which the plan's tolerance holds for its slopes.
   * @throws EpifracError if that run fails, as it does where a slope is infinite.
   */
  solve(
    values: readonly number[],
    times: Float64Array,
    plan: Plan = this.runner.plan,
    sizes = values.map((value) => Math.abs(value) || 1),
  ): Slopes {
    const { runner, exact, equations } = this;
    const own = runner.scenario(runner.inputsAt(values));
    if (!equations) return { ...runner.solve(own, times, undefined, plan), slopes: new Map() };
    const seeds = exact.map((j, k) => sizes[j] * (equations.movesStart[k] ? 1 : SHARE));
    const scenario = this.extend(own, equations, seeds);
    const outputs = { key: 'slopes', exprs: equations.outputs, formulas: runner.series.formulas };
    const { series } = integrate({ scenario, from: runner.from, times, series: outputs }, plan);
    const count = runner.series.exprs.length;
    const slopesOf = (k: number): Float64Array[] =>
      series.slice(count * (k + 1), count * (k + 2)).map((row) => {
        for (let i = 0; i < row.length; i++) row[i] /= seeds[k];
        return row;
      });
    return {
      series: series.slice(0, count),
      slopes: new Map(exact.map((j, k) => [j, slopesOf(k)])),
    };
  }

  /** A scenario of the model as one of the sensitivity equations. */
  private extend(
    own: Scenario,
    { system, origins }: SensitivityEquations,
    seeds: readonly number[],
  ): Scenario {
    const [values, schedules] = [new Map(own.values), new Map(own.schedules)];
    this.exact.forEach((j, k) => {
      const { cells, place } = this.runner.variables[j];
      const schedule = place === undefined ? undefined : own.schedules.get(cells[0]);
      if (!schedule) return void values.set(seedOf(k), seeds[k]);
      const changes = schedule.values.map((_, at) => (at === place ? seeds[k] : 0));
      schedules.set(seedOf(k), { ...schedule, values: changes });
    });
    const valueOf = (name: string): number => values.get(name) as number;
    const initial = Float64Array.from(origins, ({ i, k }, place) =>
      k === undefined ? own.initial[i] : evaluate(system.initial[place], valueOf),
    );
    const orders = origins.map(({ i }) => own.orders[i]);
    return { system, values, schedules, initial, orders, timings: own.timings };
  }
}
