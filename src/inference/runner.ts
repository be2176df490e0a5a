// Runs one model again and again, at other values of a few of its inputs.
import { EpifracError, ERROR_KINDS } from '../errors.js';
import { Input } from '../model/input.js';
import { OVERRIDE_OPTIONS, type Inputs, type Scenario } from '../model/scenario.js';
import type { Schedule } from '../model/schedule.js';
import type { Series } from '../model/series.js';
import type { Order, Overrides } from '../model/spec.js';
import type { System } from '../model/system.js';
import { DETERMINISTIC_METHODS, METHOD_OPTIONS } from '../simulate/methods.js';
import type { SimulateOptions } from '../simulate/options.js';
import { Problem } from '../simulate/problem.js';
import { byName } from '../simulate/result.js';
import { readTimeline, TIME_OPTIONS } from '../simulate/times.js';
import type { Variable } from './variables.js';

/** `seed` is left out, since a fit or a sweep has its own use for it. */
const SOLVER_OPTIONS = ['method', ...METHOD_OPTIONS.filter((key) => key !== 'seed')] as const;

export const RUN_OPTIONS: readonly string[] = [
  ...OVERRIDE_OPTIONS,
  'order',
  'from',
  ...SOLVER_OPTIONS,
];

/** The options of `simulate` that apply to each run of a fit or a sweep. */
export type RunOptions<C extends string = string> = Overrides<C> &
  Pick<SimulateOptions, 'order' | 'from' | (typeof SOLVER_OPTIONS)[number]>;

/** Whether an error is the fault of the values that were tried, so that others may do. */
export const isPointFailure = (error: unknown): error is EpifracError =>
  error instanceof EpifracError &&
  error.code !== 'cancelled' &&
  (ERROR_KINDS[error.code] === 'computation' || error.code === 'invalid-model');

/** A prepared problem in which some inputs are variables. */
export class Runner extends Problem {
  /** The scenario with the caller's overrides, before any variable has a value. */
  readonly base: Scenario;

  constructor(
    system: System,
    private readonly options: Input,
    readonly variables: readonly Variable[],
    override readonly series: Series,
  ) {
    super(system, options, {
      method: options.get('method').optional((it) => it.choice(DETERMINISTIC_METHODS)) ?? 'auto',
      series,
      varied: variables.flatMap(({ cells, option }) => (option === 'parameters' ? cells : [])),
      variesOrder: variables.some(({ option }) => option === 'order'),
      shared: ['seed'],
    });
    const { orders } = this.inputs;
    const isFree = variables.some(({ option }) => option === 'order');
    this.base = this.scenario({
      ...this.inputs,
      orders: isFree ? orders.map(() => orders[0]) : orders,
    });
  }

  get isAdaptive(): boolean {
    return this.plan.step === undefined;
  }

  /** The inputs at these values of the variables. */
  inputsAt(values: ArrayLike<number>): Inputs {
    const given = {
      parameters: new Map(this.inputs.parameters),
      initial: new Map(this.inputs.initial),
    };
    let { orders } = this.inputs;
    this.variables.forEach(({ cells, option, place }, i) => {
      if (option === 'order') orders = orders.map(() => values[i]);
      else if (place === undefined) for (const cell of cells) given[option].set(cell, values[i]);
    });
    for (const [name, schedule] of this.schedulesAt(values)) given.parameters.set(name, schedule);
    return { ...given, orders };
  }

  /** The schedules that have variables among their values. */
  private schedulesAt(values: ArrayLike<number>): Map<string, Schedule> {
    const schedules = new Map<string, Schedule>();
    this.variables.forEach(({ cells: [name], place }, i) => {
      if (place === undefined) return;
      const own = this.base.schedules.get(name) as Schedule;
      const schedule = schedules.get(name) ?? { ...own, values: own.values.slice() };
      schedule.values[place] = values[i];
      schedules.set(name, schedule);
    });
    return schedules;
  }

  /** The options for which `simulate` gives the run at these values. */
  optionsAt(values: ArrayLike<number>): RunOptions {
    const { variables, options } = this;
    const varied = (option: Variable['option']): [string, number][] =>
      variables.flatMap((it, i) =>
        it.option === option && it.place === undefined ? [[it.name, values[i]]] : [],
      );
    const [parameters, initial] = (['parameters', 'initial'] as const).map((option) => ({
      ...(options.get(option).value as object),
      ...Object.fromEntries(varied(option)),
    }));
    for (const [name, { times, values: own, linear }] of this.schedulesAt(values)) {
      const schedule = { times: [...times], values: [...own] };
      Object.assign(parameters, {
        [name]: linear ? { ...schedule, interpolate: 'linear' } : schedule,
      });
    }
    const order = varied('order')[0]?.[1] ?? (options.get('order').value as Order | undefined);
    const given = SOLVER_OPTIONS.filter((key) => options.get(key).given);
    const solver = byName(
      given,
      given.map((key) => options.get(key).value),
    );
    return { ...solver, method: this.plan.method, parameters, initial, order, from: this.from };
  }

  /** Refuses output times that `simulate` would refuse, such as too many. */
  checkTimes(times: Float64Array): void {
    const options = Input.options({ times, from: this.from }, TIME_OPTIONS);
    readTimeline(options, this.model, this.series.exprs.length);
  }
}
