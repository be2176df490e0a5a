import type { Calendar } from '../../model/calendar.js';
import { dateTicks } from './date-ticks.js';
import { decimal, isModerate, scientific } from './numbers.js';
import { shorten, SIZE, textWidth, widest, type Text } from './text.js';

export type Values = ArrayLike<number>;

export interface Axis {
  readonly label?: Text;
  readonly log?: boolean;
  /** Whether it ends at the data, as time does, and not at the next round number. */
  readonly tight?: boolean;
  /** Whether it counts, so that its ticks are whole numbers. */
  readonly whole?: boolean;
  /** For an axis of times: its ticks are then dates. */
  readonly calendar?: Calendar;
  /** Values that it must reach, whatever the data. */
  readonly include?: readonly number[];
  /** Names for the places 0, 1, 2 and so on, from the top down, in place of numbers. */
  readonly categories?: readonly Text[];
  /** Whether it may leave out the names that have no room. */
  readonly thinned?: boolean;
}

export interface Tick {
  readonly value: number;
  readonly label: Text;
}

/** An axis with its range and its ticks chosen. */
export interface Scale {
  readonly min: number;
  readonly max: number;
  readonly ticks: readonly Tick[];
  /** How far along the axis a value lies, from 0 to 1. NaN for one that the axis cannot show. */
  share(value: number): number;
}

export const isShowable = (value: number, log?: boolean): boolean =>
  Number.isFinite(value) && (!log || value > 0);

/** The least and greatest values that an axis can show. The first is the greater if there are none. */
export function extent(lists: readonly Values[], log?: boolean): [number, number] {
  let [min, max] = [Infinity, -Infinity];
  for (const values of lists) {
    for (let i = 0; i < values.length; i++) {
      if (!isShowable(values[i], log)) continue;
      if (values[i] < min) min = values[i];
      if (values[i] > max) max = values[i];
    }
  }
  return [min, max];
}

/** `factor` × 10^`exponent`, rounded once. */
const decade = (exponent: number, factor = 1): number => Number(`${factor}e${exponent}`);
const EPSILON = 1e-9;

function wholeNumbers(from: number, to: number): number[] {
  const first = Math.ceil(from - EPSILON);
  return Array.from({ length: Math.floor(to + EPSILON) - first + 1 }, (_, i) => first + i);
}

/**
 * The step of 1, 2 or 5 times a power of ten that is nearest to `rough`. Its parts are kept, so that
 * each tick is rounded once. d3's ticks are not round beyond 10^±22, and fail at the ends of the doubles.
 */
function roundStep(rough: number): { factor: number; exponent: number; step: number } {
  const exponent = Math.floor(Math.log10(rough));
  const rest = rough / decade(exponent);
  if (rest > 7.1) return { factor: 1, exponent: exponent + 1, step: decade(exponent + 1) };
  const factor = rest > 2.8 ? 5 : rest > 1.3 ? 2 : 1;
  return { factor, exponent, step: decade(exponent, factor) };
}

function linearTicks(min: number, max: number, rough: number): Tick[] {
  const { factor, exponent, step } = roundStep(rough);
  const moderate = isModerate(Math.max(-min, max));
  return wholeNumbers(min / step, max / step).map((k) => {
    const value = decade(exponent, k * factor);
    if (k === 0 || !moderate) return { value, label: scientific(value, 15) };
    return { value, label: decimal(value, Math.max(0, -exponent), Math.max(-min, max)) };
  });
}

/** Variation in the last digits is rounding, and an axis that magnified it would mislead. */
const isFlat = (min: number, max: number): boolean =>
  max - min <= Math.max(1e-9 * Math.max(-min, max), 1e-305);

function linearRange(axis: Axis, [min, max]: readonly number[]): [number, number] {
  if (min > max) return [0, 1];
  if (isFlat(min, max)) {
    if (Math.abs(max) < 1e-300) return [0, 1];
    return max > 0
      ? [0, Math.min(1.25 * max, Number.MAX_VALUE)]
      : [Math.max(1.25 * min, -Number.MAX_VALUE), 0];
  }
  // A dip below zero of less than a pixel does not earn a tick of its own.
  const nearZero = min > -1e-3 * max && min < 0.4 * max;
  return nearZero && !axis.tight ? [0, max] : [min, max];
}

function linear(axis: Axis, range: readonly number[], count: number): Scale {
  let [min, max] = linearRange(axis, range);
  const rough = Math.max(max / count - min / count, axis.whole ? 1 : 0);
  if (!axis.tight) {
    // It goes on to the next tick, unless that would leave much of the panel empty.
    const { step } = roundStep(rough);
    const spare = 0.2 * max - 0.2 * min;
    const [low, high] = [Math.floor(min / step + 0.01) * step, Math.ceil(max / step - 0.01) * step];
    min = min - low <= spare ? Math.min(low, min) : Math.max(min - spare / 4, -Number.MAX_VALUE);
    max = high - max <= spare ? Math.max(high, max) : Math.min(max + spare / 4, Number.MAX_VALUE);
  }
  const share = (value: number): number =>
    Number.isFinite(value) ? (value / 2 - min / 2) / (max / 2 - min / 2) : NaN;
  return { min, max, share, ticks: linearTicks(min, max, rough) };
}

