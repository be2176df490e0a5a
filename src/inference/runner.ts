// Runs one model again and again, at other values of a few of its inputs.
import { EpifracError, ERROR_KINDS } from '../errors.js';
import { Input } from '../model/input.js';
import { readOrder } from '../model/order.js';
import { OVERRIDE_OPTIONS, readScenario, type Scenario } from '../model/scenario.js';
import type { Order, Overrides } from '../model/spec.js';
import type { System } from '../model/system.js';
import { quote } from '../model/wording.js';
import { chooseMethod } from '../simulate/methods.js';
import type { SimulateOptions } from '../simulate/options.js';
import { Progress } from '../simulate/progress.js';
import { METHOD_OPTIONS } from '../simulate/request.js';
import { byName, type Trajectory } from '../simulate/result.js';
import { readTimeline, TIME_OPTIONS } from '../simulate/times.js';
import { portableMath } from '../wasm/machine.js';
import { Observer, type Formula } from './observer.js';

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

const FRACTIONAL_METHODS = ['auto', 'collocation', 'gl', 'gl-implicit', 'pece'];
export const DETERMINISTIC_METHODS = [...FRACTIONAL_METHODS, 'rk45', 'stiff', 'euler', 'rk4'];

/** Something that a fit estimates or a sweep varies. */
export interface Knob {
  readonly name: string;
  /** The option of `simulate` that sets it. */
  readonly option: 'parameters' | 'initial' | 'order';
}

/** A compartment's name stands for its initial value. */
export function readKnob(system: System, input: Input, name: string): Knob {
  if (name === 'order' && (system.parameters.has(name) || system.compartments.includes(name))) {
    const problem = `"order" in ${input.label} may be the fractional order, or the model's own name.`;
    input.fail(`${problem} Rename the model's.`, 'duplicate-name');
  }
  if (system.parameters.has(name)) return { name, option: 'parameters' };
  if (system.compartments.includes(name)) return { name, option: 'initial' };
  if (system.definitions.has(name) && name !== 'order') {
    const problem = `${quote(name)} in ${input.label} is a definition.`;
    input.fail(`${problem} Name the parameters that it uses.`);
  }
  const names = [...system.parameters.keys(), ...system.compartments, 'order'];
  input.indexIn(names, 'name', name);
  return { name, option: 'order' };
}

export interface Run extends Trajectory {
  readonly scenario: Scenario;
}

/** Whether an error is the fault of the values that were tried, so that others may do. */
export const blamesThePoint = (error: unknown): error is EpifracError =>
  error instanceof EpifracError &&
  error.code !== 'cancelled' &&
  (ERROR_KINDS[error.code] === 'computation' || error.code === 'invalid-model');

export class Runner {
  readonly observer: Observer;
  readonly from: number;
  /** The model's inputs with the caller's overrides, before any knob is turned. */
  readonly base: Scenario;
  readonly orders: readonly number[];
  private readonly solver: RunOptions;
  private readonly progress = new Progress(Input.options({}, []));

  constructor(
    private readonly system: System,
    private readonly options: Input,
    private readonly knobs: readonly Knob[],
    formulas: readonly Formula[],
  ) {
    this.base = readScenario(system, options, portableMath());
    this.orders = readOrder(options.get('order'), system.compartments, system.order);
    this.from = options.get('from').optional((it) => it.number()) ?? 0;
    const freeOrder = knobs.some(({ option }) => option === 'order');
    this.observer = new Observer(system, formulas, freeOrder ? [] : this.orders);
    const input = options.get('method');
    let method = input.optional((it) => it.choice(DETERMINISTIC_METHODS)) ?? 'auto';
    if (freeOrder && !FRACTIONAL_METHODS.includes(method)) {
      const problem = `The method "${method}" needs order 1, but the order is to vary.`;
      input.fail(`${problem} Leave out "method".`, 'unsupported');
    }
    // With a step, `auto` would change from gl to rk4 at order 1, and the result would jump there.
    if (freeOrder && method === 'auto' && options.get('step').given) method = 'gl';
    const given = SOLVER_OPTIONS.filter((key) => options.get(key).given);
    const values = given.map((key) => options.get(key).value);
    this.solver = { ...byName(given, values), method } as RunOptions;
  }

  get isAdaptive(): boolean {
    return this.solver.step === undefined;
  }

  /** The options for which `simulate` gives the run at these values of the knobs. */
  optionsAt(values: ArrayLike<number>): RunOptions {
    const { knobs, options } = this;
    const turned = (option: Knob['option']): [string, number][] =>
      knobs.flatMap((knob, i) => (knob.option === option ? [[knob.name, values[i]]] : []));
    const [parameters, initial] = (['parameters', 'initial'] as const).map((option) => ({
      ...(options.get(option).value as object),
      ...Object.fromEntries(turned(option)),
    }));
    const order = turned('order')[0]?.[1] ?? (options.get('order').value as Order | undefined);
    return { ...this.solver, parameters, initial, order, from: this.from };
  }

  /** The overrides and orders at these values of the knobs, for the observer's system. */
  prepare(values: ArrayLike<number>, defaults: RunOptions = {}): Prepared {
    const all: Record<string, unknown> = { ...this.optionsAt(values) };
    for (const [key, value] of Object.entries(defaults)) all[key] ??= value;
    const options = Input.options(all, RUN_OPTIONS);
    const { compartments, order } = this.system;
    return {
      options,
      scenario: readScenario(this.observer.system, options, portableMath()),
      orders: this.observer.extend(readOrder(options.get('order'), compartments, order)),
    };
  }

  /** Refuses output times that `simulate` would refuse, such as too many. */
  checkTimes(times: Float64Array): void {
    const { system } = this.observer;
    const options = Input.options({ times, from: this.from }, TIME_OPTIONS);
    readTimeline(options, system, system.compartments.length);
  }

  /** `times` must increase, from `from` or later. */
  run(prepared: Prepared, times: Float64Array): Run {
    const { from, progress } = this;
    const request = { ...prepared, from, until: times[times.length - 1], times, progress };
    return { ...chooseMethod(request).run(request), scenario: prepared.scenario };
  }
}

export interface Prepared {
  readonly options: Input;
  readonly scenario: Scenario;
  readonly orders: readonly number[];
}
