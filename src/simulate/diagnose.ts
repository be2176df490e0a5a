// Puts into words what went wrong in a deterministic run.
import { frozenEquations } from '../compiler/switches.js';
import type { Run } from '../engine/run.js';
import type { AdaptivePlan, FixedStepPlan, Integration, SolverPlan } from '../engine/solvers.js';
import { EpifracError, type ErrorCode } from '../errors.js';
import { evaluatorAt } from '../model/evaluator.js';
import { OPERATORS } from '../model/expression/operators.js';
import { fold, namesIn, type Expr, type Operator } from '../model/expression/tree.js';
import { RT } from '../model/series.js';
import { appliesToState, isCount } from '../model/system.js';
import { brief, list, quote } from '../model/wording.js';
import { Status } from '../wasm/bindings.js';
import { eventFailure } from './event-diagnosis.js';
import { equalityWarnings, missedWarnings } from './step-warnings.js';
import { horizonOf } from './times.js';

type Diagnosis = readonly [ErrorCode, string];

const UNDEFINED_RATE =
  'Look for a division by 0, or a log, root or power of a negative number; max(x, 0) guards those. 0 times an overflow needs if(…).';
/** A compartment that stalls the steps at this multiple of the initial state is blowing up. */
const RUNAWAY = 1e4;

const stepOf = ({ task }: Run, plan: FixedStepPlan): number =>
  (horizonOf(task) - task.from) / plan.steps;

function smallerStep({ solver }: FixedStepPlan): string {
  const implicit =
    solver === 'gl-implicit' ? '' : ' If the model is stiff, "gl-implicit" takes long steps.';
  return `Lower "step", or leave out "step" and "method" for steps that adapt.${implicit}`;
}

function fixedStepFailure(status: number, run: Run, plan: FixedStepPlan): Diagnosis {
  const step = stepOf(run, plan);
  const when = `t = ${brief(run.get('t'))}`;
  const tooLarge = `The step ${brief(step)} is probably too large for this model. ${smallerStep(plan)}`;
  if (status === Status.NoConvergence) {
    return ['no-convergence', `The implicit step to ${when} found no solution. ${tooLarge}`];
  }
  const value = run.read('x')[run.get('culprit')];
  const name = run.scenario.system.compartments[run.get('culprit')];
  const what = `${name} became ${Number.isNaN(value) ? 'undefined (NaN)' : 'infinite'} at ${when}.`;
  const atOnce = run.get('t') - run.task.from < 1.5 * step;
  return ['not-finite', `${what} ${atOnce ? UNDEFINED_RATE : `${tooLarge} ${UNDEFINED_RATE}`}`];
}

/** A share of a group that starts empty is a quotient of rounding errors at first. */
function emptyDivisorHint({ scenario, task }: Run): string {
  const { equations, expand } = scenario.system;
  const [valueOf, done] = [
    evaluatorAt(scenario, scenario.initial, task.from),
    new Map<Expr, boolean>(),
  ];
  const isEmpty = (node: Expr, args: boolean[]): boolean =>
    args.includes(true) || (node.op === '/' && valueOf(node.args[1]) === 0);
  return equations.some((expr) => fold(expand(expr), isEmpty, done))
    ? ' A rate divides by what starts at 0, such as an empty group: start with somebody in it, or give a "step".'
    : '';
}

function adaptiveFailure(status: number, run: Run, plan: AdaptivePlan): Diagnosis {
  const { system, initial } = run.scenario;
  const name = system.compartments[run.get('culprit')];
  const value = run.read('x')[run.get('culprit')];
  const when = `t = ${brief(run.get('t'))}`;
  const scale = initial.reduce((largest, x) => Math.max(largest, Math.abs(x)), 1);
  const outOfSteps = status === Status.TooManySteps && run.get('steps') >= plan.maxSteps;
  if (Math.abs(value) > (status === Status.StepTooSmall ? RUNAWAY : 1e12) * scale && !outOfSteps) {
    const remedy =
      'The solution blows up there: end the run sooner, or check the signs in the model.';
    return [
      'not-finite',
      `${name} grows without bound near ${when}, where it is ${brief(value)}. ${remedy}`,
    ];
  }
  if (status === Status.NotFinite) {
    return ['not-finite', `The derivative of ${name} is not finite at ${when}. ${UNDEFINED_RATE}`];
  }
  const hints =
    emptyDivisorHint(run) +
    (frozenEquations(run.scenario).program
      ? ' If a switch on the state flips ever faster, smooth it with tanh, or give a "step".'
      : '');
  if (status === Status.StepTooSmall) {
    const problem = `No step is small enough for ${name} at ${when}, where it is ${brief(value)}.`;
    const remedy = `Look for a rate that is infinite there, or raise "atol" or "rtol".${hints}`;
    return ['step-too-small', `${problem} ${remedy}`];
  }
  const problem = `After ${run.get('steps')} steps the run is at ${when}, and will not reach ${horizonOf(run.task)} within ${plan.maxSteps}.`;
  const stiff = plan.solver === 'rk45' ? ' If the model is stiff, use the method "stiff".' : '';
  return [
    'too-many-steps',
    `${problem} Shorten it, or raise "rtol" or "maxSteps".${stiff}${hints}`,
  ];
}

