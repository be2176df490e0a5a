// The events that a seasonal R0 includes, such as pulse vaccination.
import type { Event } from '../../model/events.js';
import type { Expr } from '../../model/expression/tree.js';
import type { Scenario, Timing } from '../../model/scenario.js';
import type { System } from '../../model/system.js';
import { brief, quote } from '../../model/wording.js';
import { range } from '../algebra/matrix.js';
import { ANALYSIS_LIMITS } from '../limits.js';
import { refuse } from '../refusal.js';

/** Whether an event recurs, and changes compartments alone. */
export const isPulse = ({ parameters }: System, { every, set }: Event): boolean =>
  every !== undefined && ![...set.keys()].some((name) => parameters.has(name));

export const pulsesOf = (system: System): Event[] =>
  system.events.filter((event) => isPulse(system, event));

/** An event's new values and shares, expanded. */
export const actionsOf = ({ expand }: System, { set, moves }: Event): Expr[] =>
  [...set.values(), ...moves.map(({ share }) => share)].map(expand);

/** When each pulse fires in (0, period], once all have begun. A period thus starts just after a firing. */
export function pulseTimings({ system, timings }: Scenario, period: number): Timing[] {
  return system.events.flatMap((event, e) => {
    if (!isPulse(system, event)) return [];
    const { at, every, after } = timings[e];
    const count = Math.round(period / every);
    if (!(Math.abs(count * every - period) <= 1e-6 * period)) {
      refuse(
        `The event ${quote(event.name)} recurs every ${brief(every)}, so the model does not repeat ` +
          `after ${brief(period)}. Give a common multiple of all its periods as "season".`,
      );
    }
    if (count > ANALYSIS_LIMITS.pulses) {
      refuse(
        `The event ${quote(event.name)} fires more than ${ANALYSIS_LIMITS.pulses} times in a season. Write it as a flow.`,
      );
    }
    const times = at.flatMap((time) => {
      const turns = (time + after) / every;
      const phase = turns - Math.ceil(turns - 1e-12) + 1;
      return range(count).map((k) => period * Math.min(1, (phase + k) / count));
    });
    return [{ at: times, every: Infinity, after: 0 }];
  });
}