function logTicks(low: number, high: number, count: number): Tick[] {
  const span = high - low;
  const [min, max] = [10 ** low, 10 ** high];
  if (span < 1) return linearTicks(min, max, (max - min) / Math.max(2, 0.7 * count));
  const stride = [1, 2, 3, 5, 10, 20, 50, 100].find((each) => span / each <= 1.3 * count) ?? 200;
  const factors = span < 2 || 3 * span <= count ? [1, 2, 5] : [1];
  const moderate = low > -3.5 && high < 4.5;
  return wholeNumbers(low / stride - 1, high / stride)
    .flatMap((k) => factors.map((factor) => decade(k * stride, factor)))
    .filter((value) => Math.log10(value) > low - EPSILON && Math.log10(value) < high + EPSILON)
    .map((value) => ({ value, label: moderate ? decimal(value) : scientific(value, 1) }));
}

function logarithmic(axis: Axis, [min, max]: readonly number[], count: number): Scale {
  let [low, high] = min > max ? [0, 1] : [Math.log10(min), Math.log10(max)];
  if (high - low < EPSILON) [low, high] = [low - 1, high + 1];
  if (!axis.tight) {
    const spare = 0.15 * (high - low);
    low = low - Math.floor(low) <= spare ? Math.floor(low) : low - spare / 4;
    high = Math.ceil(high) - high <= spare ? Math.ceil(high) : high + spare / 4;
  }
  const share = (value: number): number =>
    isShowable(value, true) ? (Math.log10(value) - low) / (high - low) : NaN;
  return { min: 10 ** low, max: 10 ** high, share, ticks: logTicks(low, high, count) };
}

/** It names at most `most` of its places, at round steps. */
function categorical(names: readonly Text[], room: number, most: number): Scale {
  const least = Math.max(names.length / most, 1);
  const power = Math.floor(Math.log10(least));
  const stride = [1, 2, 5, 10].map((it) => decade(power, it)).find((it) => it >= least) as number;
  const ticks = names.flatMap((name, value) =>
    value % stride === 0 ? { value, label: shorten(name, SIZE.tick, room) } : [],
  );
  const share = (value: number): number => 1 - (value + 0.5) / names.length;
  return { min: -0.5, max: names.length - 0.5, ticks, share };
}

function numeric(axis: Axis, range: readonly number[], wanted: number): Scale {
  for (let count = wanted; ; count++) {
    const scale = (axis.log ? logarithmic : linear)(axis, range, count);
    if (scale.ticks.length >= 2 || count > wanted + 4) return scale;
  }
}

/** A linear scale with dates as its ticks, if the axis has a calendar. */
function dated(
  axis: Axis,
  [min, max]: readonly number[],
  length: number,
  sizeOf: (label: Text) => number,
): Scale | undefined {
  if (!axis.calendar || axis.log || min > max) return undefined;
  // Zero means nothing among dates, so the axis does not reach for it.
  const margin = isFlat(min, max) ? 1 : axis.tight ? 0 : (max - min) / 20;
  const scale = linear({ tight: true }, [min - margin, max + margin], 2);
  const ticks = dateTicks(axis.calendar, scale, length, sizeOf);
  return ticks && { ...scale, ticks };
}

const rangeOf = (axis: Axis, data: readonly Values[]): number[] =>
  extent([...data, axis.include ?? []], axis.log);

/** The scale of a vertical axis, whose labels may be `room` wide. */
export function yScale(axis: Axis, data: readonly Values[], length: number, room: number): Scale {
  if (axis.categories)
    return categorical(axis.categories, room, axis.thinned ? length / (SIZE.tick + 3) : Infinity);
  const range = rangeOf(axis, data);
  return (
    dated(axis, range, length, () => SIZE.tick) ??
    numeric(axis, range, Math.min(Math.max(length / 36, 2.5), 6))
  );
}

/** The scale of a horizontal axis, with as many ticks as their labels leave room for. */
export function xScale(axis: Axis, data: readonly Values[], length: number): Scale {
  const range = rangeOf(axis, data);
  const dates = dated(axis, range, length, (label) => textWidth(label, SIZE.tick));
  if (dates) return dates;
  for (let count = Math.min(Math.max(length / 62, 3), 8); ; count--) {
    const scale = numeric(axis, range, count);
    const places = scale.ticks.map(({ value }) => scale.share(value) * length);
    const needed =
      10 +
      widest(
        scale.ticks.map(({ label }) => label),
        SIZE.tick,
      );
    if (places.every((place, i) => i === 0 || place - places[i - 1] >= needed)) return scale;
    if (count >= 2) continue;
    let last = -Infinity;
    const keep = (place: number): boolean => place - last >= needed && (last = place) === place;
    return { ...scale, ticks: scale.ticks.filter((_, i) => keep(places[i])) };
  }
}