export function failure(status: number, run: Run, plan: SolverPlan): EpifracError {
  const [code, message] =
    'steps' in plan ? fixedStepFailure(status, run, plan) : adaptiveFailure(status, run, plan);
  const causes = run.events ? negativeWarning(run, plan) : [];
  const text = [message, ...causes].join(' ');
  return eventFailure(status, run) ?? new EpifracError(code, text, { time: run.get('t') });
}

function stepWarnings({ run, breakpoints }: Integration, plan: FixedStepPlan): string[] {
  const found: string[] = [];
  const [step, unstableAt] = [stepOf(run, plan), run.get('unstableAt')];
  if (!Number.isNaN(unstableAt)) {
    const problem = `The step ${brief(step)} is too large for the method to be stable at t = ${brief(unstableAt)}`;
    found.push(`${problem}, so the result may be meaningless. ${smallerStep(plan)}`);
  }
  const lateAt = run.events?.get('lateAt') ?? NaN;
  if (run.events && !Number.isNaN(lateAt)) {
    const { name } = run.scenario.system.events[run.events.get('late')];
    const problem = `The event ${quote(name)} is due at t = ${brief(lateAt)}, within a step, and fired at its end.`;
    found.push(
      `${problem} Choose a "step" that divides that time, or leave out "step" and "method".`,
    );
  }
  const remedy = 'leave out "step" and "method"';
  return [
    ...found,
    ...missedWarnings(breakpoints, step, remedy),
    ...equalityWarnings(run.scenario.system),
  ];
}

function negativeWarning(run: Run, plan: SolverPlan): string[] {
  const { system, orders } = run.scenario;
  const times = run.read('negativeAt');
  const negative = [...times.keys()].filter((i) => times[i] < Infinity && isCount(system, i));
  if (negative.length === 0) return [];
  const [i] = negative.sort((a, b) => times[a] - times[b]);
  const [name, ...later] = negative.map((k) => system.compartments[k]);
  const others = later.length > 0 ? `, and so did ${list(later)}` : '';
  const problem = `${name} went negative at t = ${brief(times[i])}${others}.`;
  const event = orders[i] < 1 ? system.events[run.events?.loweredBy(i) ?? -1] : undefined;
  if (event) {
    const cause = `Below order 1 its memory outlasts the event ${quote(event.name)}, which took from it.`;
    return [`${problem} ${cause} Take less, or write that as a flow with a short, high rate.`];
  }
  const cause = `Check that the flows out of ${name} stop when it is empty`;
  return [`${problem} ${cause}${'steps' in plan ? ', or lower "step".' : '.'}`];
}

function precisionWarnings(run: Run): string[] {
  const found: string[] = [];
  const [lost, singularAt] = [run.get('lost'), run.get('singularAt')];
  if (lost >= 0) {
    const name = run.scenario.system.compartments[lost];
    found.push(
      `${name} fell below what can be followed, and can grow again from about t = ${brief(run.get('regrowsAt'))}, ` +
        `so the result may be wrong from there. Give ${name} a small inflow, or leave out any "atol".`,
    );
  }
  if (!Number.isNaN(singularAt)) {
    found.push(
      `A rate is infinite, or nearly so, at t = ${brief(singularAt)}, and the times next to that are lost in rounding, ` +
        'so the result may be off. Count time from there, or keep the rate finite.',
    );
  }
  return found;
}

/** A series sees one side of a threshold that holds the state, and rounding decides which. */
function slideWarning(run: Run): string[] {
  const { series } = run.task;
  if (!series || Number.isNaN(run.get('slidAt'))) return [];
  const jumps = (op: Operator): boolean => {
    const change = OPERATORS[op].switch;
    return change !== undefined && !change.continuous;
  };
  const index = series.exprs.findIndex(
    (expr) =>
      namesIn(expr).some(({ name }) => name === RT) ||
      appliesToState(run.scenario.system, expr, jumps),
  );
  if (index < 0) return [];
  return [
    `From t = ${brief(run.get('slidAt'))} a threshold holds the state, where the rates are a mixture of its two sides. ` +
      `The series ${quote(series.formulas[index].text)} may take one side's value there. Use an incidence, which has the mixture.`,
  ];
}

export function warnings(integration: Integration, plan: SolverPlan): string[] {
  const { run } = integration;
  const found = [...negativeWarning(run, plan), ...precisionWarnings(run), ...slideWarning(run)];
  return 'steps' in plan ? [...found, ...stepWarnings(integration, plan)] : found;
}
