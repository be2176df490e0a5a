import { Integration, type Plan } from '../wasm/integration.js';
import { withMachine } from '../wasm/machine.js';
import { failure, warnings } from './diagnose.js';
import type { Request } from './request.js';
import type { Trajectory } from './result.js';

/** Runs a deterministic solver to the horizon. */
export function integrate(request: Request, plan: Plan): Trajectory {
  const { scenario, from, until, times, progress } = request;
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
      stats: { method: plan.solver, steps: run.steps, step: (until - from) / plan.steps },
    };
  });
}
