// The figures of the option `by`: a panel or a line for each group.
import { list } from '../../model/wording.js';
import { DISTINCT_COLOURS, pen, rankedPen, type Pen } from '../draw/colours.js';
import type { EventMarks } from '../draw/events.js';
import type { Figure } from '../draw/figure.js';
import { line, type Mark } from '../draw/marks.js';
import { decimal } from '../draw/numbers.js';
import { PLOT_LIMITS } from '../limits.js';
import type { Settings } from '../options.js';
import type { Figures } from './common.js';
import { withEvents } from './events.js';
import { labelsIn, partsOf, selectSplit, totalOf, type Part, type Subject } from './groups.js';
import { heatMap } from './heat-map.js';

/** The places of at most `most` of `count` groups, at even steps, and a note if that leaves some out. */
function thinned(count: number, most: number): { places: number[]; notes: string[] } {
  const stride = Math.ceil(count / Math.max(most, 1));
  const places = Array.from({ length: Math.ceil(count / stride) }, (_, i) => i * stride);
  const note = `Only one in ${decimal(stride)} of the ${decimal(count)} groups is drawn; the kind "heatmap" has all.`;
  return { places, notes: stride > 1 ? [note] : [] };
}

export function groupFigures(subject: Subject, settings: Settings): Figures {
  const { sources, spread } = subject;
  const [first] = sources;
  const { names, notes, by } = selectSplit(sources, settings);
  const parts = names.map((name) => partsOf(first, name, by));
  const [x, y] = [subject.x, { log: settings.logY }];
  const common = {
    title: subject.title,
    description: `${list(names)} over time, in each group of ${list(by)}.`,
  };
  const curve = (part: Part, style: Pen, source = first): Mark =>
    line(
      part.name + (source.label ? `, ${source.label}` : ''),
      source.t,
      totalOf(source, part),
      style,
    );
  const isAlone = sources.length === 1 && !spread;
  // Even an empty list takes a row above the panel.
  const events = subject.events.length > 0 ? subject.events : undefined;
  // A name does not tell a label's stratum, so an event stays if any reading makes it this group's.
  const eventsIn = ({ labels }: Part): EventMarks[] | undefined =>
    events?.filter((event) =>
      labelsIn(event.label).every((label) => {
        const owners = Object.entries(first.strata ?? {}).filter(([, all]) => all.includes(label));
        const fits = owners.some(([it]) => !by.includes(it) || labels[by.indexOf(it)] === label);
        return fits || owners.length === 0;
      }),
    );

  // One run has its compartments together. Compared runs and bands need a panel for each.
  const panels = (): Figure => {
    const most = Math.floor(PLOT_LIMITS.panels / (isAlone ? 1 : names.length));
    const some = thinned(parts[0].length, most);
    const drawn = parts.flatMap((each) => some.places.map((g) => each[g]));
    const body = isAlone
      ? some.places.map((g) => {
          const marks = parts.map((each, i) => curve(each[g], pen(i)));
          return { title: parts[0][g].group, x, y, marks, events: eventsIn(parts[0][g]) };
        })
      : drawn.map((part) => {
          const marks = spread?.marks(part) ?? sources.map((it) => curve(part, it.pen, it));
          return { title: part.name, x, y, marks, events: eventsIn(part) };
        });
    const columns = isAlone || names.length === 1 ? undefined : some.places.length;
    const legend = spread?.legend(drawn);
    const keys = isAlone
      ? names.map((label, i) => ({ label, ...pen(i) }))
      : (legend?.keys ?? sources.map((it) => ({ label: it.label ?? '', ...it.pen })));
    const all = [...notes, ...some.notes, ...(legend?.notes ?? [])];
    return withEvents({ ...common, keys, notes: all, body, columns }, subject.events, settings);
  };

  const lines = (): Figure => {
    const some = thinned(parts[0].length, PLOT_LIMITS.groupLines);
    const { length } = some.places;
    const pens = some.places.map((_, k) =>
      length > DISTINCT_COLOURS ? rankedPen(k, length) : pen(k),
    );
    const body = names.flatMap((name, i) =>
      sources.map((source) => ({
        title: source.titleOf(name),
        x,
        y,
        marks: some.places.map((g, k) => curve(parts[i][g], pens[k], source)),
      })),
    );
    const columns = sources.length > 1 ? sources.length : undefined;
    const keys = some.places.map((g, k) => ({ label: parts[0][g].group, ...pens[k] }));
    const figure = { ...common, keys, notes: [...notes, ...some.notes], body, columns };
    return withEvents(figure, subject.events, settings);
  };
  return { panels, lines, heatmap: () => heatMap(subject, settings) };
}
