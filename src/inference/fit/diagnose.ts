// Puts into words the reasons to doubt a fit.
import { sum } from '../../sum.js';
import { brief, list, quote } from '../../model/wording.js';
import { runsShortfall, sumOfSquares } from '../statistics.js';
import type { Intervals } from './intervals.js';
import { Counts, LEAST_MEAN } from './losses.js';
import type { Point, Problem } from './problem.js';
import type { Estimate } from './result.js';
import type { Optimum } from './search.js';
import { isNatural, type Unknown } from './unknowns.js';

/** An interval whose ends differ by this factor says little. */
const LOOSE = 100;
/** The ratio of two variances from which they count as unlike. */
const UNLIKE = { columns: 6, poisson: 2 } as const;
/** Residuals within this share of the data are too small for their pattern to matter. */
const CLOSE = 1e-3;

/** Independent residuals fall short of their runs by this many deviations once in 200 fits. */
const STREAKS = 2.6;
const SMALL_MEAN = 1;
/** A variance within this `excess` of Poisson's is often chance in fewer than so many `values`. */
const NEARLY_POISSON = { excess: 0.1, values: 20 } as const;

const MORE_DATA = 'Fix it or another estimate at a known value, or observe more.';

export const limitedByBoundWarning = (name: string, cause: string): string =>
  `The interval of ${name} holds only if ${cause} is within its bounds: with wider "bounds" (--bounds) it is wider.`;

function boundWarning(unknown: Unknown, value: number): string[] {
  const { name, option, min, max } = unknown;
  if (value !== min && value !== max) return [];
  if (option === 'order' && value === 1) {
    return ['The order is estimated at its upper bound, 1: no fractional order fits better.'];
  }
  const where = `${name} is estimated at its ${value === min ? 'lower' : 'upper'} bound, ${brief(value)}.`;
  if (isNatural(unknown, value)) {
    return [
      `${where} The data is fitted best without it. If it may be negative, widen "bounds" (--bounds).`,
    ];
  }
  return [`${where} The best fit may lie beyond: widen "bounds" (--bounds).`];
}

function intervalWarning(unknown: Unknown, { value, lower, upper }: Estimate): string[] {
  const { name, min, max } = unknown;
  const open = [lower === null && value > min && 'lower', upper === null && value < max && 'upper'];
  const sides = open.filter(Boolean).join(' or ');
  const cannot = `The data cannot identify ${name}`;
  if (sides) {
    const isBounded = (open[0] && min > -Infinity) || (open[1] && max < Infinity);
    const range = isBounded ? ` within its bounds, ${brief(min)} to ${brief(max)}` : '';
    const widen = isBounded ? ' Wider "bounds" (--bounds) may show one.' : '';
    return [`${cannot}: it sets no ${sides} limit${range}.${widen} ${MORE_DATA}`];
  }
  if (lower === 0 && value > 0) return [`${cannot} well: it fits about as well at 0. ${MORE_DATA}`];
  if (lower === null || upper === null || !(lower > 0 && upper > LOOSE * lower)) return [];
  return [
    `${cannot} well: its interval spans a factor of ${Math.round(upper / lower)}. ${MORE_DATA}`,
  ];
}

function estimateWarnings(
  { unknowns }: Problem,
  { matters }: Optimum,
  intervals: Intervals,
): string[] {
  const { estimates, noise } = intervals;
  const { confounded } = intervals.curvature;
  const found = unknowns.flatMap((unknown, j) => {
    if (!matters[j]) {
      return `The data cannot identify ${unknown.name}: near this fit it has no effect on what is observed. Its value is arbitrary.`;
    }
    if (confounded.includes(j)) return [];
    const open = noise ? intervalWarning(unknown, estimates[j]) : [];
    return [...boundWarning(unknown, estimates[j].value), ...open];
  });
  for (const [j, other] of intervals.limitedByBound) {
    found.push(limitedByBoundWarning(unknowns[j].name, unknowns[other].name));
  }
  if (confounded.length > 0) {
    const names = list(confounded.map((j) => unknowns[j].name));
    found.unshift(
      `The data cannot identify ${names} separately: a change in one is undone by the rest, so only a combination of them is known. Fix one of them at a known value.`,
    );
  }
  if (!noise)
    found.push('There are as many estimates as observed values, so there are no intervals.');
  return found;
}

/** Another minimum that fits within the threshold, and that the intervals do not take in. */
function otherMinimumWarning(
  problem: Problem,
  best: Point,
  ends: readonly Point[],
  { estimates, noise }: Intervals,
): string[] {
  if (!noise) return [];
  const isOutside = (x: number, j: number): boolean => {
    const { value, lower, upper } = estimates[j];
    const margin = Math.abs(x - value) / 4;
    return x + margin < (lower ?? -Infinity) || x - margin > (upper ?? Infinity);
  };
  const limit = best.deviance + noise.variance * noise.quantile ** 2;
  const other = ends.find((end) => problem.judge(end).deviance < limit && end.x.some(isOutside));
  if (!other) return [];
  const values = list(problem.unknowns.map(({ name }, j) => `${name} = ${brief(other.x[j])}`));
  return [
    `The data cannot identify one best fit: ${values} fits about as well, outside the intervals. Choose between them with "bounds" (--bounds).`,
  ];
}

