// What ensembles and exact distributions share: bands over time, extinction and histograms.
import { brief } from '../../model/wording.js';
import type { Simulation } from '../../simulate/result.js';
import { columns } from '../draw/areas.js';
import { BLUE, INK, MUTED, RED } from '../draw/colours.js';
import type { Figure } from '../draw/figure.js';
import type { Key } from '../draw/legend.js';
import { band, line, type Mark } from '../draw/marks.js';
import type { Panel } from '../draw/panel.js';
import type { Axis, Values } from '../draw/scale.js';
import type { Selection, Settings } from '../options.js';
import { describeSeries, penFor, timeAxis, titled, type Figures, type Labelled } from './common.js';
import { eventsOf, withEvents } from './events.js';

export interface Band {
  readonly label: string;
  readonly lower: Values;
  readonly upper: Values;
}

/** One series over time. The bands go from the widest in. */
export interface Spread {
  readonly bands: readonly Band[];
  readonly median?: Values;
}

export interface RandomResult extends Labelled {
  readonly t: Float64Array;
  readonly mean: Record<string, Float64Array>;
  readonly sd: Record<string, Float64Array>;
  readonly extinct?: Float64Array;
  readonly events?: Simulation['events'];
}

/** Pairs the lowest level with the highest, and so on. Without a pair, the band is the mean ± sd. */
export function spreadOf(
  result: RandomResult,
  name: string,
  quantiles: readonly [number, Values][],
): Spread {
  const sorted = [...quantiles].sort(([a], [b]) => a - b);
  const bands = sorted.slice(0, Math.min(sorted.length >> 1, 3)).map(([low, lower], i): Band => {
    const [high, upper] = sorted[sorted.length - 1 - i];
    return { label: `${brief(100 * low)}–${brief(100 * high)}%`, lower, upper };
  });
  if (bands.length === 0) {
    const shifted = (sign: number): Values =>
      Array.from(result.mean[name], (mean, k) => mean + sign * result.sd[name][k]);
    bands.push({ label: 'mean ± sd', lower: shifted(-1), upper: shifted(1) });
  }
  return { bands, median: sorted.find(([level]) => level === 0.5)?.[1] };
}

const OPACITY = 0.2;
const MEDIAN = { colour: INK, dash: '4 3', width: 1.2 };

export const spreadKeys = ({ bands, median }: Spread): Key[] => [
  { label: 'mean', colour: BLUE },
  ...(median ? [{ label: 'median', ...MEDIAN }] : []),
  ...bands
    .map(({ label }, i) => ({ label, colour: BLUE, opacity: 1 - (1 - OPACITY) ** (i + 1) }))
    .reverse(),
];

export const spreadMarks = (
  name: string,
  t: Values,
  mean: Values,
  { bands, median }: Spread,
): Mark[] => [
  ...bands.map(({ lower, upper }) => band(t, lower, upper, BLUE, OPACITY)),
  ...(median ? [line(`median of ${name}`, t, median, MEDIAN)] : []),
  line(`mean of ${name}`, t, mean, { colour: BLUE }),
];

export const bandNotes = (spreads: readonly Spread[], { logY }: Settings): string[] =>
  logY && spreads.some(({ bands }) => Array.from(bands[0]?.lower ?? []).some((it) => it <= 0))
    ? ['A band that reaches zero runs off the bottom of the log axis.']
    : [];

function extinctionPanel(result: RandomResult, settings: Settings, y: Axis = {}): Panel {
  const { t, extinct = [] } = result;
  return {
    x: timeAxis(result, t, settings),
    y: { include: [0], ...y },
    marks: [line('extinction', t, extinct, { colour: RED })],
  };
}

