// A heat map of groups over time.
import { list } from '../../model/wording.js';
import { edgesAround, heat } from '../draw/areas.js';
import { viridis } from '../draw/colours.js';
import type { Figure } from '../draw/figure.js';
import { decimal } from '../draw/numbers.js';
import type { ColourAxis, Panel } from '../draw/panel.js';
import { extent, isShowable, type Values } from '../draw/scale.js';
import { PLOT_LIMITS } from '../limits.js';
import type { Settings } from '../options.js';
import { withEvents } from './events.js';
import { partsOf, selectSplit, strataOf, totalOf, type Subject } from './groups.js';

const MOST = { maps: 12, rows: 100, columns: 600 };
const FEWEST_COLUMNS = 20;
/** A log scale of colours ends at this share of the greatest value. */
const FLOOR = 1e-6;

/** At most `most` runs of neighbours, all of one length but the last. */
function bins<T>(items: readonly T[], most: number): T[][] {
  const size = Math.ceil(items.length / most);
  return Array.from({ length: Math.ceil(items.length / size) }, (_, i) =>
    items.slice(i * size, (i + 1) * size),
  );
}

function meanOf(series: readonly Values[], moments: readonly number[]): number {
  let sum = 0;
  for (const values of series) for (const k of moments) sum += values[k];
  return sum / (series.length * moments.length);
}

function colourScale(values: readonly Values[], log: boolean | undefined): ColourAxis {
  const [min, max] = extent(values, log);
  const high = max > 0 ? max : Number(min >= 0);
  const low = log ? Math.max(Math.min(min, high / 10), FLOOR * high) : Math.min(min, 0);
  return { log, include: [low, high], ramp: viridis };
}

export function heatMap({ sources, x, title, events }: Subject, settings: Settings): Figure {
  const selection = selectSplit(sources, settings, Math.ceil(MOST.maps / sources.length));
  const { names } = selection;
  const notes = new Set(selection.notes);
  const log = settings.logY;

  const maps = (name: string): Panel[] => {
    const by = selection.by.length > 0 ? selection.by : strataOf(sources[0], name);
    const parts = partsOf(sources[0], name, by);
    const rows = bins(parts, MOST.rows);
    const { length } = rows[0];
    if (length > 1)
      notes.add(`A row is the mean of ${length} neighbours among ${decimal(parts.length)} groups.`);
    const room = PLOT_LIMITS.heatCells / (names.length * sources.length * rows.length);
    const grids = sources.map((source) => {
      const moments = Array.from(source.t, (_, k) => k).filter((k) =>
        isShowable(source.t[k], x.log),
      );
      if (moments.length === 0) settings.kind.fail('No time is above zero. Leave out "logX".');
      const columns = bins(moments, Math.max(Math.min(room, MOST.columns), FEWEST_COLUMNS));
      if (columns[0].length > 1) notes.add(`A column is the mean of ${columns[0].length} times.`);
      const times = moments.map((k) => source.t[k]);
      const edges = edgesAround(times, x.log);
      if (times.length > 1) [edges[0], edges[times.length]] = [times[0], times[times.length - 1]];
      const values = rows.map((row) => {
        const series = row.map((part) => totalOf(source, part));
        return columns.map((column) => meanOf(series, column));
      });
      const starts = columns.map((_, i) => edges[i * columns[0].length]);
      return { edges: [...starts, edges[times.length]], values };
    });
    // Compared runs share a compartment's scale.
    const all = grids.flatMap(({ values }) => values);
    const colours = colourScale(all, log);
    if (all.some((row) => row.some((it) => !(Number.isFinite(it) && it >= colours.include[0]))))
      notes.add(`White cells ${log ? 'lie below the colour scale, or ' : ''}have no finite value.`);
    const y = [...rows.map((_, i) => i * length - 0.5), parts.length - 0.5];
    const categories = parts.map(({ labels }) => labels.join(', '));
    return grids.map(({ edges, values }, i) => ({
      title: sources[i].titleOf(name),
      x,
      y: { label: by.join(', '), categories, thinned: true },
      colours,
      marks: [heat({ x: edges, y, value: (column, row) => values[row][column] }, colours)],
    }));
  };
  const body = names.flatMap(maps);
  const columns = sources.length > 1 ? sources.length : undefined;
  const description = `${list(names)} over time, as a colour for each group.`;
  return withEvents({ title, description, notes: [...notes], body, columns }, events, settings);
}
