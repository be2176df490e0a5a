import { EpifracError } from '../../errors.js';
import { EVENT_ROW } from './events.js';
import type { Block } from './legend.js';
import { drawPanel, MARGIN, sizePanel, type Panel } from './panel.js';
import { plain, SIZE, widest } from './text.js';

/** Where a figure's body goes. Without a height, the body takes what it needs. */
export interface Space {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height?: number;
}

const GAP = { across: 14, down: 8 };
const LOWEST_PLOT = 30;
const CATEGORY_HEIGHT = 22;

function narrowest(panel: Panel, count: number, width: number): number {
  if (panel.colours) return 290;
  if (panel.y.categories) return Math.min(185 + widest(panel.y.categories, SIZE.tick), 330);
  if (panel.y.label) return 215;
  return count > 12 || (count > 3 && width < 460) ? 140 : 200;
}

/** As many columns as fit, less those that would only leave holes in the last row. */
function countColumns(panels: readonly Panel[], width: number, run?: number): number {
  const needed = Math.max(...panels.map((panel) => narrowest(panel, panels.length, width)));
  const most = Math.max(1, Math.floor((width + GAP.across) / (needed + GAP.across)));
  for (let count = most; run && count > 1; count--) if (run % count === 0) return count;
  return Math.ceil(panels.length / Math.ceil(panels.length / most));
}

function naturalHeight(panels: readonly Panel[], width: number, columns: number): number {
  const categories = Math.max(...panels.map((panel) => panel.y.categories?.length ?? 0));
  if (panels.every((panel) => panel.y.categories && panel.colours))
    return Math.min(Math.max(CATEGORY_HEIGHT * categories, 110), panels.length === 1 ? 360 : 240);
  if (panels.every((panel) => panel.y.categories)) return CATEGORY_HEIGHT * Math.max(categories, 2);
  const height =
    panels.length === 1
      ? Math.max(0.46 * width, 190)
      : Math.max((columns > 1 ? 0.66 : 0.45) * width, 80);
  return Math.round(Math.max(Math.min(height, panels.length === 1 ? 520 : 240), 14 * categories));
}

/** A label that the panel below repeats is written only there. */
function withoutRepeats(panels: readonly Panel[], columns: number): Panel[] {
  return panels.map((panel, i) => {
    const below = panels.at(i + columns);
    const repeated = below && plain(below.x.label ?? '') === plain(panel.x.label ?? '');
    return repeated ? { ...panel, x: { ...panel.x, label: undefined } } : panel;
  });
}

/** Refuses a height that leaves `spare` pixels, if that is less than none. */
export function checkRoom(spare: number): void {
  if (spare >= 0) return;
  const remedy = `Add ${Math.ceil(-spare)} to it, leave it out, or name fewer things in "show".`;
  throw new EpifracError('invalid-option', `"height" is too small for this figure. ${remedy}`, {
    path: ['height'],
  });
}

/** Lays panels out in rows, with plotting areas of one height that line up in columns. */
export function drawGrid(all: readonly Panel[], space: Space, run?: number): Block {
  const columns = countColumns(all, space.width, run);
  const panels = withoutRepeats(all, columns);
  const rows = Array.from({ length: Math.ceil(panels.length / columns) }, (_, row) => {
    const members = panels.slice(row * columns, (row + 1) * columns);
    const above =
      (row > 0 ? GAP.down : 0) +
      (members.some(({ title }) => title) ? MARGIN.title : 8) +
      (members.some(({ events }) => events) ? EVENT_ROW : 0);
    return { above, below: MARGIN.ticks + (members.some(({ x }) => x.label) ? MARGIN.label : 0) };
  });
  const margins = rows.reduce((sum, { above, below }) => sum + above + below, 0);
  const cell = (space.width - GAP.across * (columns - 1)) / columns;
  const height =
    space.height === undefined
      ? naturalHeight(panels, cell, columns)
      : (space.height - margins) / rows.length;
  checkRoom((height - LOWEST_PLOT) * rows.length);

  const sized = panels.map((panel) => sizePanel(panel, cell, height));
  const margin = (side: 'left' | 'right', column: number): number =>
    Math.max(...sized.filter((_, i) => i % columns === column).map((panel) => panel.margins[side]));
  let [markup, top] = ['', space.top];
  for (const [row, { above, below }] of rows.entries()) {
    top += above;
    for (const [column, panel] of sized.slice(row * columns, (row + 1) * columns).entries()) {
      const start = space.left + column * (cell + GAP.across);
      const left = margin('left', column);
      const width = Math.max(cell - left - margin('right', column), LOWEST_PLOT);
      markup += `${drawPanel(panel, { left: start + left, top, width, height }, start, start + cell)}\n`;
    }
    top += height + below;
  }
  return { markup, height: top - space.top };
}
