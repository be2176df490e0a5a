import { systemOf } from '../model/define.js';
import { Input } from '../model/input.js';
import {
  heldAt,
  OVERRIDE_OPTIONS,
  readInputs,
  scenarioOf,
  withAmounts,
  type Inputs,
  type Scenario,
} from '../model/scenario.js';
import type { Schedule } from '../model/schedule.js';
import type { Model } from '../model/spec.js';
import type { System } from '../model/system.js';
import { EpifracError } from '../errors.js';
import { Progress, PROGRESS_OPTIONS } from '../simulate/progress.js';
import type { Calculator } from '../engine/calculator.js';
import { checkAutonomous, timeDependenciesOf, eventsCaveat } from './dynamics/autonomy.js';
import type { Dynamics } from './dynamics/dynamics.js';
import { dynamicsOf } from './dynamics/per-capita.js';
import type { AnalyzeOptions } from './options.js';
import { refuse } from './refusal.js';
import { readSeason, seasonCaveats } from './season/options.js';

/** One call's model and options, from which its dynamics follow at any value of a parameter. */
export class Study {
  readonly system: System;
  readonly options: Input;
  readonly progress: Progress;
  readonly scenario: Scenario;
  /** The values that the call gives, by cell, which so no longer follow their definitions. */
  readonly inputs: Inputs;
  /** The warnings that every result starts with. */
  readonly caveats: string[] = [];
  /** The options `at` and `season`. */
  readonly time?: number;
  readonly season?: number;

  constructor(
    readonly calculator: Calculator,
    readonly model: Model,
    options: unknown,
    further: readonly string[],
  ) {
    if (!further.includes('season') && (options as AnalyzeOptions)?.season !== undefined) {
      const message =
        'Rates that follow a "season" have no equilibria, and so no branches of them. Use "threshold" to ' +
        'find where the seasonal R0 is 1, or hold the rates "at" one time.';
      throw new EpifracError('unsupported', message, { path: ['season'] });
    }
    this.options = Input.options(options, [
      ...further,
      'at',
      'order',
      ...OVERRIDE_OPTIONS,
      ...PROGRESS_OPTIONS,
    ]);
    this.time = this.options.get('at').optional((it) => it.time(systemOf(model).calendar));
    this.season = readSeason(this.options);
    this.inputs = readInputs(systemOf(model), this.options);
    const scenario = withAmounts(scenarioOf(systemOf(model), this.inputs));
    this.system = scenario.system;
    this.scenario = heldAt(scenario, this.time);
    this.caveats.push(
      ...(this.season ? seasonCaveats(scenario, this.season) : eventsCaveat(this.system)),
    );
    if (this.time !== undefined && timeDependenciesOf(scenario).length > 0) {
      this.caveats.push(
        `The rates are held at their values at t = ${this.time}. While they keep changing, as ` +
          'with seasons, this R0 does not decide whether the infection persists.',
      );
    }
    this.progress = new Progress(this.options);
  }

  /** Refuses if the rates depend on the time. */
  dynamics(scenario: Scenario = this.scenario): Dynamics {
    if (this.time === undefined) checkAutonomous(scenario);
    return dynamicsOf(this.calculator, scenario, this.time);
  }

  /** The scenario with other values in some parameters. Refuses those at which the model is not defined. */
  scenarioWith(values: Iterable<readonly [cell: string, value: number | Schedule]>): Scenario {
    const parameters = new Map([...this.inputs.parameters, ...values]);
    try {
      const scenario = withAmounts(scenarioOf(this.system, { ...this.inputs, parameters }));
      return heldAt(scenario, this.time);
    } catch (error) {
      if (error instanceof EpifracError && error.code.startsWith('invalid-')) refuse(error.message);
      throw error;
    }
  }

  /** The dynamics with a value in some parameters. */
  vary(cells: readonly string[], value: number): Dynamics {
    return this.dynamics(this.scenarioWith(cells.map((cell) => [cell, value])));
  }
}
