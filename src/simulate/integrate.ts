// Runs a deterministic method.
import type { Task } from '../engine/run.js';
import {
  Integration,
  type AdaptivePlan,
  type FixedStepPlan,
  type SolverPlan,
} from '../engine/solvers.js';
import { EpifracError } from '../errors.js';
import { checkLimit, LIMITS } from '../limits.js';
import { Status } from '../wasm/bindings.js';
import { withMachine } from '../wasm/main.js';
import { failure, warnings } from './diagnose.js';
import { METHODS, type AdaptiveMethod, type FixedStepMethod } from './methods.js';
import type { Plan } from './plan.js';
import { UNWATCHED } from './progress.js';
import type { SimulationStats, Trajectory } from './result.js';
import { horizonOf, stepCount } from './times.js';

const DEFAULT_RTOL = 1e-8;
/** The default atol is rtol times this share of a compartment's size. */
const ATOL_SHARE = 1e-4;
/** The earliest output of a fractional run, as a share of it. The core's shortest step sets this. */
const EARLIEST_OUTPUT = 1e-90;

/** A compartment's size is its initial value, or else the smallest of the others, and at most 1. */
function defaultAtol(initial: Float64Array, rtol: number): Float64Array {
  const smallest = initial.reduce(
    (least, x) => (x === 0 ? least : Math.min(least, Math.abs(x))),
    1,
  );
  return initial.map((x) =>
    Math.max(ATOL_SHARE * rtol * Math.min(1, Math.abs(x) || smallest), 1e-280),
  );
}

function checkEarliestOutput(task: Task): void {
  const [{ times, from }, until] = [task, horizonOf(task)];
  const first = times[times[0] === from ? 1 : 0];
  if (first - from >= EARLIEST_OUTPUT * (until - from)) return;
  const message = `The output at ${first} is too early for a run to ${until}. Run them apart.`;
  throw new EpifracError('invalid-option', message, { path: ['times'] });
}

function adaptivePlan(
  task: Task,
  { method, rtol = DEFAULT_RTOL, atol, maxSteps }: Plan,
): AdaptivePlan {
  const { orders, initial } = task.scenario;
  let solver = method as AdaptiveMethod;
  if (solver === 'auto' && orders.some((order) => order < 1)) solver = 'collocation';
  if (solver === 'collocation') checkEarliestOutput(task);
  return {
    solver,
    rtol,
    atol: atol === undefined ? defaultAtol(initial, rtol) : orders.map(() => atol),
    // A fractional compartment decays like a power, and so never falls that deep.
    follow: orders.map((order) => Number(atol === undefined && order === 1)),
    maxSteps: maxSteps ?? (METHODS[solver].maxSteps as number),
  };
}

function fixedStepPlan(
  task: Task,
  { method, direct, uncorrected }: Plan,
  step: number,
): FixedStepPlan {
  const steps = stepCount(step, task.from, horizonOf(task));
  if (direct) {
    const remedy = 'Leave out "memory": the fast memory gives the same sum in linear time.';
    checkLimit(steps, LIMITS.directSteps, 'steps with the direct memory', remedy);
    const values = steps * task.scenario.initial.length;
    checkLimit(values, LIMITS.directValues, 'values in the direct memory', remedy);
  }
  return { solver: method as FixedStepMethod, steps, direct, uncorrected };
}

function statsOf({ run }: Integration, plan: SolverPlan, span: number): SimulationStats {
  const steps = run.get('steps');
  if ('steps' in plan) return { method: plan.solver, steps, step: span / plan.steps };
  return {
    method: plan.solver !== 'auto' ? plan.solver : run.get('implicit') ? 'stiff' : 'rk45',
    steps,
  };
}

export function integrate(task: Task, given: Plan, progress = UNWATCHED): Trajectory {
  const plan =
    given.step === undefined ? adaptivePlan(task, given) : fixedStepPlan(task, given, given.step);
  const span = horizonOf(task) - task.from;
  return withMachine((machine) => {
    const integration = new Integration(machine, task, plan);
    const { run } = integration;
    const work = (steps: number): boolean => {
      const status = integration.advance(steps);
      if (status !== Status.Running && status !== Status.Done) throw failure(status, run, plan);
      return status === Status.Done;
    };
    progress.inSlices(work, () => (run.get('t') - task.from) / span);
    return {
      series: run.outputs,
      events: run.events?.firings ?? [],
      warnings: warnings(integration, plan),
      stats: statsOf(integration, plan, span),
    };
  });
}
