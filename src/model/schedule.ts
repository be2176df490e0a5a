import type { Calendar } from './calendar.js';
import type { Input } from './input.js';

export interface Schedule {
  readonly times: Float64Array;
  readonly values: Float64Array;
  readonly linear: boolean;
}

export const SCHEDULE_KEYS: readonly string[] = ['times', 'values', 'interpolate'];

export const isSchedule = (value: object): value is Schedule => 'times' in value;

export function readSchedule(input: Input, calendar?: Calendar): Schedule {
  const times = input.get('times').increasing(calendar);
  const values = input.get('values').numbers();
  if (times.length !== values.length) {
    const counts = `${times.length} times and ${values.length} values`;
    input.fail(`${input.label} has ${counts}. Give one value for each time.`);
  }
  const interpolate = input.get('interpolate').optional((it) => it.choice(['step', 'linear']));
  return { times, values, linear: interpolate === 'linear' };
}

export function scheduleAt({ times, values, linear }: Schedule, t: number): number {
  let [low, high] = [0, times.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (times[middle] <= t) low = middle;
    else high = middle;
  }
  if (!linear || high === times.length || t <= times[low]) return values[low];
  const share = (t - times[low]) / (times[high] - times[low]);
  return values[low] + share * (values[high] - values[low]);
}
