// One deterministic run inside the core.
import type { Scenario } from '../model/scenario.js';
import type { Core, Pointer } from './core.js';
import type { Machine } from './machine.js';
import { linkRoutine } from './program.js';
import { derivativeProgram } from './routines.js';
import { STATUSES, type Status } from './status.js';

interface SolverCore extends Core {
  createRun(
    size: number,
    f: number,
    x: Pointer,
    from: number,
    times: Pointer,
    points: number,
  ): Pointer;
  createEuler(run: Pointer, steps: number): Pointer;
  createRungeKutta4(run: Pointer, steps: number): Pointer;
  createGrunwald(
    run: Pointer,
    steps: number,
    orders: Pointer,
    direct: boolean,
    uncorrected: boolean,
  ): Pointer;
  advance(solver: Pointer, steps: number): number;
  timeOf(run: Pointer): number;
  stepsOf(run: Pointer): number;
  stateOf(run: Pointer): Pointer;
  outputOf(run: Pointer): Pointer;
  culpritOf(run: Pointer): number;
  negativeTimesOf(run: Pointer): Pointer;
  unstableTimeOf(run: Pointer): number;
  instabilityOf(run: Pointer): number;
}

export interface FixedStepPlan {
  readonly solver: 'euler' | 'rk4' | 'gl';
  readonly steps: number;
  readonly orders: readonly number[];
  readonly direct: boolean;
  readonly uncorrected: boolean;
}

/** Which solver to use, and how. */
export type Plan = FixedStepPlan;

export class Integration {
  private readonly core: SolverCore;
  private readonly size: number;
  private readonly run: Pointer;
  private readonly solver: Pointer;

  constructor(
    private readonly machine: Machine,
    scenario: Scenario,
    from: number,
    private readonly times: Float64Array,
    plan: Plan,
  ) {
    this.core = machine.core as SolverCore;
    this.size = scenario.initial.length;
    const f = linkRoutine(machine, derivativeProgram(scenario), scenario);
    const [x, outputs] = [machine.write(scenario.initial), machine.write(times)];
    this.run = this.core.createRun(this.size, f, x, from, outputs, times.length);
    this.solver = this.createSolver(plan);
  }

  private createSolver(plan: Plan): Pointer {
    const { core, run } = this;
    const orders = this.machine.write(plan.orders);
    switch (plan.solver) {
      case 'euler':
        return core.createEuler(run, plan.steps);
      case 'rk4':
        return core.createRungeKutta4(run, plan.steps);
      case 'gl':
        return core.createGrunwald(run, plan.steps, orders, plan.direct, plan.uncorrected);
    }
  }

  /** Works for about so many steps. The result does not depend on how the work is divided. */
  advance(steps: number): Status {
    return STATUSES[this.core.advance(this.solver, steps)];
  }

  get time(): number {
    return this.core.timeOf(this.run);
  }

  get steps(): number {
    return this.core.stepsOf(this.run);
  }

  get state(): Float64Array {
    return this.machine.read(this.core.stateOf(this.run), this.size);
  }

  /** The compartment that a failure is about. */
  get culprit(): number {
    return this.core.culpritOf(this.run);
  }

  /** When each compartment was first negative; NaN if it never was. */
  get negativeTimes(): Float64Array {
    return this.machine.view(this.core.negativeTimesOf(this.run), this.size).slice();
  }

  /** When the step was first seen to be unstable, and by what factor h^α was too large. */
  get instability(): { time: number; factor: number } | undefined {
    const time = this.core.unstableTimeOf(this.run);
    return Number.isNaN(time) ? undefined : { time, factor: this.core.instabilityOf(this.run) };
  }

  series(compartment: number): Float64Array {
    const points = this.times.length;
    return this.machine.read(this.core.outputOf(this.run), points, compartment * points);
  }
}
