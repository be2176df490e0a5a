// Puts into words what went wrong in a random run.
import { EpifracError, type ErrorCode } from '../errors.js';
import { evaluatorAt } from '../model/evaluator.js';
import { Input } from '../model/input.js';
import { brief, capitalize, list } from '../model/wording.js';
import { guardedRates } from '../wasm/flow-rates.js';
import { portableMath } from '../wasm/machine.js';
import type { Outcome, Sampling } from '../wasm/sampling.js';
import { adaptive } from './adaptive.js';
import { Progress } from './progress.js';
import type { Request } from './request.js';
import type { StochasticPlan } from './stochastic.js';

type Diagnosis = readonly [ErrorCode, string];
/** A stochastic form of a model, whether it is sampled or solved. */
type Form = Pick<StochasticPlan, 'scenario' | 'jumps' | 'from' | 'until' | 'steps'> & {
  readonly method: string;
};
type Rates = (t: number, state: ArrayLike<number>) => number[];

/** The times at which the ODE is looked at for a step that works. */
const PILOT_POINTS = 64;

const stepOf = ({ from, until, steps = 1 }: Form): number => (until - from) / steps;
const sum = (rates: number[]): number =>
  rates.reduce((a, b) => (b > 0 && b < Infinity ? a + b : a), 0);

function ratesOf({ scenario, jumps }: StochasticPlan): Rates {
  const rates = guardedRates(scenario.system, jumps);
  return (t, state) => rates.map(evaluatorAt(scenario, state, t, portableMath()));
}

/** The greatest total rate along the ODE's solution, with and without room for chance in each count. */
function likelyPeakRate(request: Request, rates: Rates): number {
  const { from, until } = request;
  const times = Float64Array.from(
    { length: PILOT_POINTS + 1 },
    (_, k) => from + ((until - from) * k) / PILOT_POINTS,
  );
  const options = Input.options({ rtol: 1e-3, maxSteps: 1e4 }, ['rtol', 'maxSteps']);
  try {
    const { series } = adaptive('switching')({
      ...request,
      times,
      options,
      progress: new Progress(options),
    });
    const totals = Array.from(times, (t, k) => {
      const state = series.map((values) => Math.max(0, values[k]));
      const raised = state.map((x) => x + 4 * Math.sqrt(x) + 4);
      return Math.max(sum(rates(t, state)), sum(rates(t, raised)));
    });
    return Math.max(...totals);
  } catch (error) {
    if (error instanceof EpifracError) return 0;
    throw error;
  }
}

function stepTooLarge(total: number, peak: number, when: string, plan: StochasticPlan): Diagnosis {
  const step = stepOf(plan);
  // Rounding to one digit adds at most a third, which leaves a margin of 1.5.
  const works = Number((0.5 / Math.max(total, peak)).toPrecision(1));
  const problem = `The step ${brief(step)} gives an event the probability ${brief(total * step)}, which is above 1, ${when}.`;
  return ['step-too-large', `${problem} Use a step of ${works}, or the method "gillespie".`];
}

export function badRate(rates: number[], when: string, plan: Pick<Form, 'scenario'>): Diagnosis {
  const j = rates.findIndex((rate) => !(rate >= 0 && rate < Infinity));
  const what =
    j < 0
      ? 'The sum of the rates is too large'
      : `The rate of ${plan.scenario.system.flows?.[j].label} is ${brief(rates[j])}`;
  if (rates[j] < 0) {
    const remedy = 'Write max(0, …) around it, or make the reverse movement a flow of its own.';
    return ['negative-rate', `${what} ${when}, but a stochastic method needs 0 or more. ${remedy}`];
  }
  return [
    'not-finite',
    `${what} ${when}. Look for a division by 0, or a log or root of a negative number.`,
  ];
}

function overflow(state: Float64Array, when: string, plan: StochasticPlan): Diagnosis {
  const i = state.findIndex(
    (value) => !(plan.jumps ? Number.isSafeInteger : Number.isFinite)(value),
  );
  const name = plan.scenario.system.compartments[i];
  const remedy = plan.jumps
    ? 'is too large to count. End the run sooner, or use "sde".'
    : 'is not finite. Lower "step", or look for a log or root of a negative number; max(x, 0) guards those.';
  return ['not-finite', `${capitalize(when)}, ${name} ${remedy}`];
}

function tooManySteps(steps: number, when: string, { method, until }: StochasticPlan): Diagnosis {
  const [noun, other] = method === 'gillespie' ? ['events', '"tau-leap"'] : ['leaps', 'a "step"'];
  const remedy = `Check that nothing grows without bound, or else use ${other} or raise "maxSteps".`;
  return [
    'too-many-steps',
    `After ${steps} ${noun} the run is ${when}, short of ${until}. ${remedy}`,
  ];
}

export function samplingFailure(
  outcome: Outcome,
  sampling: Sampling,
  request: Request,
  plan: StochasticPlan,
): EpifracError {
  const { state, position } = sampling;
  const { time, steps, run } = position;
  const values = plan.scenario.system.compartments.map((name, i) => `${name} = ${brief(state[i])}`);
  const when = `at t = ${brief(time)} (${list(values)})`;
  const rates = ratesOf(plan);
  const diagnose = (): Diagnosis => {
    if (outcome === 'overflow') return overflow(state, when, plan);
    if (outcome === 'bad-rate') return badRate(rates(time, state), when, plan);
    if (outcome === 'too-many-steps') return tooManySteps(steps, when, plan);
    return stepTooLarge(sum(rates(time, state)), likelyPeakRate(request, rates), when, plan);
  };
  const [code, message] = diagnose();
  const origin = `This was run ${run} of the seed ${JSON.stringify(plan.seed)}.`;
  return new EpifracError(code, `${message} ${origin}`, { time });
}

/** @param drained A compartment that one step was expected to empty, or −1. */
export function samplingWarnings(plan: Form, drained: number): string[] {
  const { method, jumps, scenario, steps } = plan;
  const { noise, compartments } = scenario.system;
  const found: string[] = [];
  if (jumps && noise)
    found.push(`The method "${method}" ignores the model's "noise". Use "sde" for it.`);
  if (drained >= 0 && steps) {
    const problem = `One step of ${brief(stepOf(plan))} would take more from ${compartments[drained]} than it holds`;
    found.push(`${problem}, so the result may be far off. Lower "step".`);
  }
  if (!jumps && !noise && scenario.initial.some((value) => value > 0 && value < 1)) {
    found.push(
      'The noise of a flow suits numbers of individuals, but a compartment starts between 0 and 1. Give counts, or give the model its own "noise".',
    );
  }
  return found;
}
