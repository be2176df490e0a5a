// Runs a stochastic method.
import type { Task } from '../engine/run.js';
import { Sampling, type SamplerPlan } from '../engine/samplers.js';
import { Status } from '../wasm/bindings.js';
import { withMachine } from '../wasm/main.js';
import { asDiffusion, inWholeCounts } from './forms.js';
import { METHODS, type StochasticMethod } from './methods.js';
import type { Plan } from './plan.js';
import { UNWATCHED } from './progress.js';
import type { SamplingStats, Trajectory } from './result.js';
import { samplingFailure, samplingWarnings, type Experiment } from './sampling-diagnosis.js';
import { keyOf } from './seed.js';
import { horizonOf, stepCount } from './times.js';

/** Checks that a stochastic method suits a task, and fits the two together. */
export function prepareSampling(task: Task, plan: Plan): Experiment & SamplerPlan {
  const [method, seed] = [plan.method as StochasticMethod, plan.seed as number | string];
  const [jumps, until] = [METHODS[method].samples === 'counts', horizonOf(task)];
  const steps = plan.step === undefined ? undefined : stepCount(plan.step, task.from, until);
  return {
    from: task.from,
    times: task.times,
    series: task.series,
    scenario: (jumps ? inWholeCounts : asDiffusion)(task.scenario, method),
    method,
    until,
    jumps,
    seed,
    key: keyOf(seed),
    steps,
    maxSteps: steps ? Infinity : (plan.maxSteps ?? (METHODS[method].maxSteps as number)),
  };
}

/** The statistics of runs that took so many steps. */
export function samplingStats(experiment: Experiment & SamplerPlan, steps: number): SamplingStats {
  const { method, from, until } = experiment;
  return { method, steps, ...(experiment.steps && { step: (until - from) / experiment.steps }) };
}

/** It is run 0 of an ensemble with the same seed. */
export function sample(task: Task, plan: Plan, progress = UNWATCHED): Trajectory {
  const experiment = prepareSampling(task, plan);
  const { from, until, seed } = experiment;
  return withMachine((machine) => {
    const sampling = new Sampling(machine, experiment, experiment);
    const { run } = sampling;
    const work = (steps: number): boolean => {
      const status = sampling.advance(steps);
      if (status === Status.Running || status === Status.Done) return status === Status.Done;
      throw samplingFailure(status, sampling, experiment);
    };
    sampling.begin(0, 1);
    progress.inSlices(work, () => (run.get('t') - from) / (until - from));
    return {
      series: run.outputs,
      events: run.events?.firings ?? [],
      warnings: samplingWarnings(experiment, run.get('drained')),
      stats: { ...samplingStats(experiment, run.get('steps')), seed },
    };
  });
}
