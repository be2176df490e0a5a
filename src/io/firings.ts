// The firings of a run's events, in words.
import type { Calendar } from '../model/calendar.js';
import { brief } from '../model/wording.js';
import { formatTime } from './calendar.js';

/** An event, and the times at which it fired, rising. */
export interface Firings {
  readonly name: string;
  readonly times: readonly number[];
}

const LISTED_TIMES = 4;
const LONGEST_NAME = 40;

/** By name, in the order of the first firings. */
export function groupFirings(events: readonly { name: string; t: number }[]): Firings[] {
  const groups = new Map<string, number[]>();
  for (const { name, t } of events) {
    if (!groups.get(name)?.push(t)) groups.set(name, [t]);
  }
  return Array.from(groups, ([name, times]) => ({ name, times }));
}

function inWords({ name, times }: Firings, calendar?: Calendar): string {
  const line = name.replace(/\s/g, ' ');
  const label = line.length > LONGEST_NAME ? `${line.slice(0, LONGEST_NAME)}…` : line;
  const text = (t: number): string => (calendar && formatTime(calendar, t)) ?? brief(t);
  const [at, from] = calendar ? ['on', 'from'] : ['at t =', 'from t ='];
  if (times.length <= LISTED_TIMES) return `${label} ${at} ${times.map(text).join(', ')}`;
  const [first, last] = [times[0], times[times.length - 1]].map(text);
  return `${label} ${times.length} times ${from} ${first} to ${last}`;
}

/** One line: the first event, as many others as fit in `length` characters, and a count of the rest. */
export function describeFirings(
  groups: readonly Firings[],
  length: number,
  calendar?: Calendar,
): string {
  let text = '';
  for (const [i, group] of groups.entries()) {
    const longer = (i > 0 ? `${text}; ` : '') + inWords(group, calendar);
    if (i > 0 && longer.length > length) return `${text}; and ${groups.length - i} more`;
    text = longer;
  }
  return text;
}
