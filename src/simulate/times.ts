import { EpifracError } from '../errors.js';
import { checkLimit, LIMITS } from '../limits.js';
import type { Input } from '../model/input.js';
import type { Time } from '../model/spec.js';
import type { System } from '../model/system.js';
import { coreMath } from '../wasm/main.js';

export interface TimeOptions {
  /** When the run and its fractional memory start. 0 by default. */
  readonly from?: Time;
  /** The horizon. By default the model's. */
  readonly until?: Time;
  /** The exact output times, in place of `points`. The last is the horizon. */
  readonly times?: ArrayLike<Time>;
  /** The number of output times, both ends included. 501 by default. */
  readonly points?: number;
  /** `log` puts the points after the first at equal ratios of the elapsed time. */
  readonly spacing?: 'linear' | 'log';
}

export const TIME_OPTIONS: readonly string[] = ['from', 'until', 'times', 'points', 'spacing'];

/** The start of a run, and its output times, of which the last is the horizon. */
export interface Timeline {
  readonly from: number;
  readonly until: number;
  readonly times: Float64Array;
}

const DEFAULT_POINTS = 501;
/** Keeps the products of times and counts finite, and their quotients normal. */
const LONGEST = 1e100;

/** Logarithmic times start 0.01 into the run, or sooner if that leaves under four decades. */
const firstLogTime = (span: number): number => Math.min(0.01, span / 1e4);

function spread(from: number, until: number, points: number, log: boolean): Float64Array {
  const span = until - from;
  const times = new Float64Array(points);
  if (log) {
    const [{ pow }, first] = [coreMath(), firstLogTime(span)];
    for (let k = 1; k < points; k++)
      times[k] = from + first * pow(span / first, (k - 1) / (points - 2));
  } else {
    for (let k = 1; k < points; k++) times[k] = from + (span * k) / (points - 1);
  }
  times[0] = from;
  times[points - 1] = until;
  return times;
}

function checkInterval(from: number, until: number, input: Input): void {
  if (until <= from) {
    input.fail(`The horizon ${until} is not after the start ${from}. Raise it, or lower "from".`);
  }
  const span = until - from;
  if (Math.max(-from, until) > LONGEST || span < 1 / LONGEST) {
    input.fail(`The run from ${from} to ${until} is out of range. Change the unit of time.`);
  }
}

function readGivenTimes(options: Input, from: number, { calendar }: System): Timeline {
  const input = options.get('times');
  const times = input.increasing(calendar);
  const until = times[times.length - 1];
  for (const key of ['points', 'spacing', 'until']) {
    const other = options.get(key);
    if (other.given && !(key === 'until' && other.time(calendar) === until)) {
      other.fail(`"times" sets every output time and the horizon. Leave out "${key}".`);
    }
  }
  if (times[0] < from) {
    input.fail(`"times" starts at ${times[0]}, before the run does at ${from}. Lower "from".`);
  }
  checkInterval(from, until, input);
  return { from, until, times };
}

/** Reads the time options. `perPoint` is how many values will be stored at each output time. */
export function readTimeline(options: Input, system: System, perPoint: number): Timeline {
  const checkSize = (points: number): void =>
    checkLimit(
      points * (perPoint + 1),
      LIMITS.outputValues,
      'output values',
      'Ask for fewer times.',
    );
  const from = options.get('from').optional((it) => it.time(system.calendar)) ?? 0;
  if (options.get('times').given) {
    const timeline = readGivenTimes(options, from, system);
    checkSize(timeline.times.length);
    return timeline;
  }
  const horizon = options.get('until');
  const until =
    horizon.optional((it) => it.time(system.calendar)) ??
    system.until ??
    horizon.fail('There is no horizon. Give "until", as an option or in the model.');
  checkInterval(from, until, horizon);
  const points = options.get('points').optional((it) => it.integer(2)) ?? DEFAULT_POINTS;
  checkSize(points);
  const spacing = options.get('spacing').optional((it) => it.choice(['linear', 'log']));
  const times = spread(from, until, points, spacing === 'log');
  for (let k = 1; k < points; k++) {
    if (times[k] > times[k - 1]) continue;
    const problem = `${points} points from ${from} to ${until} are too close to tell apart.`;
    options.get('points').fail(`${problem} Ask for fewer, or count time from 0.`);
  }
  return { from, until, times };
}

export const horizonOf = ({ times }: Pick<Timeline, 'times'>): number => times[times.length - 1];

/** The fewest equal steps, none longer than `step`, that end on the horizon. */
export function stepCount(step: number, from: number, until: number): number {
  // A step divides the interval if it does so within rounding: 0.07 / 0.01 is 7.000000000000001.
  const rounding = 4 * Number.EPSILON * Math.max(Math.abs(from), Math.abs(until));
  const count = Math.max(1, Math.ceil((until - from - rounding) / step));
  checkLimit(count, LIMITS.fixedSteps, 'steps', 'Raise "step", or use an adaptive method.');
  if (step >= rounding) return count;
  const message = `The step ${step} is lost in rounding at t = ${until}. Count time from 0.`;
  throw new EpifracError('invalid-option', message, { path: ['step'] });
}
