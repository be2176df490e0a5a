import type { Sweep } from '../../inference/sweep/result.js';
import { calendarOfResult, formatTime } from '../../io/calendar.js';
import type { Calendar } from '../../model/calendar.js';
import { brief, list } from '../../model/wording.js';
import { contour, edgesAround, heat, type Cells } from '../draw/areas.js';
import { BLUE, DISTINCT_COLOURS, INK, MUTED, rankedPen, viridis } from '../draw/colours.js';
import type { Figure } from '../draw/figure.js';
import { dots, line, rule, type Mark } from '../draw/marks.js';
import { decimal } from '../draw/numbers.js';
import type { Panel } from '../draw/panel.js';
import { extent, isShowable, type Axis } from '../draw/scale.js';
import { R0, symbol } from '../draw/symbols.js';
import { joined, type Text } from '../draw/text.js';
import { PLOT_LIMITS } from '../limits.js';
import { select, type Settings } from '../options.js';
import { isGeometric, titled, withUnit, type Figures } from './common.js';
import { ranking } from './ranking.js';

/** A heat map needs this many values on each side, and draws no more than that many. */
const SIDE = { fewest: 5, most: 200 };

const distinct = (values: Float64Array): number[] => [...new Set(values)].sort((a, b) => a - b);

const crossesOne = (measure: string, values: Float64Array): boolean =>
  measure === 'r0' && values.some((value) => value < 1) && values.some((value) => value > 1);

/** A constant sits in the middle of its scale. */
function colourRange(values: Float64Array): number[] {
  const [min, max] = extent([values]);
  if (min > max) return [0, 1];
  const size = Math.abs(max) || 1;
  return max - min > 1e-9 * size ? [min, max] : [min - size, max + size];
}

class SweepFigures {
  private readonly measures: string[];
  private readonly notes: string[];
  /** The names that take more than one value, with those values. */
  readonly varied: Map<string, number[]>;

  constructor(
    private readonly result: Sweep,
    private readonly settings: Settings,
  ) {
    ({ names: this.measures, notes: this.notes } = select(
      settings,
      Object.keys(result.outputs),
      'measure',
    ));
    const all = Object.entries(result.inputs).map(
      ([name, values]) => [name, distinct(values)] as const,
    );
    const moving = all.filter(([, values]) => values.length > 1);
    this.varied = new Map(moving.length > 0 ? moving : all.slice(0, 1));
  }

  values(name: string): number[] {
    return this.varied.get(name) as number[];
  }

  /** The name with the most values, and how many lines the others make. */
  get family(): { along: string; others: string[]; size: number } {
    const [along, ...others] = [...this.varied.keys()].sort(
      (a, b) => this.values(b).length - this.values(a).length,
    );
    return {
      along,
      others,
      size: others.reduce((size, name) => size * this.values(name).length, 1),
    };
  }

  lines(): Figure {
    const { inputs, outputs } = this.result;
    const { along, others } = this.family;
    const rising = (a: number, b: number): number =>
      [...others, along].map((name) => inputs[name][a] - inputs[name][b]).find(Boolean) ?? 0;
    const members = new Map<string, number[]>();
    for (const i of Array.from(inputs[along].keys()).sort(rising)) {
      const key = others.map((name) => inputs[name][i]).join();
      members
        .set(key, members.get(key) ?? [])
        .get(key)
        ?.push(i);
    }
    const curves = [...members.values()].map((points, k) => ({
      points,
      label: joined(
        ...others.map((name, j) =>
          joined(j > 0 ? ', ' : '', symbol(name), ` = ${this.text(name, inputs[name][points[0]])}`),
        ),
      ),
      ...rankedPen(k, members.size),
    }));
    const body = this.measures.map((measure) => {
      const marks = curves.map(({ points, colour }) =>
        line(
          measure,
          points.map((i) => inputs[along][i]),
          points.map((i) => outputs[measure][i]),
          { colour },
        ),
      );
      return this.against(along, measure, marks);
    });
    return this.figure('sweep', body, { keys: others.length > 0 ? curves : [] });
  }

  scatter(): Figure {
    const { inputs, outputs } = this.result;
    const pairs = this.measures.flatMap((measure) =>
      [...this.varied.keys()].map((name) => [name, measure]),
    );
    const body = pairs
      .slice(0, PLOT_LIMITS.panels)
      .map(([name, measure]) =>
        this.against(name, measure, [
          dots(measure, inputs[name], outputs[measure], { colour: BLUE }),
        ]),
      );
    const cut = `Only the first ${body.length} of ${pairs.length} panels are drawn.`;
    return this.figure('sweep', body, { notes: pairs.length > body.length ? [cut] : [] });
  }

