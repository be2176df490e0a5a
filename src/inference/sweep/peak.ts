// Finds the highest point of a curve between its samples, by sampling it again more closely.

export interface Peak {
  readonly time: number;
  readonly value: number;
}

export interface Samples {
  readonly times: Float64Array;
  readonly values: Float64Array;
}

/** The first times lie this share of the elapsed time apart, since curves move fastest early on. */
const GROWTH = 0.1;
/** The intervals into which each refinement cuts its stretch. */
const CUTS = 64;
const MOST_REFINEMENTS = 6;
/** How many local maxima of about the same height are refined. */
const MOST_MAXIMA = 6;
/** Values within this share of each other are the same to the solver. */
const LEVEL = 1e-7;
/** How long before a jump a curve is sampled, as a share of the elapsed time. */
const BEFORE_JUMP = 1e-11;

const increasing = (times: readonly number[]): Float64Array =>
  Float64Array.from(new Set(times)).sort();

/** The last time that is sampled before a jump, and the jump's own, whose sample has the value after it. */
const sidesOf = (jump: number, from: number): number[] => [
  jump - BEFORE_JUMP * (jump - from),
  jump,
];

/** Times that are at most a `count`-th of the run apart, and closer near its ends and its `jumps`. */
export function scanTimes(
  from: number,
  until: number,
  count: number,
  jumps: readonly number[] = [],
): Float64Array {
  const span = until - from;
  // A sample just inside an end of a smooth piece tells whether the curve has turned before that end.
  const inside = 1e-6 * span;
  const around = jumps.flatMap((t) => [t - inside, ...sidesOf(t, from), t + inside]);
  const times = [from, until - inside, until, ...around.filter((t) => t > from && t < until)];
  const first = Math.max(1e-30 * span, Math.min(1e-5 * span, 1e-3));
  for (let t = first; t < 0.9999 * span; t += Math.min(GROWTH * t, span / count))
    times.push(from + t);
  return increasing(times);
}

const sampleAt = ({ times, values }: Samples, k: number): Peak => ({
  time: times[k],
  value: values[k],
});

const highestOf = (samples: Samples): Peak =>
  sampleAt(samples, samples.values.indexOf(samples.values.reduce((a, b) => Math.max(a, b))));

/** The top of the parabola through sample k and those `reach` places to either side. */
function vertex({ times, values }: Samples, k: number, reach: number): Peak {
  const [a, b] = [k - reach, k + reach];
  const before = (values[k] - values[a]) / (times[k] - times[a]);
  const after = (values[b] - values[k]) / (times[b] - times[k]);
  const bend = (after - before) / (times[b] - times[a]);
  if (!(bend < 0 && before >= 0 && after <= 0)) return { time: times[k], value: values[k] };
  const slope = before + bend * (times[k] - times[a]);
  return { time: times[k] - slope / (2 * bend), value: values[k] - (slope * slope) / (4 * bend) };
}

/** Over twice the distance, a second difference grows fourfold at a smooth top, and not at all at a jump. */
function isSmooth({ values }: Samples, k: number): boolean {
  const [near, far] = [1, 2].map((reach) => 2 * values[k] - values[k - reach] - values[k + reach]);
  return far > 3 * near;
}

/** How high the curve may be beside sample k: as far above it as its lower neighbour is below. */
const upperBound = (values: Float64Array, k: number): number =>
  2 * values[k] - Math.min(values[k - 1], values[k + 1]);

/** The inner samples that top their neighbours, and beside which the curve may top every sample. */
function localMaxima(samples: Samples, skipped: ReadonlySet<number> = new Set()): number[] {
  const { values } = samples;
  const highest = values.reduce((a, b) => Math.max(a, b));
  const found: { k: number; height: number }[] = [];
  for (let k = 1; k < values.length - 1; k++) {
    if (values[k] <= values[k - 1] || values[k] < values[k + 1] || skipped.has(k)) continue;
    if (upperBound(values, k) >= highest) found.push({ k, height: vertex(samples, k, 1).value });
  }
  return found
    .sort((a, b) => b.height - a.height)
    .slice(0, MOST_MAXIMA)
    .map(({ k }) => k);
}

function closerTimes({ times }: Samples, places: readonly number[]): Float64Array {
  const cut = (k: number): number[] =>
    Array.from({ length: CUTS + 1 }, (_, i) =>
      Math.min(times[k + 1], times[k - 1] + ((times[k + 1] - times[k - 1]) * i) / CUTS),
    );
  return increasing(places.flatMap(cut));
}

/**
 * The highest point of a curve, given a scan of it and a way to sample it anew. At a smooth top,
 * parabolas through nearer and farther samples agree; at a corner or a jump, where a parabola would
 * overshoot, the samples close in on it.
 */
function refine(
  scan: Samples,
  places: readonly number[],
  sample: (times: Float64Array) => Float64Array,
): Peak | undefined {
  let [samples, peak]: [Samples, Peak?] = [scan];
  for (let round = 0; round < MOST_REFINEMENTS && places.length > 0; round++) {
    const times = closerTimes(samples, places);
    samples = { times, values: sample(times) };
    places = localMaxima(samples);
    if (places.length === 0) break;
    const [near, far] = [1, 2].map((reach) => vertex(samples, places[0], reach));
    peak = highestOf(samples);
    const sameTime = Math.abs(near.time - far.time) <= 1e-6 * (near.time - scan.times[0]);
    const hasHeight = ({ value }: Peak): boolean =>
      Math.abs(near.value - value) <= 1e-9 * Math.abs(near.value);
    if (sameTime && hasHeight(far) && (hasHeight(peak) || isSmooth(samples, places[0])))
      return near;
  }
  return peak;
}

/**
 * A curve that is level with its top at the start, or else at the horizon, peaks there. Of equal tops
 * at its `jumps`, the first counts.
 */
export function findPeak(
  scan: Samples,
  jumps: readonly number[],
  sample: (times: Float64Array) => Float64Array,
): Peak {
  const { times, values } = scan;
  const isLevel = ({ value }: Peak, top: Peak): boolean =>
    value >= top.value - LEVEL * Math.abs(top.value);
  const sides = new Set(jumps.flatMap((t) => sidesOf(t, times[0])));
  const atJumps = [...times.keys()].filter((k) => sides.has(times[k]));
  const ends = [0, times.length - 1].map((k) => sampleAt(scan, k));
  const isNoise = (k: number): boolean =>
    ends.some((end) => isLevel(end, { time: times[k], value: upperBound(values, k) }));
  const highest = highestOf(scan);
  const places = localMaxima(scan, new Set(atJumps)).filter((k) => !isNoise(k));
  const refined = refine(scan, places, sample) ?? highest;
  const top = isLevel(refined, highest) ? refined : highest;
  const ties = sides.has(top.time) ? atJumps.map((k) => sampleAt(scan, k)) : [];
  return [...ends, ...ties].find((other) => isLevel(other, top)) ?? top;
}
