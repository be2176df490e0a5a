// The options that say what to do about the time, with the warnings that follow from them.
import type { Input } from '../../model/input.js';
import type { Scenario } from '../../model/scenario.js';
import { list, quote } from '../../model/wording.js';
import { repeatedSchedules } from './period.js';
import { isPulse } from './pulses.js';

/** The option `season`, which rules out `at`. */
export function readSeason(options: Input): number | undefined {
  const input = options.get('season');
  if (input.given && options.get('at').given) {
    input.fail(
      '"season" follows the rates through their period, and "at" holds them at one time. Leave one of them out.',
    );
  }
  return input.optional((it) => it.positive());
}

/** The warnings that every seasonal R0 of a model carries. */
export function seasonCaveats(scenario: Scenario, period: number): string[] {
  const { system } = scenario;
  const others = system.events.filter((event) => !isPulse(system, event));
  const schedules = repeatedSchedules(scenario, period);
  const caveats = [
    others.length > 0 &&
      `R0 is that of the model without ${list(others.map(({ name }) => quote(name)))}, which can change the outcome. ` +
        'A season includes only events that have "every" and set no parameter. Write a recurring change of a rate with mod(t, …).',
    schedules.length > 0 &&
      `R0 takes the schedule of ${list(schedules)} to repeat for ever, while a run holds its last value.`,
  ];
  return caveats.filter((caveat) => caveat !== false);
}