function countWarnings(problem: Problem, { predictions }: Point): string[] {
  const { loss, observed, unknowns } = problem;
  const found: string[] = [];
  const impossible = sum(predictions, (mu, i) => Number(mu <= LEAST_MEAN && observed[i] > 0));
  if (impossible > 0) {
    found.push(
      `The model predicts 0 or less for ${impossible} of the counts above 0, so the loss and the intervals mean little. Add a background to the observation, or use least squares.`,
    );
  }
  const freedom = observed.length - unknowns.length;
  const ratio =
    sum(predictions, (mu, i) => (mu - observed[i]) ** 2 / loss.variance(mu, i)) / freedom;
  const threshold = Math.max(UNLIKE.poisson, 1 + 4 * Math.sqrt(2 / freedom));
  if (loss.parameters === 0 && impossible === 0 && ratio > threshold) {
    found.push(
      `The counts vary ${Number(ratio.toPrecision(2))} times as much as Poisson counts do, so the intervals are too narrow. Use the loss "negative-binomial".`,
    );
  }
  return found;
}

function dispersionWarnings(problem: Problem, { predictions }: Point): string[] {
  const { loss, data } = problem;
  if (!(loss instanceof Counts) || loss.parameters === 0) return [];
  return problem.split(predictions).flatMap((means, column) => {
    const k = loss.dispersions[column];
    if (means.length >= NEARLY_POISSON.values || means.some((mu) => mu / k > NEARLY_POISSON.excess))
      return [];
    return `The ${means.length} fitted values of ${quote(data.series[column].name)} scatter no more than Poisson counts do, so its band and the intervals are nearly Poisson's. So few values often hide a wider scatter, and both are then too narrow. Fit more values if you can.`;
  });
}

function weightWarning(problem: Problem, { residuals }: Point): string[] {
  const variances = problem.split(residuals).map((values) => sumOfSquares(values) / values.length);
  if (!(Math.max(...variances) > UNLIKE.columns * Math.min(...variances))) return [];
  const weights = problem.data.series.map(({ name }, column) => {
    const weight = (problem.loss.weightOf?.(column) ?? 1) / variances[column];
    return `${name}=${Number(Math.min(weight, 1e300).toPrecision(2))}`;
  });
  return [
    `The columns' residuals differ in size, but the intervals take them to be alike. Set "weights" (--weights) to about ${list(weights)}.`,
  ];
}

/**
 * The runs of the residuals' signs, which no outlier can outweigh. They are taken about the median,
 * since an outlier can pull the fit to one side of all the rest. A count whose mean is below
 * SMALL_MEAN is left out: it is mostly 0, and so on one side, however right the model.
 */
function patternWarnings(problem: Problem, { residuals, predictions }: Point): string[] {
  const least = problem.loss instanceof Counts ? SMALL_MEAN : -Infinity;
  const means = problem.split(predictions);
  return problem.split(residuals).flatMap((values, column) => {
    if (runsShortfall(values.filter((_, i) => means[column][i] >= least)) < STREAKS) return [];
    const name = quote(problem.data.series[column].name);
    return `The residuals of ${name} run in streaks, so the intervals are too narrow. The model may not suit the data; if the counts are cumulative, fit their increments as an incidence.`;
  });
}

function residualWarnings(problem: Problem, point: Point): string[] {
  const { observed, loss } = problem;
  const squares = sum(observed, (y, i) => (y - point.predictions[i]) ** 2);
  if (squares <= CLOSE ** 2 * sumOfSquares(observed)) return [];
  const own =
    loss instanceof Counts ? countWarnings(problem, point) : weightWarning(problem, point);
  const dispersed =
    observed.length > problem.unknowns.length ? dispersionWarnings(problem, point) : [];
  return [...own, ...dispersed, ...patternWarnings(problem, point)];
}

function negativeIncidenceWarnings(problem: Problem, { predictions }: Point): string[] {
  const { series, times } = problem.data;
  return problem.split(predictions).flatMap((values, column) => {
    const { name, at, isIncidence } = series[column];
    const rounding = 1e-6 * sum(values, Math.abs);
    const first = isIncidence ? values.findIndex((value) => value < -rounding) : -1;
    if (first < 0) return [];
    return `The fitted incidence of ${quote(name)} is negative at t = ${brief(times[at[first]])}. Below order 1, memory draws people back along a flow once its rate has fallen.`;
  });
}

export function diagnose(
  problem: Problem,
  optimum: Optimum,
  ends: readonly Point[],
  intervals: Intervals,
): string[] {
  const { point, settled } = optimum;
  const unsettled =
    'The search was still improving when it stopped. Fit again from these estimates, or estimate fewer things.';
  return [
    ...(settled && !intervals.better ? [] : [unsettled]),
    ...estimateWarnings(problem, optimum, intervals),
    ...otherMinimumWarning(problem, point, ends, intervals),
    ...residualWarnings(problem, point),
    ...negativeIncidenceWarnings(problem, point),
  ];
}
