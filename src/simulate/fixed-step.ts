import { checkLimit, LIMITS } from '../limits.js';
import type { FixedStepPlan } from '../wasm/integration.js';
import { integrate } from './integrate.js';
import type { Request } from './request.js';
import type { Trajectory } from './result.js';
import { readStepCount } from './times.js';

/** The values of two options, each with its default first. */
export const MEMORY_CHOICES = {
  memory: ['fast', 'direct'],
  derivative: ['caputo', 'uncorrected'],
} as const;

/** The `run` of a deterministic fixed-step method. */
export function fixedStep(solver: FixedStepPlan['solver']): (request: Request) => Trajectory {
  return (request) => {
    const { options, orders } = request;
    const steps = readStepCount(options, request, solver);
    const memory = options.get('memory').optional((it) => it.choice(MEMORY_CHOICES.memory));
    const derivative = options
      .get('derivative')
      .optional((it) => it.choice(MEMORY_CHOICES.derivative));
    const direct = memory === 'direct';
    if (direct) {
      const remedy = 'Leave out "memory": the fast memory gives the same sum in linear time.';
      checkLimit(steps, LIMITS.directSteps, 'steps with the direct memory', remedy);
      checkLimit(steps * orders.length, LIMITS.directValues, 'values in the direct memory', remedy);
    }
    return integrate(request, {
      solver,
      steps,
      orders,
      direct,
      uncorrected: derivative === 'uncorrected',
    });
  };
}
