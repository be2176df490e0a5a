import type { Task } from '../engine/run.js';
import { followingEvents } from '../model/events.js';
import type { Input } from '../model/input.js';
import { readInputs, scenarioOf, type Inputs, type Scenario } from '../model/scenario.js';
import type { Series } from '../model/series.js';
import type { System } from '../model/system.js';
import { integrate } from './integrate.js';
import { isStochastic, type MethodName } from './methods.js';
import { readPlan, type Plan } from './plan.js';
import type { Progress } from './progress.js';
import type { Trajectory } from './result.js';
import { sample } from './sample.js';

export interface Purpose {
  readonly method: MethodName;
  /** The outputs, if they are not the compartments. */
  readonly series?: Series;
  /** The parameters that will be given other values, and whether the order will. */
  readonly varied?: readonly string[];
  readonly variesOrder?: boolean;
  /** The options of methods for which the call has a use of its own. */
  readonly shared?: readonly string[];
}

/** A model with a call's options read and checked. It can be solved again and again, with other numbers. */
export class Problem {
  readonly inputs: Inputs;
  readonly plan: Plan;
  readonly from: number;
  readonly series?: Series;
  /** The model with its counters, and with expressions that follow its events. */
  private readonly system: System;

  constructor(
    readonly model: System,
    options: Input,
    { method, series, varied = [], variesOrder, shared }: Purpose,
  ) {
    const inputs = (this.inputs = readInputs(model, options));
    const lowest = variesOrder ? NaN : inputs.orders.reduce((a, b) => Math.min(a, b));
    this.plan = readPlan(method, options, lowest, shared);
    this.from = options.get('from').optional((it) => it.time(model.calendar)) ?? 0;
    this.series = series;
    const isGiven = (name: string): boolean => inputs.parameters.has(name) || varied.includes(name);
    this.system = followingEvents(series?.system ?? model, isGiven);
  }

  scenario(inputs = this.inputs): Scenario {
    const orders = this.series?.extend(inputs.orders);
    return scenarioOf(this.system, orders ? { ...inputs, orders } : inputs);
  }

  /** `times` must increase, from `from` or later. */
  task(scenario: Scenario, times: Float64Array): Task {
    return { scenario, from: this.from, times, series: this.series };
  }

  solve(
    scenario: Scenario,
    times: Float64Array,
    progress?: Progress,
    plan = this.plan,
  ): Trajectory {
    const task = this.task(scenario, times);
    return isStochastic(plan.method)
      ? sample(task, plan, progress)
      : integrate(task, plan, progress);
  }
}
