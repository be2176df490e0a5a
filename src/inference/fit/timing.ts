// Times of the data that are unlikely to mean what a fit takes them for.
import { formatTime } from '../../io/calendar.js';
import { systemOf } from '../../model/define.js';
import type { Input } from '../../model/input.js';
import type { Model } from '../../model/spec.js';
import { brief } from '../../model/wording.js';
import { byName } from '../../simulate/result.js';
import { simulate } from '../../simulate/simulate.js';
import { sum } from '../../sum.js';
import { isPointFailure } from '../runner.js';
import type { Clock } from './calendar.js';
import type { Series } from './data.js';
import { usualSpacing } from './periods.js';

/** A first row this many times the data's span after the start suggests a calendar year as time. */
const FAR_START = 10;
/** A first interval this many times as long as the second is unlikely to be meant. */
const LONG_INTERVAL = 2.5;
/** Spacings within this share of the usual one are regular, as months are. One this long lacks a row. */
const SPACING = { regular: 0.15, gap: 1.75 } as const;
/** An outbreak is over when the infected are below this share of their number at the start. */
const OVER = 1e-6;

const PERIOD = '"period" (--period)';

/** For counts that cover the time since the previous row: those that cover more than the others. */
export function spacingWarnings(
  times: Float64Array,
  series: readonly Series[],
  from: number,
  { calendar }: Clock,
): string[] {
  const counted = new Set(series.flatMap(({ isIncidence, at }) => (isIncidence ? at : [])));
  const warnings: string[] = [];
  if (counted.has(0) && times[0] - from > LONG_INTERVAL * (times[1] - times[0])) {
    warnings.push(
      `The run starts at t = ${brief(from)}, and the data only at ${brief(times[0])}, so the first incidence covers all that time. If it should not, give the time that a count covers as ${PERIOD}.`,
    );
  }
  const usual = usualSpacing(times);
  const ratio = (k: number): number => (times[k] - times[k - 1]) / usual;
  const regular = times.filter((_, k) => Math.abs(ratio(k) - 1) <= SPACING.regular).length;
  const gaps = [...counted].filter((k) => ratio(k) >= SPACING.gap).sort((a, b) => a - b);
  if (gaps.length === 0 || 2 * regular < times.length - 1) return warnings;
  const [before, after] = [times[gaps[0] - 1], times[gaps[0]]].map(
    (t) => (calendar && formatTime(calendar, t)) ?? `t = ${brief(t)}`,
  );
  const more = gaps.length > 1 ? ` (the first of ${gaps.length} gaps)` : '';
  return [
    ...warnings,
    `There is a gap between the rows of ${before} and ${after}${more}, and the count after it is taken to cover all of it. If rows are absent, give the time that a count covers, as in "period" (--period ${brief(usual)}).`,
  ];
}

/** Whether the run at the first guess has no infected left by a time. */
function isOverBy(until: number, model: Model, options: Input): boolean {
  const { infected, compartments } = systemOf(model);
  if (infected.length === 0) return false;
  const keys = ['parameters', 'initial', 'order'];
  const given = byName(
    keys,
    keys.map((key) => options.get(key).value),
  );
  try {
    const { series } = simulate(model, { ...given, times: [0, until] });
    const [first, last] = [0, 1].map((k) =>
      sum(infected.map((i) => Math.abs(series[compartments[i]][k]))),
    );
    return last < OVER * first;
  } catch (error) {
    if (isPointFailure(error)) return false;
    throw error;
  }
}

/**
 * Warns of data that begins long after the run does.
 * @throws EpifracError if nobody chose that start, and the outbreak is over before the data begins.
 */
export function checkLateStart(
  times: Float64Array,
  from: number,
  model: Model,
  options: Input,
  { origin, calendar }: Clock,
): string[] {
  const [first, last] = [times[0], times[times.length - 1]];
  const gap = `The run starts at t = ${brief(from)}, and the data only at ${brief(first)}`;
  const isFar = last > first && first - from > FAR_START * (last - first);
  const isSuspect = isFar || first > Math.max(last - first, systemOf(model).until ?? 0);
  const input = options.get('from');
  if (!calendar && !input.given && isSuspect && isOverBy(first, model, options)) {
    input.fail(
      `${gap}, when the model's outbreak is long over. Set "from" to the time of the initial values, as in --from ${first}, or to 0 if that is meant.`,
      'ambiguous-data',
    );
  }
  return isFar && model.start === undefined
    ? [`${gap}. If it should start later, set ${origin}.`]
    : [];
}
