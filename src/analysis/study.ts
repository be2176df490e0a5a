import { systemOf } from '../model/define.js';
import { Input } from '../model/input.js';
import { heldAt, OVERRIDE_OPTIONS, readScenario, type Scenario } from '../model/scenario.js';
import type { Model } from '../model/spec.js';
import type { System } from '../model/system.js';
import { EpifracError } from '../errors.js';
import { Progress, PROGRESS_OPTIONS } from '../simulate/progress.js';
import type { Calculator } from '../engine/calculator.js';
import { checkAutonomous, timeDependenciesOf, eventsCaveat } from './dynamics/autonomy.js';
import { Dynamics } from './dynamics/dynamics.js';
import { refuse } from './refusal.js';

/** One call's model and options, from which its dynamics follow at any value of a parameter. */
export class Study {
  readonly system: System;
  readonly options: Input;
  readonly progress: Progress;
  readonly scenario: Scenario;
  /** The parameters that the call gives, and that so no longer follow their definitions. */
  readonly overrides: ReadonlyMap<string, unknown>;
  /** The warnings that every result starts with. */
  readonly caveats: string[] = [];
  private readonly time?: number;

  constructor(
    private readonly calculator: Calculator,
    readonly model: Model,
    options: unknown,
    further: readonly string[],
  ) {
    this.options = Input.options(options, [
      ...further,
      'at',
      'order',
      ...OVERRIDE_OPTIONS,
      ...PROGRESS_OPTIONS,
    ]);
    this.time = this.options.get('at').optional((it) => it.number());
    const scenario = readScenario(systemOf(model), this.options);
    this.system = scenario.system;
    this.scenario = heldAt(scenario, this.time);
    this.caveats.push(...eventsCaveat(this.system));
    if (this.time !== undefined && timeDependenciesOf(scenario).length > 0) {
      this.caveats.push(
        `The rates are held at their values at t = ${this.time}. While they keep changing, as ` +
          'with seasons, this R0 does not decide whether the infection persists.',
      );
    }
    const given = this.options.get('parameters').entries();
    this.overrides = new Map(given.map(([name, { value }]) => [name, value]));
    this.progress = new Progress(this.options);
  }

  /** Refuses if the rates depend on the time. */
  dynamics(scenario: Scenario = this.scenario): Dynamics {
    if (this.time === undefined) checkAutonomous(scenario);
    return new Dynamics(this.calculator, scenario, this.time);
  }

  /** The dynamics with one parameter changed. Refuses a value at which the model is not defined. */
  vary(parameter: string, value: number): Dynamics {
    const parameters = Object.fromEntries([...this.overrides, [parameter, value]]);
    const [initial, order] = ['initial', 'order'].map((key) => this.options.get(key).value);
    try {
      const options = Input.options({ parameters, initial, order }, [...OVERRIDE_OPTIONS, 'order']);
      return this.dynamics(heldAt(readScenario(this.system, options), this.time));
    } catch (error) {
      if (error instanceof EpifracError && error.code === 'invalid-model') refuse(error.message);
      throw error;
    }
  }
}