/** The figures over time. `what` says where the numbers come from. */
export function spreadFigures(
  result: RandomResult,
  { names, notes }: Selection,
  spread: (name: string) => Spread,
  what: string,
  settings: Settings,
): Figures {
  const { t, mean, extinct } = result;
  const events = eventsOf(result);
  const [x, y] = [timeAxis(result, t, settings), { log: settings.logY }];
  const common = (spreads: readonly Spread[]): Omit<Figure, 'body'> => ({
    title: titled(result, what),
    description: names
      .map((name) => describeSeries(`The mean of ${name}`, result, mean[name]))
      .join(' '),
    notes: [...notes, ...bandNotes(spreads, settings)],
  });

  const panels = (): Figure => {
    const spreads = names.map(spread);
    const keys = spreadKeys(spreads.find(({ bands }) => bands.length > 0) ?? spreads[0]);
    const body = names.map((name, i): Panel => ({
      title: name,
      x,
      y,
      marks: spreadMarks(name, t, mean[name], spreads[i]),
    }));
    if (!settings.show.given && extinct?.some(Boolean)) {
      body.push({ title: 'Chance of extinction', ...extinctionPanel(result, settings) });
    }
    return withEvents({ ...common(spreads), keys, body }, events, settings);
  };
  const lines = (): Figure => {
    const spreads = names.map(spread);
    const pens = names.map((name) => penFor(name, names, Object.keys(mean)));
    const marks = [
      ...spreads.flatMap(({ bands: [widest] }, i) =>
        widest ? band(t, widest.lower, widest.upper, pens[i].colour, OPACITY) : [],
      ),
      ...names.map((name, i) => line(`mean of ${name}`, t, mean[name], pens[i])),
    ];
    const keys: Key[] = names.map((label, i) => ({ label, ...pens[i] }));
    const [widest] = spreads.flatMap(({ bands }) => bands);
    if (widest) keys.push({ label: widest.label, colour: MUTED, opacity: OPACITY });
    const body = [{ x, y: { ...y, label: 'Mean' }, marks }];
    return withEvents({ ...common(spreads), keys, body }, events, settings);
  };
  const extinction = (): Figure => {
    const label = 'Probability that no infection is left';
    const figure = {
      title: titled(result, `extinction, ${what}`),
      description: describeSeries('The probability of extinction', result, extinct ?? []),
      body: [extinctionPanel(result, settings, { ...y, label })],
    };
    return withEvents(figure, events, settings);
  };
  return { panels, lines, ...(extinct && { extinction }) };
}

/** Values in rising order, and the probability of each. */
export interface Masses {
  readonly values: Values;
  readonly probabilities: Values;
}

export function histogramPanel(
  name: string,
  edges: Values,
  heights: Values,
  x: Axis,
  y: Axis,
): Panel {
  const [first, last] = [edges[0], edges[edges.length - 1]];
  const margin = Math.max((last - first) / 50, x.whole ? (5 - (last - first)) / 2 : 0);
  return {
    x: { ...x, tight: true, include: [first - margin, last + margin] },
    y: { ...y, include: [0] },
    marks: [columns(name, edges, heights, BLUE)],
  };
}

/** A histogram in bins of one width. Counts get bins of whole numbers, so that none holds one more. */
export function histogram(
  name: string,
  { values, probabilities }: Masses,
  bins: number,
  x: Axis,
  y: Axis,
): Panel {
  const [min, max] = [values[0], values[values.length - 1]];
  const whole = Array.from(values).every(Number.isInteger);
  const width = whole ? Math.ceil((max - min + 1) / bins) : (max - min || Math.abs(max)) / bins;
  const start = whole ? min - 0.5 : min;
  const heights = new Float64Array(whole ? Math.ceil((max - start) / width) : bins);
  for (let i = 0; i < values.length; i++) {
    heights[Math.min(Math.floor((values[i] - start) / width), heights.length - 1)] +=
      probabilities[i];
  }
  const edges = Array.from({ length: heights.length + 1 }, (_, i) => start + i * width);

  return histogramPanel(name, edges, heights, { ...x, whole }, y);
}
