// One run, or several to compare.
import { brief, list } from '../../model/wording.js';
import type { Simulation } from '../../simulate/result.js';
import { BLUE, DISTINCT_COLOURS, MUTED, pen, rankedPen, type Pen } from '../draw/colours.js';
import type { Figure } from '../draw/figure.js';
import type { Key } from '../draw/legend.js';
import { dots, line, namedPath, project, type Frame, type Mark } from '../draw/marks.js';
import type { Axis } from '../draw/scale.js';
import { arrowhead } from '../draw/svg.js';
import { select, type Settings } from '../options.js';
import { groupFigures } from './by-group.js';
import { describeSeries, differInScale, penFor, timeAxis, titled, type Figures } from './common.js';
import { eventsOfRuns, withEvents } from './events.js';
import { familiesIn, sumsIn, withoutCells, type Subject } from './groups.js';
import { heatMap } from './heat-map.js';

interface Entry extends Key {
  readonly label: string;
  readonly run: Simulation;
}

const orderInWords = (order: Simulation['order']): string =>
  typeof order === 'number'
    ? `order ${brief(order)}`
    : `orders ${list(Object.entries(order).map(([name, value]) => `${name} ${brief(value)}`))}`;

/** What may tell runs apart. */
const TRAITS: readonly ((run: Simulation) => string | undefined)[] = [
  ({ name }) => name,
  ({ order }) => orderInWords(order),
  ({ stats }) => stats.method,
  ({ stats }) => (stats.step === undefined ? undefined : `step ${brief(stats.step)}`),
  ({ stats }) => (stats.seed === undefined ? undefined : `seed ${stats.seed}`),
];

function labelsOf(runs: readonly Simulation[], { labels }: Settings): string[] {
  if (labels.given) {
    const given = labels.items().map((item) => item.text());
    if (given.length === runs.length) return given;
    labels.fail(`"labels" has ${given.length} for ${runs.length} runs. Give one for each run.`);
  }
  const varying = TRAITS.filter((trait) => new Set(runs.map(trait)).size > 1);
  for (let count = 1; count <= varying.length; count++) {
    const words = runs.map((run) =>
      varying
        .slice(0, count)
        .flatMap((trait) => trait(run) ?? [])
        .join(', '),
    );
    if (new Set(words).size === runs.length) return words;
  }
  return runs.map((_, i) => `run ${i + 1}`);
}

/** Runs of different orders take colours along a ramp, since orders are ordered. */
function entriesOf(runs: readonly Simulation[], settings: Settings): Entry[] {
  const orders = runs.map(({ order }) => (typeof order === 'number' ? order : NaN));
  const ranked = runs.length > 2 && !orders.includes(NaN) && new Set(orders).size === runs.length;
  const rank = (i: number): number => orders.filter((order) => order < orders[i]).length;
  const penOf = (i: number): Pen => (ranked ? rankedPen(rank(i), runs.length) : pen(i));
  return labelsOf(runs, settings).map((label, i) => ({ label, run: runs[i], ...penOf(i) }));
}

function titleOf(runs: readonly Simulation[], what?: string): string {
  const [{ name, order, stats }] = runs;
  const model = { name: runs.every((run) => run.name === name) ? name : undefined };
  if (what) return titled(model, what);
  if (runs.length > 1) {
    const orders = new Set(runs.map((run) => orderInWords(run.order))).size;
    return titled(model, `${runs.length} ${orders === runs.length ? 'orders' : 'runs'} compared`);
  }
  if (stats.seed !== undefined) return titled(model, `one ${stats.method} run, seed ${stats.seed}`);
  if (order === 1) return name || 'Trajectory';
  return titled(model, typeof order === 'number' ? orderInWords(order) : 'mixed orders');
}

/** Arrowheads at even distances along a path, to show which way time runs. */
function direction(x: Float64Array, y: Float64Array, colour: string): Mark {
  const draw = (frame: Frame): string => {
    const points = project(frame, x, y);
    const stride = (i: number): [number, number] => [
      points.x[i] - points.x[i - 1],
      points.y[i] - points.y[i - 1],
    ];
    const lengths = points.x.map((_, i) => Math.hypot(...stride(i)) || 0);
    const gap = Math.max(lengths.reduce((sum, length) => sum + length, 0) / 4, 60);
    let [d, next] = ['', gap / 2];
    lengths.forEach((length, i) => {
      const [dx, dy] = stride(i);
      for (next -= length; next < 0; next += gap) {
        const back = next / length;
        d += arrowhead(points.x[i] + back * dx, points.y[i] + back * dy, dx, dy, 9);
      }
    });
    return namedPath(undefined, d, { fill: colour });
  };
  return { x: [], y: [], draw };
}

