import { EpifracError } from '../errors.js';
import type { Scenario } from '../model/scenario.js';
import { withMachine } from '../wasm/machine.js';
import type { SamplerName, SamplingPlan } from '../wasm/samplers.js';
import { Sampling } from '../wasm/sampling.js';
import type { Request } from './request.js';
import type { Trajectory } from './result.js';
import { samplingFailure, samplingWarnings } from './sampling-diagnosis.js';
import { keyOf, readSeed } from './seed.js';
import { readStepCount } from './times.js';

export type StochasticMethod = SamplerName;

export interface StochasticPlan extends SamplingPlan {
  readonly seed: number | string;
  /** Whether the compartments are whole numbers that jump. */
  readonly jumps: boolean;
}

export interface SamplingStats {
  readonly method: StochasticMethod;
  /** The steps or events of all the runs. */
  readonly steps: number;
  /** The step that a fixed-step method used. */
  readonly step?: number;
}

/** Either takes about ten seconds to use up on a small model. */
const DEFAULT_MAX_STEPS = { gillespie: 1e9, 'tau-leap': 5e7 } as const;

function refuse(message: string, ...path: (string | number)[]): never {
  throw new EpifracError('unsupported', message, { path });
}

/** The scenario in whole counts. A start such as 0.07 · 100 is whole but for rounding. */
export function inWholeCounts(scenario: Scenario, method: string): Scenario {
  const { flows, compartments } = scenario.system;
  const needs = `The method "${method}" needs`;
  if (!flows) {
    refuse(
      `${needs} a model with "flows", since equations do not tell which events there are. Write it with flows, or give it "noise" and use "sde".`,
      'equations',
    );
  }
  flows.forEach(({ change, label }, j) => {
    if ([...change.values()].every(Number.isInteger)) return;
    refuse(
      `${needs} whole counts, but ${label} moves a fraction. Make its amounts whole, or use "sde".`,
      'flows',
      j,
    );
  });
  const initial = scenario.initial.map((value, i) => {
    const count = Math.round(value);
    if (Math.abs(value - count) <= 8 * Number.EPSILON * count && Number.isSafeInteger(count))
      return count;
    const name = compartments[i];
    return refuse(
      `${needs} whole counts below 2⁵³, but ${name} starts at ${value}. Give numbers of individuals in "initial", or use "sde".`,
      'compartments',
      name,
    );
  });
  return { ...scenario, initial };
}

/** Checks that a model has an SDE. */
export function checkDiffusion({ system, initial }: Scenario, method: string): void {
  if (!system.flows && !system.noise) {
    refuse(
      `The method "${method}" needs a model with "flows" or "noise". Write it with flows, or add noise such as [{ X: sigma * X }].`,
      'equations',
    );
  }
  const i = method === 'sde-log' ? initial.findIndex((value) => value < 0) : -1;
  if (i < 0) return;
  const name = system.compartments[i];
  refuse(
    `The method "sde-log" takes logarithms, but ${name} starts at ${initial[i]}. Use "sde".`,
    'compartments',
    name,
  );
}

/** Checks that a stochastic method suits the model, and reads its options. */
export function readSamplingPlan(request: Request, method: StochasticMethod): StochasticPlan {
  const { options, from, until, times } = request;
  const jumps = method !== 'sde' && method !== 'sde-log';
  const scenario = jumps ? inWholeCounts(request.scenario, method) : request.scenario;
  if (!jumps) checkDiffusion(scenario, method);
  const seed = readSeed(options);
  const plan = { method, scenario, from, until, times, seed, key: keyOf(seed), jumps };
  const limit = options.get('maxSteps');
  if (method === 'gillespie' || (method === 'tau-leap' && !options.get('step').given)) {
    return {
      ...plan,
      maxSteps: limit.optional((it) => it.integer(1)) ?? DEFAULT_MAX_STEPS[method],
    };
  }
  if (limit.given) limit.fail('"maxSteps" has no effect beside a "step". Leave one of them out.');
  return { ...plan, steps: readStepCount(options, request, method), maxSteps: Infinity };
}

/** The statistics of runs that took so many steps. */
export function samplingStats(plan: StochasticPlan, steps: number): SamplingStats {
  const { method, from, until } = plan;
  return { method, steps, ...(plan.steps && { step: (until - from) / plan.steps }) };
}

/** The `run` of a stochastic method. It is run 0 of an ensemble with the same seed. */
export function stochastic(method: StochasticMethod): (request: Request) => Trajectory {
  return (request) => {
    const plan = readSamplingPlan(request, method);
    const { from, until, scenario } = plan;
    return withMachine((machine) => {
      const sampling = new Sampling(machine, plan);
      const work = (steps: number): boolean => {
        const outcome = sampling.advance(steps);
        if (outcome === 'running' || outcome === 'done') return outcome === 'done';
        throw samplingFailure(outcome, sampling, request, plan);
      };
      sampling.begin(0, 1);
      request.progress.inSlices(work, () => (sampling.position.time - from) / (until - from));
      const { steps, drained } = sampling.position;
      return {
        series: scenario.system.compartments.map((_, i) => sampling.series(i)),
        warnings: samplingWarnings(plan, drained),
        stats: { ...samplingStats(plan, steps), seed: plan.seed },
      };
    });
  };
}
