// Builds each deterministic method inside the core.
import { plainEquations, type Equations } from '../compiler/routines.js';
import { frozenEquations } from '../compiler/switches.js';
import { Scheme, Status, type Ref } from '../wasm/bindings.js';
import type { Core, Pointer } from '../wasm/core.js';
import type { Machine } from '../wasm/machine.js';
import type { Breakpoints } from './breakpoints.js';
import { Jacobians } from './jacobians.js';
import { Run, type Task } from './run.js';

export interface FixedStepPlan {
  readonly solver: keyof typeof FIXED_STEP;
  readonly steps: number;
  readonly direct: boolean;
  readonly uncorrected: boolean;
}

export interface AdaptivePlan {
  readonly solver: keyof typeof SCHEMES;
  readonly rtol: number;
  readonly atol: ArrayLike<number>;
  /** 1 for each compartment that keeps its relative accuracy when it decays below its atol. */
  readonly follow: ArrayLike<number>;
  readonly maxSteps: number;
}

/** Which solver to use, and how. */
export type SolverPlan = FixedStepPlan | AdaptivePlan;

type Create = (
  core: Core,
  run: Ref<'Run'>,
  steps: Ref<'Steps'>,
  orders: Pointer,
  memory: { readonly direct: boolean; readonly uncorrected: boolean },
) => Ref<'Solver'>;

const FIXED_STEP = {
  euler: (core, run, steps) => core.createEuler(run, steps),
  rk4: (core, run, steps) => core.createRungeKutta4(run, steps),
  gl: (core, run, steps, orders, { direct, uncorrected }) =>
    core.createGrunwald(run, steps, orders, direct, uncorrected),
  'gl-implicit': (core, run, steps, orders, { direct }) =>
    core.createImplicitGrunwald(run, steps, orders, direct),
  pece: (core, run, steps, orders, { direct }) =>
    core.createPredictorCorrector(run, steps, orders, direct),
} satisfies Record<string, Create>;

const SCHEMES = {
  auto: Scheme.Automatic,
  rk45: Scheme.Explicit,
  stiff: Scheme.Implicit,
  collocation: Scheme.Implicit,
} as const;

/** One deterministic run. */
export class Integration {
  readonly run: Run;
  readonly breakpoints: Breakpoints;
  private readonly equations: Equations;
  private readonly jacobians: Jacobians;
  private readonly solver: Ref<'Solver'>;

  constructor(machine: Machine, task: Task, plan: SolverPlan) {
    const [{ core }, { scenario }] = [machine, task];
    const frozen = 'rtol' in plan ? frozenEquations(scenario) : undefined;
    const equations = (this.equations = frozen?.equations ?? plainEquations(scenario));
    const run = (this.run = new Run(machine, task, equations));
    core.startRun(run.pointer, run.link(equations.derivative));
    this.jacobians = new Jacobians(run, equations);
    if (['collocation', 'stiff', 'gl-implicit'].includes(plan.solver)) this.jacobians.provideNext();
    const breakpoints = (this.breakpoints = run.watch({
      key: frozen?.program ? 'frozen equations' : 'equations',
      exprs: () => [...equations.derivatives, ...equations.conditions],
      layout: equations.layout,
    }));
    const orders = machine.write(scenario.orders);
    if ('steps' in plan) {
      const steps = core.createSteps(plan.steps, breakpoints.exist);
      this.solver = (FIXED_STEP[plan.solver] as Create)(core, run.pointer, steps, orders, plan);
      return;
    }
    const switches = frozen?.program
      ? core.createSwitches(
          run.pointer,
          frozen.traits.length,
          run.link(frozen.program),
          machine.write(frozen.traits),
          scenario.system.settable.length,
          plan.rtol,
        )
      : 0;
    this.solver = core.createAdaptive(
      run.pointer,
      SCHEMES[plan.solver],
      orders,
      breakpoints.pointer,
      switches,
      plan.rtol,
      machine.write(plan.atol),
      machine.write(plan.follow),
      breakpoints.curved ? breakpoints.longestStep : Infinity,
      plan.maxSteps,
    );
  }

  /** Works for about so many steps, and returns a Status. */
  advance(steps: number): number {
    const { run } = this;
    const { core } = run.machine;
    const status = core.advance(this.solver, steps);
    if (status === Status.WantsJacobian) this.jacobians.provideNext();
    else if (status === Status.WantsTangent) this.jacobians.prepareSlides();
    else if (status === Status.WantsRounding)
      core.provide(run.pointer, status, run.link(this.equations.rounding));
    else return status;
    return Status.Running;
  }
}
