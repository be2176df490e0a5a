// Puts into words what went wrong in a deterministic run.
import { EpifracError, type ErrorCode } from '../errors.js';
import { brief, list } from '../model/wording.js';
import type { AdaptivePlan, FixedStepPlan, Integration, Plan } from '../wasm/integration.js';
import type { Status } from '../wasm/status.js';
import type { Request } from './request.js';

type Diagnosis = readonly [ErrorCode, string];

const UNDEFINED_RATE =
  'Look for a division by 0, or a log, root or power of a negative number; max(x, 0) guards those.';
/** A compartment that stalls the steps at this multiple of the initial state is blowing up. */
const RUNAWAY = 1e4;

const stepOf = ({ from, until }: Request, plan: FixedStepPlan): number =>
  (until - from) / plan.steps;

function smallerStep({ solver }: FixedStepPlan): string {
  const implicit =
    solver === 'gl-implicit' ? '' : ' If the model is stiff, "gl-implicit" takes long steps.';
  return `Lower "step", or leave out "step" and "method" for steps that adapt.${implicit}`;
}

function fixedStepFailure(
  status: Status,
  run: Integration,
  request: Request,
  plan: FixedStepPlan,
): Diagnosis {
  const step = stepOf(request, plan);
  const when = `t = ${brief(run.time)}`;
  const tooLarge = `The step ${brief(step)} is probably too large for this model. ${smallerStep(plan)}`;
  if (status === 'no-convergence') {
    return ['no-convergence', `The implicit step to ${when} found no solution. ${tooLarge}`];
  }
  const value = run.state[run.culprit];
  const name = request.scenario.system.compartments[run.culprit];
  const what = `${name} became ${Number.isNaN(value) ? 'undefined (NaN)' : 'infinite'} at ${when}.`;
  const atOnce = run.time - request.from < 1.5 * step;
  return ['not-finite', `${what} ${atOnce ? UNDEFINED_RATE : `${tooLarge} ${UNDEFINED_RATE}`}`];
}

function adaptiveFailure(
  status: Status,
  run: Integration,
  request: Request,
  plan: AdaptivePlan,
): Diagnosis {
  const { system, initial } = request.scenario;
  const name = system.compartments[run.culprit];
  const value = run.state[run.culprit];
  const when = `t = ${brief(run.time)}`;
  const scale = initial.reduce((largest, x) => Math.max(largest, Math.abs(x)), 1);
  const outOfSteps = status === 'too-many-steps' && run.steps >= plan.maxSteps;
  if (Math.abs(value) > (status === 'step-too-small' ? RUNAWAY : 1e12) * scale && !outOfSteps) {
    const remedy =
      'The solution blows up there: end the run sooner, or check the signs in the model.';
    return [
      'not-finite',
      `${name} grows without bound near ${when}, where it is ${brief(value)}. ${remedy}`,
    ];
  }
  if (status === 'not-finite') {
    return ['not-finite', `The derivative of ${name} is not finite at ${when}. ${UNDEFINED_RATE}`];
  }
  const switching =
    'If a rate switches with the state, smooth the switch with tanh, or give a "step".';
  if (status === 'step-too-small') {
    const problem = `No step is small enough for ${name} at ${when}, where it is ${brief(value)}.`;
    const remedy = `Look for a rate that is infinite there, or raise "atol" or "rtol". ${switching}`;
    return ['step-too-small', `${problem} ${remedy}`];
  }
  const problem = `After ${run.steps} steps the run is at ${when}, and will not reach ${request.until} within ${plan.maxSteps}.`;
  const stiff = plan.solver === 'rk45' ? ' If the model is stiff, use the method "stiff".' : '';
  return [
    'too-many-steps',
    `${problem} Shorten it, or raise "rtol" or "maxSteps".${stiff} ${switching}`,
  ];
}

export function failure(
  status: Status,
  run: Integration,
  request: Request,
  plan: Plan,
): EpifracError {
  const [code, message] =
    'steps' in plan
      ? fixedStepFailure(status, run, request, plan)
      : adaptiveFailure(status, run, request, plan);
  return new EpifracError(code, message, { time: run.time });
}

function stepWarnings(run: Integration, request: Request, plan: FixedStepPlan): string[] {
  const found: string[] = [];
  const step = stepOf(request, plan);
  const { instability } = run;
  if (instability) {
    const problem = `The step ${brief(step)} is too large for the method to be stable at t = ${brief(instability.time)}`;
    found.push(`${problem}, so the result may be meaningless. ${smallerStep(plan)}`);
  }
  const missed = run.findShortPiece(step);
  if (missed !== undefined) {
    const problem = `A change of the rates at t = ${brief(missed)} lasts less than the step ${brief(step)}`;
    found.push(`${problem}, and may be missed. Lower "step", or leave out "step" and "method".`);
  }
  return found;
}

function negativeWarning(run: Integration, request: Request, plan: Plan): string[] {
  const { compartments, flows } = request.scenario.system;
  const times = flows ? run.negativeTimes : [];
  const events = compartments
    .map((name, i) => ({ name, time: times[i] }))
    .filter(({ time }) => Number.isFinite(time))
    .sort((a, b) => a.time - b.time);
  if (events.length === 0) return [];
  const [first, ...later] = events;
  const others = later.length > 0 ? `, and so did ${list(later.map(({ name }) => name))}` : '';
  const cause = `Check that the flows out of ${first.name} stop when it is empty`;
  const remedy = 'steps' in plan ? ', or lower "step".' : '.';
  return [`${first.name} went negative at t = ${brief(first.time)}${others}. ${cause}${remedy}`];
}

export function warnings(run: Integration, request: Request, plan: Plan): string[] {
  const negative = negativeWarning(run, request, plan);
  return 'steps' in plan ? [...negative, ...stepWarnings(run, request, plan)] : negative;
}
