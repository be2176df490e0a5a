// Puts into words what went wrong in a deterministic run.
import { EpifracError } from '../errors.js';
import { brief } from '../model/wording.js';
import type { Integration, Plan } from '../wasm/integration.js';
import type { Status } from '../wasm/status.js';
import type { Request } from './request.js';

export function failure(
  _status: Status,
  run: Integration,
  request: Request,
  plan: Plan,
): EpifracError {
  const { time, culprit } = run;
  const name = request.scenario.system.compartments[culprit];
  const step = brief((request.until - request.from) / plan.steps);
  const message = `${name} is not finite at t = ${brief(time)}. The step ${step} is too large for this model: lower "step".`;
  return new EpifracError('not-finite', message, { time });
}

export function warnings(run: Integration, request: Request, _plan: Plan): string[] {
  const { system } = request.scenario;
  const found: string[] = [];
  run.negativeTimes.forEach((time, i) => {
    if (system.flows && !Number.isNaN(time))
      found.push(`${system.compartments[i]} went negative at t = ${brief(time)}.`);
  });
  return found;
}