function phase(entries: readonly Entry[], known: readonly string[], settings: Settings): Figure {
  const usual = known.includes('S') && known.includes('I') ? ['S', 'I'] : known.slice(0, 2);
  const { names } = select(settings, known, 'output', usual);
  if (names.length !== 2) {
    settings.show.fail(
      `A phase plane needs two series, but has ${list(names)}. Name two in "show".`,
    );
  }
  const [across, up] = names;
  const drawn = entries.filter(({ run }) => names.every((name) => Object.hasOwn(run.series, name)));
  const marks = drawn.flatMap(({ run: { series }, label, ...style }) => {
    const [x, y, { colour }] = [series[across], series[up], style];
    return [
      line(entries.length > 1 ? label : `${up} against ${across}`, x, y, style),
      direction(x, y, colour),
      dots(undefined, x.slice(0, 1), y.slice(0, 1), { colour, shape: 'ring', radius: 4 }),
      dots(undefined, x.slice(-1), y.slice(-1), { colour, radius: 4 }),
    ];
  });
  const colour = entries.length > 1 ? MUTED : BLUE;
  const ends: Key[] = [
    { label: 'start', colour, shape: 'ring' },
    { label: 'end', colour, shape: 'dot' },
  ];
  return {
    title: titleOf(
      entries.map(({ run }) => run),
      'phase plane',
    ),
    description: `The path of ${up} against ${across} as time passes.`,
    keys: entries.length > 1 ? [...drawn, ...ends] : ends,
    body: [
      { x: { label: across, log: settings.logX }, y: { label: up, log: settings.logY }, marks },
    ],
  };
}

function subjectOf(entries: readonly Entry[], x: Axis): Subject {
  const sources = entries.map(({ run, label, ...pen }) =>
    entries.length > 1
      ? { ...run, by: familiesIn(run), pen, label, titleOf: (name: string) => `${name}, ${label}` }
      : { ...run, by: familiesIn(run), pen, titleOf: (name: string) => name },
  );
  // A colour stands for a group or a compartment, and so no event has that of its run.
  const events = eventsOfRuns(entries.map(({ run, label }) => ({ run, label })));
  return { sources, title: titleOf(entries.map(({ run }) => run)), x, events };
}

export function runFigures(given: readonly Simulation[], settings: Settings): Figures {
  const runs = given.map((run) => ({
    ...run,
    series: { ...run.series, ...sumsIn(run, settings) },
  }));
  const entries = entriesOf(runs, settings);
  const known = [...new Set(runs.flatMap((run) => Object.keys(run.series)))];
  const usual = [...new Set(runs.flatMap(withoutCells))];
  const [first] = runs;
  const several = runs.length > 1;
  // Runs with different starts share their times, but not their dates.
  const shared = (key: 'timeUnit' | 'start'): string | undefined =>
    runs.every((run) => run[key] === first[key] && run.timeUnit === first.timeUnit)
      ? first[key]
      : undefined;
  const x = timeAxis({ timeUnit: shared('timeUnit'), start: shared('start') }, first.t, settings);
  const subject = (): Subject => subjectOf(entries, x);
  if (settings.by.given) return groupFigures(subject(), settings);

  const { names, notes } = select(settings, known, 'output', usual);
  const coloured = names.every((name) => usual.includes(name)) ? usual : known;
  const y = { log: settings.logY };
  const holders = (name: string): Entry[] =>
    entries.filter(({ run }) => Object.hasOwn(run.series, name));
  const common = {
    title: titleOf(runs),
    description: several
      ? `${list(names)} over time, for ${list(entries.map(({ label }) => label))}.`
      : names.map((name) => describeSeries(name, first, first.series[name])).join(' '),
    notes,
  };

  const lines = (): Figure => {
    const keys = names.flatMap((name) =>
      holders(name).map((entry) => {
        if (several && names.length === 1) return { ...entry, name };
        const { colour, dash } = penFor(name, names, coloured, entries.indexOf(entry));
        return { ...entry, name, colour, dash, label: several ? `${name}, ${entry.label}` : name };
      }),
    );
    const marks = keys.map((key) => line(key.label, key.run.t, key.run.series[key.name], key));
    const label = names.length === 1 ? names[0] : 'Value';
    // With several series a colour stands for one of those, and not for a run.
    const owners = names.length === 1 ? entries : entries.map(({ run, label }) => ({ run, label }));
    const body = [{ x, y: { ...y, label }, marks }];
    const figure = { ...common, keys: keys.length > 1 ? keys : [], body };
    return withEvents(figure, eventsOfRuns(owners), settings);
  };
  const panels = (): Figure => {
    const body = names.map((name) => {
      const marks = holders(name).map(({ run, label, ...style }) =>
        line(several ? `${name}, ${label}` : name, run.t, run.series[name], style),
      );
      return { title: name, x, y, marks };
    });
    const figure = { ...common, keys: several ? entries : [], body };
    return withEvents(figure, eventsOfRuns(entries), settings);
  };

  // Rt is read against 1, which even an axis for a few dozen cases hides.
  const crowded = (): boolean =>
    names.length > DISTINCT_COLOURS ||
    (!y.log && (names.includes('Rt') || differInScale(names.map((name) => first.series[name]))));
  const apart = names.length > 1 && (several || crowded());
  return {
    ...(apart ? { panels, lines } : { lines, panels }),
    phase: () => phase(entries, known, settings),
    ...(first.strata && { heatmap: () => heatMap(subject(), settings) }),
  };
}
