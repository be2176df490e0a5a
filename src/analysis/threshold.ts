import type { Scenario } from '../model/scenario.js';
import type { Model } from '../model/spec.js';
import { brief, list } from '../model/wording.js';
import { groupingOf } from '../simulate/result.js';
import { withCalculator } from '../engine/calculator.js';
import { range, type Vector } from './algebra/matrix.js';
import { ANALYSIS_LIMITS } from './limits.js';
import type { ThresholdOptions } from './options.js';
import { RANGE_OPTIONS, readRange, type Limit, type ParameterRange } from './parameter-range.js';
import { caveatsOnR0, r0In } from './r0.js';
import { attempt, refuse } from './refusal.js';
import { findDiseaseFree } from './reproduction/disease-free.js';
import type { Crossing, Threshold } from './result.js';
import { isSeasonal, seasonalR0, type SeasonalR0 } from './season/r0.js';
import { findNegative, shareFactorOf, signsAt } from './signs.js';
import { Study } from './study.js';

/** With no range given, the search goes up to this many times the parameter's value. */
const REACH = 1e6;
const EVEN_STEPS = 64;
const HALVINGS = 64;
/** A large model tries only every so many of those values. */
const LARGE_STRIDE = 8;
const BISECTIONS = 200;
/** How often to halve towards the edge of the values that have an R0. It may be ragged. */
const EDGE_HALVINGS = 24;

interface Sample {
  readonly value: number;
  /** R0 less the target; null where there is no R0. */
  readonly excess: number | null;
  /** Why there is none. */
  readonly reason?: string;
}

/** Even steps for a narrow range, and halvings towards 0 for one that spans many magnitudes. */
function gridOf({ min, max, current, limits }: ParameterRange, stride: number): number[] {
  const steps = (count: number): number[] => range(count / stride).map((k) => k * stride);
  const even = steps(EVEN_STEPS).map((k) => min + ((max - min) * k) / EVEN_STEPS);
  const halved = steps(HALVINGS).flatMap((k) => [min / 2 ** k, max / 2 ** k]);
  const values = [...new Set([...even, ...halved, current, ...limits.map(({ value }) => value)])];
  return values.filter((value) => value >= min && value <= max).sort((a, b) => a - b);
}

/** Where to look between two samples, at a depth of the search. */
type Divide = (low: Sample, high: Sample, depth: number) => number;

const halve: Divide = (low, high) => (low.value + high.value) / 2;

/** False position, kept off the ends so that both close in. Every third step halves, as a safeguard. */
const interpolate: Divide = (low, high, depth) => {
  if (depth % 3 === 2 || low.excess === null || high.excess === null)
    return halve(low, high, depth);
  const share = low.excess / (low.excess - high.excess);
  const beyond = Math.min(
    0.999,
    Math.max(0.001, share < 0.1 ? 2 * share : share > 0.9 ? 2 * share - 1 : share),
  );
  const value = low.value + beyond * (high.value - low.value);
  return value > low.value && value < high.value ? value : halve(low, high, depth);
};

/** Narrows two samples that differ, and gives those on either side of each change of sign. */
function bracket(
  sample: (value: number) => Sample,
  divide: Divide,
  low: Sample,
  high: Sample,
  depth = 0,
): Sample[][] {
  const [a, b] = [low, high].map(({ excess }) => (excess === null ? null : excess >= 0));
  if (a === b) return [];
  const value = divide(low, high, depth);
  const isEdge = a === null || b === null;
  if (
    value === low.value ||
    value === high.value ||
    depth >= (isEdge ? EDGE_HALVINGS : BISECTIONS)
  ) {
    return isEdge ? [] : [[low, high]];
  }
  const middle = sample(value);
  return [
    ...bracket(sample, divide, low, middle, depth + 1),
    ...bracket(sample, divide, middle, high, depth + 1),
  ];
}

const seasonOf = ({ season, calculator }: Study, scenario: Scenario): SeasonalR0 | undefined =>
  season && isSeasonal(scenario) ? seasonalR0(calculator, scenario, season) : undefined;

/** What is negative at the disease-free state, at any moment of its season. */
function negativeAt(study: Study, scenario: Scenario): string | undefined {
  const season = seasonOf(study, scenario);
  const moments: [Vector, number][] = season?.times.map((t, k) => [season.stateAt(k), t]) ?? [
    [findDiseaseFree(study.dynamics(scenario)).state, study.time ?? 0],
  ];
  const signs = moments.map(([state, t]) => signsAt(study, scenario, state, t));
  return findNegative(study, (q) => signs.some((each) => each[q] === 1));
}

const isPast = (value: number, limit: Limit): boolean =>
  limit.side === 'above' ? value > limit.value : value < limit.value;

/** What to do when R0 stays on one side of the target, at each of the `known` samples. */
function remedyFor({ parameter, limits }: ParameterRange, known: Sample[], target: number): string {
  const sensible = known.filter(({ value }) => !limits.some((limit) => isPast(value, limit)));
  const gap = ({ excess }: Sample): number => Math.abs(excess as number);
  const [best] = sensible.toSorted((a, b) => gap(a) - gap(b));
  const isFlat = sensible.every((other) => gap(other) <= gap(best) + 1e-9 * target);
  const limit = limits.find(
    ({ side }) => !isFlat && best === sensible.at(side === 'above' ? -1 : 0),
  );
  if (!limit && limits.length === 2) return 'Vary another parameter.';
  if (!limit) return 'Widen the range with "min" and "max", or vary another parameter.';
  const excess = best.excess as number;
  return (
    `Even ${parameter} = ${brief(best.value)} leaves R0 at ${brief(target + excess)}, ${excess < 0 ? 'below' : 'above'} ${target}. ` +
    `${limit.reason} Change another parameter as well.`
  );
}

