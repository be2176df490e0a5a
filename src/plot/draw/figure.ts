import { escapeMarkup } from '../../io/markup.js';
import { INK, MUTED, PAPER } from './colours.js';
import { drawGrid, type Space } from './grid.js';
import { legend, type Block, type Key } from './legend.js';
import { omissions } from './omissions.js';
import type { Panel } from './panel.js';
import { element, group, rectangle } from './svg.js';
import { BOLD, FONT, SIZE, wrap, write, type Text } from './text.js';

/** What to draw, apart from its size. */
export interface Figure {
  readonly title: string;
  /** What it shows, for those who cannot see it. */
  readonly description: string;
  readonly keys?: readonly Key[];
  /** Sentences to print underneath. */
  readonly notes?: readonly string[];
  /** Panels, or a drawing that lays itself out. */
  readonly body: readonly Panel[] | ((space: Space) => Block);
  /** For panels that form a table: the length of its rows. The figure keeps to them where it can. */
  readonly columns?: number;
}

export interface Page {
  readonly width: number;
  readonly height?: number;
  /** Replaces the figure's own. If it is empty, no title is printed. */
  readonly title?: string;
}

const PADDING = 12;
/** A fallback such as DejaVu Sans is this much wider than Helvetica. It must not cut a number short. */
const FALLBACK_WIDTH = 1.15;
const LEADING = { title: 20, note: 15 };

/** A whole SVG document. It has no ids, so any number of figures can share a page. */
export function drawFigure(figure: Figure, page: Page): string {
  const { body, keys = [] } = figure;
  const width = page.width - 2 * PADDING;
  const lines = (texts: readonly Text[], top: number, size: number, leading: number): string[] =>
    texts.map((text, i) => write(text, PADDING, top + (i + 0.5) * leading, size));

  const title = wrap(page.title ?? figure.title, SIZE.title * BOLD, width, 2);
  const titleHeight = title.length * LEADING.title + (title.length > 0 ? 4 : 0);
  const key = legend(keys, PADDING, PADDING + titleHeight, width);
  const sentences = [
    ...(figure.notes ?? []),
    ...(typeof body === 'function' ? [] : omissions(body)),
  ];
  const notes = wrap(sentences.join(' '), SIZE.tick * FALLBACK_WIDTH, width);
  const foot = PADDING + notes.length * LEADING.note + (notes.length > 0 ? 6 : 0);

  const top = PADDING + titleHeight + key.height;
  const space = { left: PADDING, top, width, height: page.height && page.height - top - foot };
  const drawn = typeof body === 'function' ? body(space) : drawGrid(body, space, figure.columns);
  const height = page.height ?? Math.ceil(top + drawn.height + foot);
  const content = [
    element('title', {}, escapeMarkup(page.title || figure.title)),
    element('desc', {}, escapeMarkup([figure.description, ...sentences].join(' '))),
    rectangle({ left: 0, top: 0, width: page.width, height }, { fill: PAPER }),
    group({ 'font-weight': 'bold' }, lines(title, PADDING, SIZE.title, LEADING.title)),
    key.markup,
    drawn.markup,
    group(
      { 'data-part': 'notes', fill: MUTED },
      lines(notes, height - foot + 6, SIZE.tick, LEADING.note),
    ),
  ];
  const root = {
    xmlns: 'http://www.w3.org/2000/svg',
    width: page.width,
    height,
    viewBox: `0 0 ${page.width} ${height}`,
    role: 'img',
    'font-family': FONT,
    fill: INK,
    'stroke-linejoin': 'round',
  };
  return `${element('svg', root, `\n${content.join('\n')}\n`)}\n`;
}
