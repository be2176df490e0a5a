// Puts into words what went wrong in a random run.
import { guardedRates } from '../compiler/flow-rates.js';
import { Breakpoints } from '../engine/breakpoints.js';
import type { Task } from '../engine/run.js';
import { sampledExprs, type Sampling } from '../engine/samplers.js';
import { EpifracError, type ErrorCode } from '../errors.js';
import { evaluatorAt } from '../model/evaluator.js';
import type { Scenario } from '../model/scenario.js';
import { isCount } from '../model/system.js';
import { brief, capitalize, list } from '../model/wording.js';
import { Status } from '../wasm/bindings.js';
import { withMachine } from '../wasm/main.js';
import { checkSeries, eventFailure } from './event-diagnosis.js';
import { integrate } from './integrate.js';
import { equalityWarnings, missedWarnings } from './step-warnings.js';

/** A stochastic form of a model, whether it is sampled or solved. */
export interface Form {
  readonly method: string;
  readonly scenario: Scenario;
  readonly from: number;
  readonly until: number;
  /** Whether the compartments are whole numbers that jump. */
  readonly jumps: boolean;
  /** The number of equal steps, where the step is fixed. */
  readonly steps?: number;
}

/** Random runs of such a form. */
export interface Experiment extends Form, Task {
  readonly seed: number | string;
}

type Diagnosis = readonly [ErrorCode, string];
type Rates = (t: number, state: ArrayLike<number>) => number[];

/** The times at which the ODE is looked at for a step that works. */
const PILOT_POINTS = 64;

const stepOf = ({ from, until, steps = 1 }: Form): number => (until - from) / steps;
const sum = (rates: number[]): number =>
  rates.reduce((a, b) => (b > 0 && b < Infinity ? a + b : a), 0);

function ratesOf(scenario: Scenario, jumps: boolean): Rates {
  const rates = guardedRates(scenario.system, jumps);
  return (t, state) => rates.map(evaluatorAt(scenario, state, t));
}

/** The greatest total rate along the ODE's solution, with and without room for chance in each count. */
function likelyPeakRate({ scenario, from, until }: Form, rates: Rates): number {
  const times = Float64Array.from(
    { length: PILOT_POINTS + 1 },
    (_, k) => from + ((until - from) * k) / PILOT_POINTS,
  );
  try {
    const plan = {
      method: 'auto',
      rtol: 1e-3,
      maxSteps: 1e4,
      direct: false,
      uncorrected: false,
    } as const;
    const { series } = integrate({ scenario, from, times }, plan);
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

function stepTooLarge(total: number, peak: number, when: string, plan: Form): Diagnosis {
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

function overflow(name: string, when: string, plan: Form): Diagnosis {
  const remedy = plan.jumps
    ? 'is too large to count. End the run sooner, or use "sde".'
    : 'is not finite. Lower "step", or look for a log or root of a negative number; max(x, 0) guards those.';
  return ['not-finite', `${capitalize(when)}, ${name} ${remedy}`];
}

function tooManySteps(steps: number, when: string, { method, until }: Form): Diagnosis {
  const [noun, other] = method === 'gillespie' ? ['events', '"tau-leap"'] : ['leaps', 'a "step"'];
  const remedy = `Check that nothing grows without bound, or else use ${other} or raise "maxSteps".`;
  return [
    'too-many-steps',
    `After ${steps} ${noun} the run is ${when}, short of ${until}. ${remedy}`,
  ];
}

export function samplingFailure(
  status: number,
  sampling: Sampling,
  plan: Experiment,
): EpifracError {
  const { run } = sampling;
  const [state, time, { series, scenario }] = [run.read('x'), run.get('t'), plan];
  const origin = ` This was run ${sampling.get('current')} of the seed ${JSON.stringify(plan.seed)}.`;
  if (status === Status.BadSeries && series) checkSeries(series, run.outputs, plan.times, origin);
  const { compartments, counters } = scenario.system;
  const values = compartments.map((name, i) => `${name} = ${brief(state[i])}`);
  const when = `at t = ${brief(time)} (${list(values.slice(0, values.length - counters))})`;
  const rates = ratesOf(run.present, plan.jumps);
  const diagnose = (): EpifracError => {
    let found: Diagnosis;
    if (status === Status.NotFinite) found = overflow(compartments[run.get('culprit')], when, plan);
    else if (status === Status.BadRate) found = badRate(rates(time, state), when, plan);
    else if (status === Status.TooManySteps) found = tooManySteps(run.get('steps'), when, plan);
    else found = stepTooLarge(sum(rates(time, state)), likelyPeakRate(plan, rates), when, plan);
    return new EpifracError(found[0], found[1] + origin, { time });
  };
  return (status !== Status.TooManySteps && eventFailure(status, run, origin)) || diagnose();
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
  if (
    !jumps &&
    !noise &&
    scenario.initial.some((value, i) => value > 0 && value < 1 && isCount(scenario.system, i))
  ) {
    found.push(
      'The noise of a flow suits numbers of individuals, but a compartment starts between 0 and 1. Give counts, or give the model its own "noise".',
    );
  }
  if (!steps) return found;
  const watch = { ...plan, key: 'samples', exprs: () => sampledExprs(scenario) };
  const missed = withMachine((machine) =>
    missedWarnings(new Breakpoints(machine, watch), stepOf(plan), 'use a method without one'),
  );
  return [...found, ...missed, ...(jumps ? [] : equalityWarnings(scenario.system))];
}
