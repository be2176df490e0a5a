import { checkLimit, LIMITS } from '../limits.js';
import { Integration, isImplicit, type Plan } from '../wasm/integration.js';
import { withMachine } from '../wasm/machine.js';
import { failure, warnings } from './diagnose.js';
import type { Request } from './request.js';
import type { SimulationStats, Trajectory } from './result.js';

function statsOf({ steps, wasImplicit }: Integration, plan: Plan, span: number): SimulationStats {
  if ('steps' in plan) return { method: plan.solver, steps, step: span / plan.steps };
  return {
    method: plan.solver !== 'switching' ? plan.solver : wasImplicit ? 'stiff' : 'rk45',
    steps,
  };
}

/** Runs a deterministic solver to the horizon. */
export function integrate(request: Request, plan: Plan): Trajectory {
  const { scenario, from, until, times, progress } = request;
  if (isImplicit(plan)) {
    const remedy = 'Use the method "rk45", or "gl" or "pece" with a step.';
    checkLimit(
      plan.orders.length,
      LIMITS.implicitCompartments,
      'compartments in an implicit method',
      remedy,
    );
  }
  return withMachine((machine) => {
    const run = new Integration(machine, scenario, from, times, plan);
    const work = (steps: number): boolean => {
      const status = run.advance(steps);
      if (status !== 'running' && status !== 'done') throw failure(status, run, request, plan);
      return status === 'done';
    };
    progress.inSlices(work, () => (run.time - from) / (until - from));
    return {
      series: scenario.system.compartments.map((_, i) => run.series(i)),
      warnings: warnings(run, request, plan),
      stats: statsOf(run, plan, until - from),
    };
  });
}
