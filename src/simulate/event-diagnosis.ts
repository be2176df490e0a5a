// Puts into words what went wrong with an event or a series, under any method.
import type { Events } from '../engine/events.js';
import type { Run } from '../engine/run.js';
import { EpifracError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { notFinite, RT, type Series } from '../model/series.js';
import { namesIn } from '../model/expression/tree.js';
import { brief, quote } from '../model/wording.js';
import { Status } from '../wasm/bindings.js';

/** An event that has fired this often is worth naming when a run gives up. */
const OFTEN = 500;

const ENDLESS_REMEDY =
  'Leave a gap between thresholds that undo each other, or give "after". To hold the state on a threshold, put an "if" in the rate.';

function badJump(run: Run, events: Events, e: number): [EpifracError['code'], string] {
  const { compartments, settable } = run.scenario.system;
  const [target, value] = [events.of(e, 'target'), events.of(e, 'value')];
  const what = target < 0 ? 'moves the share' : `sets ${[...compartments, ...settable][target]} to`;
  if (!Number.isFinite(value)) {
    return [
      'not-finite',
      `${what} ${value}. Look for a division by 0, or a log or root of a negative number.`,
    ];
  }
  if (target < 0) return ['invalid-model', `${what} ${brief(value)}. A share must be from 0 to 1.`];
  const remedy =
    value < 0
      ? 'A count must be 0 or more: write max(0, …) around it, or use "move".'
      : 'This method needs whole counts below 2⁵³: write floor(…) around it, or use "move".';
  return ['invalid-model', `${what} ${value < 0 ? brief(value) : value}. ${remedy}`];
}

/** The error for a status that blames an event, if it is one. `suffix` ends its message. */
export function eventFailure(status: number, run: Run, suffix = ''): EpifracError | undefined {
  const { events, scenario } = run;
  if (!events) return undefined;
  const firings = scenario.system.events.map((_, e) => events.of(e, 'firings'));
  const busiest = firings.indexOf(firings.reduce((a, b) => Math.max(a, b)));
  const e =
    status === Status.BadJump || status === Status.EndlessEvent ? events.get('culprit') : busiest;
  const time = run.get('t');
  const fail = (code: EpifracError['code'], problem: string): EpifracError => {
    const subject = `At t = ${brief(time)}, the event ${quote(scenario.system.events[e].name)}`;
    return new EpifracError(code, `${subject} ${problem}${suffix}`, {
      path: ['events', scenario.system.events[e].origin],
      time,
    });
  };
  const remedy = scenario.timings[e].every < Infinity ? 'Raise "every".' : ENDLESS_REMEDY;
  if (status === Status.BadJump) return fail(...badJump(run, events, e));
  if (status === Status.EndlessEvent) {
    const others = scenario.system.events.filter((_, k) => k !== e && firings[k] >= firings[e] - 1);
    const partner = others.length > 0 ? `, as does ${quote(others[0].name)}` : '';
    return fail('too-many-steps', `fires without end, or ever faster${partner}. ${remedy}`);
  }
  if (status === Status.TooManyEvents) {
    const limit = `A run lists at most ${LIMITS.firings.toLocaleString('en')} firings.`;
    return fail(
      'too-many-steps',
      `has fired ${firings[e]} times. ${limit} Shorten it, or fire less often.`,
    );
  }
  const isStuck = status === Status.TooManySteps || status === Status.StepTooSmall;
  if (!isStuck || firings[e] < Math.max(OFTEN, run.get('steps') / 200)) return undefined;
  return fail(
    'too-many-steps',
    `has fired ${firings[e]} times, which uses up the steps. ${remedy}`,
  );
}

/** Refuses outputs that are not finite. */
export function checkSeries(
  { formulas, exprs }: Pick<Series, 'formulas' | 'exprs'>,
  outputs: readonly Float64Array[],
  times: Float64Array,
  suffix = '',
): void {
  outputs.forEach((values, i) => {
    const k = values.findIndex((value) => !Number.isFinite(value));
    if (k < 0) return;
    const usesRt = namesIn(exprs[i]).some(({ name }) => name === RT);
    const error = notFinite(`The series ${quote(formulas[i].text)}`, values[k], times[k]);
    error.message +=
      (usesRt
        ? ' Rt is infinite while an infected compartment has no way out, or only one at its capacity.'
        : '') + suffix;
    throw error;
  });
}
