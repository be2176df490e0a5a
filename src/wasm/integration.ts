// One deterministic run inside the core.
import type { Scenario } from '../model/scenario.js';
import { Breakpoints } from './breakpoints.js';
import type { Core, Pointer } from './core.js';
import type { Machine } from './machine.js';
import { linkRoutine } from './program.js';
import { derivativeProgram, tangentProgram } from './routines.js';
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
  createImplicitGrunwald(run: Pointer, steps: number, orders: Pointer, direct: boolean): Pointer;
  createPredictorCorrector(run: Pointer, steps: number, orders: Pointer, direct: boolean): Pointer;
  createAdaptive(
    run: Pointer,
    kind: number,
    orders: Pointer,
    breakpoints: Pointer,
    rtol: number,
    atol: Pointer,
    follow: Pointer,
    longestStep: number,
    maxSteps: number,
  ): Pointer;
  provideTangent(run: Pointer, tangent: number): void;
  wasImplicit(run: Pointer): number;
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
  readonly solver: 'euler' | 'rk4' | 'gl' | 'gl-implicit' | 'pece';
  readonly orders: readonly number[];
  readonly steps: number;
  readonly direct: boolean;
  readonly uncorrected: boolean;
}

export interface AdaptivePlan {
  readonly solver: keyof typeof STEPPERS;
  readonly orders: readonly number[];
  readonly rtol: number;
  readonly atol: ArrayLike<number>;
  /** 1 for each compartment that keeps its relative accuracy when it decays below its atol. */
  readonly follow: ArrayLike<number>;
  readonly maxSteps: number;
}

/** Which solver to use, and how. */
export type Plan = FixedStepPlan | AdaptivePlan;

/** The numbers of `Kind` in assembly/adaptive/api.ts. */
const STEPPERS = { rk45: 0, collocation: 1, stiff: 1, switching: 2 } as const;

export const isImplicit = ({ solver }: Plan): boolean =>
  solver === 'collocation' || solver === 'stiff' || solver === 'gl-implicit';

export class Integration {
  private readonly core: SolverCore;
  private readonly size: number;
  private readonly run: Pointer;
  private readonly solver: Pointer;

  constructor(
    private readonly machine: Machine,
    private readonly scenario: Scenario,
    private readonly from: number,
    private readonly times: Float64Array,
    plan: Plan,
  ) {
    this.core = machine.core as SolverCore;
    this.size = scenario.initial.length;
    const f = linkRoutine(machine, derivativeProgram(scenario), scenario);
    const [x, outputs] = [machine.write(scenario.initial), machine.write(times)];
    this.run = this.core.createRun(this.size, f, x, from, outputs, times.length);
    if (isImplicit(plan)) this.provideTangent();
    this.solver = 'rtol' in plan ? this.createAdaptive(plan) : this.createFixedStep(plan);
  }

  private provideTangent(): void {
    const { machine, scenario } = this;
    this.core.provideTangent(this.run, linkRoutine(machine, tangentProgram(scenario), scenario));
  }

  private createBreakpoints(): Breakpoints {
    const { machine, scenario, from, times } = this;
    const { equations } = scenario.system;
    return new Breakpoints(
      machine,
      scenario,
      'derivative',
      equations,
      from,
      times[times.length - 1],
    );
  }

  private createFixedStep({ solver, steps, orders, direct, uncorrected }: FixedStepPlan): Pointer {
    const { core, run, machine } = this;
    switch (solver) {
      case 'euler':
        return core.createEuler(run, steps);
      case 'rk4':
        return core.createRungeKutta4(run, steps);
      case 'gl':
        return core.createGrunwald(run, steps, machine.write(orders), direct, uncorrected);
      case 'gl-implicit':
        return core.createImplicitGrunwald(run, steps, machine.write(orders), direct);
      case 'pece':
        return core.createPredictorCorrector(run, steps, machine.write(orders), direct);
    }
  }

  private createAdaptive({ solver, orders, rtol, atol, follow, maxSteps }: AdaptivePlan): Pointer {
    const { machine } = this;
    const breakpoints = this.createBreakpoints();
    const longestStep = breakpoints.curved ? breakpoints.longestStep : Infinity;
    return this.core.createAdaptive(
      this.run,
      STEPPERS[solver],
      machine.write(orders),
      breakpoints.pointer,
      rtol,
      machine.write(atol),
      machine.write(follow),
      longestStep,
      maxSteps,
    );
  }

  /** Works for about so many steps. The result does not depend on how the work is divided. */
  advance(steps: number): Status {
    const status = STATUSES[this.core.advance(this.solver, steps)];
    if (status !== 'wants-tangent') return status;
    this.provideTangent();
    return 'running';
  }

  /** When the rates first change and then change again within less than `step`. */
  findShortPiece(step: number): number | undefined {
    return this.createBreakpoints().findShortPiece(step);
  }

  get wasImplicit(): boolean {
    return Boolean(this.core.wasImplicit(this.run));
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
    return this.machine.read(this.core.negativeTimesOf(this.run), this.size);
  }

  /** When the step was first seen to be unstable, and by what factor h^α was too large (0 if unknown). */
  get instability(): { time: number; factor: number } | undefined {
    const time = this.core.unstableTimeOf(this.run);
    return Number.isNaN(time) ? undefined : { time, factor: this.core.instabilityOf(this.run) };
  }

  series(compartment: number): Float64Array {
    const points = this.times.length;
    return this.machine.read(this.core.outputOf(this.run), points, compartment * points);
  }
}