  heatmap(): Figure {
    const { inputs, outputs } = this.result;
    const names = [...this.varied.keys()];
    const [x, y] = [
      this.axis(names[0], this.settings.logX),
      this.axis(names[1], this.settings.logY),
    ];
    const notes = new Set<string>();
    const [xs, ys] = [x, y].map(({ log }, k) => {
      const all = this.values(names[k]);
      const showable = all.filter((value) => isShowable(value, log));
      if (showable.length === 0)
        this.settings.kind.fail(`${names[k]} is never above zero. Leave out the log axis.`);
      if (showable.length < all.length)
        notes.add(`A log axis cannot show ${names[k]} at or below zero.`);
      const stride = Math.ceil(showable.length / SIDE.most);
      if (stride > 1) notes.add(`One in ${stride} values of ${names[k]} is drawn.`);
      return showable.filter((_, i) => i % stride === 0);
    });
    const [across, up] = names.map((name) => inputs[name]);
    const points = new Map(Array.from(across, (value, i) => [`${value} ${up[i]}`, i]));

    const body = this.measures.map((measure): Panel => {
      const value = (i: number, j: number): number =>
        outputs[measure][points.get(`${xs[i]} ${ys[j]}`) as number] ?? NaN;
      const cells: Cells = { x: edgesAround(xs, x.log), y: edgesAround(ys, y.log), value };
      const colours = {
        include: colourRange(outputs[measure]),
        ramp: viridis,
        calendar: this.calendar(measure),
      };
      const marks = [heat(cells, colours)];
      if (crossesOne(measure, outputs[measure])) marks.push(contour(xs, ys, value, 1));
      if (!outputs[measure].every(Number.isFinite)) notes.add('White cells have no finite value.');
      return { title: this.label(measure), x, y, colours, marks };
    });
    const keys = this.measures.some((measure) => crossesOne(measure, outputs[measure]))
      ? [{ label: joined(R0, ' = 1'), colour: INK, width: 1.5 }]
      : [];
    return this.figure('sweep', body, { keys, notes: [...notes] });
  }

  prcc(): Figure {
    const { prcc = {}, inputs, failures } = this.result;
    const rankings = this.measures.map((measure) =>
      ranking(prcc[measure], 'Partial rank correlation', 1),
    );
    const body = rankings.map(({ panel }, k) => ({
      ...panel,
      title: this.label(this.measures[k]),
    }));
    const notes = [...new Set(rankings.flatMap((each) => each.notes))];
    if (failures.length > 0)
      notes.push(`${failures.length} of the samples failed, and are left out.`);
    const description = rankings
      .map((each, k) => `Partial rank correlations with ${this.measures[k]}: ${each.description}`)
      .join(' ');
    return this.figure(`${decimal(Object.values(inputs)[0].length)} samples`, body, {
      notes,
      description,
    });
  }

  private label(measure: string): Text {
    if (measure === 'r0') return R0;
    const isTime = measure.startsWith('peakTime') && !this.calendar(measure, this.settings.logY);
    return isTime ? withUnit(measure, this.result) : measure;
  }

  private text(name: string, value: number): string {
    const calendar = this.calendar(name);
    return (calendar && formatTime(calendar, value)) ?? brief(value);
  }

  private calendar(name: string, log?: boolean): Calendar | undefined {
    return !log && this.result.dated?.includes(name) ? calendarOfResult(this.result) : undefined;
  }

  private axis(name: string, log: boolean | undefined): Axis {
    return {
      label: symbol(name),
      log: log ?? isGeometric(this.values(name)),
      tight: true,
      calendar: this.calendar(name),
    };
  }

  private against(name: string, measure: string, marks: Mark[]): Panel {
    if (crossesOne(measure, this.result.outputs[measure]))
      marks.unshift(rule('y', 1, { colour: MUTED, dash: '5 4' }));
    return {
      x: this.axis(name, this.settings.logX),
      y: { label: this.label(measure), log: this.settings.logY, calendar: this.calendar(measure) },
      marks,
    };
  }

  private figure(what: string, body: Panel[], more: Partial<Figure>): Figure {
    const description = `${list(this.measures)} against ${list([...this.varied.keys()])}.`;
    return {
      title: titled(this.result, what),
      description,
      body,
      ...more,
      notes: [...this.notes, ...(more.notes ?? [])],
    };
  }
}

export function sweepFigures(result: Sweep, settings: Settings): Figures {
  const figures = new SweepFigures(result, settings);
  const [lines, scatter, heatmap, prcc] = (['lines', 'scatter', 'heatmap', 'prcc'] as const).map(
    (kind) => () => figures[kind](),
  );
  if (!result.grid)
    return result.prcc && !settings.logX && !settings.logY
      ? { prcc, scatter }
      : { scatter, ...(result.prcc && { prcc }) };
  const { size } = figures.family;
  if (figures.varied.size === 2)
    return size >= SIDE.fewest ? { heatmap, lines, scatter } : { lines, heatmap, scatter };
  return size <= 2 * DISTINCT_COLOURS ? { lines, scatter } : { scatter, lines };
}