function search(study: Study): Threshold {
  const span = readRange(study, REACH);
  const { parameter, min, max, current } = span;
  const target = study.options.get('target').optional((it) => it.positive()) ?? 1;
  let share = 0;
  const scenarioAt = (value: number): Scenario =>
    study.scenarioWith(span.cells.map((cell) => [cell, value]));
  const remarks: string[] = [];
  const sample = (value: number): Sample => {
    study.progress.report(share);
    const reasons: string[] = [];
    const r0 = attempt(() => r0In(study, scenarioAt(value), remarks), reasons);
    return { value, excess: r0 === null ? null : r0 - target, reason: reasons[0] };
  };
  const isLarge =
    study.system.compartments.length >
    (study.season ? ANALYSIS_LIMITS.smallSeasonal : ANALYSIS_LIMITS.dense);
  const divide = isLarge || study.season ? interpolate : halve;
  const samples = gridOf(span, isLarge ? LARGE_STRIDE : 1).map((value, k, grid) => {
    share = (0.8 * k) / grid.length;
    return sample(value);
  });
  const known = samples.filter(({ excess }) => excess !== null);
  const excesses = known.map(({ excess }) => excess as number);
  // A value of 0 alone proves nothing, since it can switch off the term at fault.
  const reasons = samples.flatMap(({ reason }) => reason ?? []);
  if (known.every(({ value }) => value === 0)) refuse(reasons[reasons.length >> 1]);

  const warnings = [
    ...study.caveats,
    ...new Set(remarks),
    // The choice of new infections moves every value of R0 but 1.
    ...((target !== 1 && attempt(() => caveatsOnR0(study, scenarioAt(current)))) || []),
  ];
  const crossings: Crossing[] = [];
  const isOnTarget = ({ excess }: Sample): boolean => Math.abs(excess as number) <= 1e-6 * target;
  for (const pair of samples
    .slice(1)
    .flatMap((high, k) => bracket(sample, divide, samples[k], high))) {
    const rises = (pair[0].excess as number) < 0;
    const { value } = pair[Number(rises)];
    if (pair.every(isOnTarget)) crossings.push({ value, controlled: rises ? 'below' : 'above' });
    else warnings.push(`R0 jumps past ${target} at ${parameter} = ${brief(value)}.`);
  }
  for (const { value } of crossings) {
    const fault = negativeAt(study, scenarioAt(value));
    if (fault) warnings.push(`At the crossing ${parameter} = ${brief(value)}, ${fault}`);
    const factor = !fault && value > 1 + 1e-9 && current <= 1 && shareFactorOf(study, span.cells);
    if (factor) {
      warnings.push(
        `The crossing ${parameter} = ${brief(value)} is above 1. If ${parameter} is a share, as ${factor} ` +
          'suggests, it cannot get there: give it a "max" of 1, and change another parameter as well.',
      );
    }
  }
  const gaps = samples.filter(
    ({ value, reason }) => reason && !span.limits.some((limit) => isPast(value, limit)),
  );
  if (crossings.length === 0 && gaps.length > 0) {
    const [first, last] = [gaps[0], gaps[gaps.length - 1]].map(({ value }) => brief(value));
    const where = `${gaps.length} of the values of ${parameter} that were tried, from ${first} to ${last}`;
    warnings.push(`There is no R0 at ${where}. ${gaps[0].reason}`);
  }
  const straddles = excesses.some((x) => x < 0) && excesses.some((x) => x >= 0);
  if (crossings.length === 0 && !straddles) {
    const [least, most] = [Math.min(...excesses), Math.max(...excesses)].map((x) =>
      brief(x + target),
    );
    const size = least === most ? `is ${least}` : `lies between ${least} and ${most}`;
    const [first, last] = [known[0].value, known[known.length - 1].value];
    const isScattered =
      known.length === 1 || gaps.some(({ value }) => value > first && value < last);
    // A lone end may have no R0, as a recovery rate of 0 has not.
    const [from, to] = gaps.length > 1 ? [first, last] : [min, max];
    warnings.push(
      isScattered && gaps.length > 1
        ? `R0 was found only at ${parameter} = ${list(known.map(({ value }) => brief(value)))}, where it ${size}. ` +
            `Whether it crosses ${target} elsewhere is not known. Analyse or sweep values that have an R0.`
        : `R0 does not cross ${target} for ${parameter} from ${brief(from)} to ${brief(to)}, where it ${size}. ` +
            remedyFor(span, known, target),
    );
  }
  const distance = ({ value }: Crossing): number => Math.abs(value - current);
  const value = crossings.toSorted((a, b) => distance(a) - distance(b))[0]?.value ?? null;
  study.progress.report(1);
  const { name, timeUnit } = study.model;
  return {
    kind: 'threshold',
    parameter,
    target,
    value,
    crossings,
    min,
    max,
    ...groupingOf(study.system),
    warnings,
    name,
    timeUnit,
  };
}

/**
 * Finds the value of a parameter at which R0 is 1, such as the vaccination rate that stops invasion.
 * @throws EpifracError for bad input, and for a model that has no R0 anywhere in the range.
 */
export function threshold<C extends string>(
  model: Model<C>,
  options: ThresholdOptions<NoInfer<C>>,
): Threshold {
  return withCalculator((calculator) =>
    search(new Study(calculator, model, options, [...RANGE_OPTIONS, 'target', 'season'])),
  );
}
