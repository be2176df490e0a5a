import { PLOT_LIMITS } from '../limits.js';
import type { Pen } from './colours.js';
import { shapePath, shapeStyle, stroke, type Shape } from './marks.js';
import { element, group, rectangle, segment } from './svg.js';
import { shorten, SIZE, textWidth, write, type Text } from './text.js';

/** An entry of a legend: a line, unless it has a shape or the opacity of an area. */
export interface Key extends Pen {
  readonly label: Text;
  readonly shape?: Shape;
  readonly opacity?: number;
}

/** Markup, and the height that it takes. */
export interface Block {
  readonly markup: string;
  readonly height: number;
}

const ROW = 19;
const GAP = 16;
const LONGEST = 260;

function swatch(key: Key, x: number, y: number, width: number): string {
  const { colour, shape, opacity } = key;
  if (shape)
    return element('path', { ...shapeStyle(shape, colour), d: shapePath(shape, x + 5, y, 3.5) });
  if (opacity === undefined) {
    return element('path', {
      ...stroke({ width: 2.4, ...key }),
      d: segment(x + 1, y, x + width, y),
    });
  }
  return rectangle(
    { left: x, top: y - 5, width, height: 10 },
    { fill: colour, 'fill-opacity': opacity },
  );
}

/** The keys in rows, from (left, top). */
export function legend(keys: readonly Key[], left: number, top: number, width: number): Block {
  if (keys.length === 0) return { markup: '', height: 0 };
  const shown = keys.slice(0, PLOT_LIMITS.legend);
  const rest = keys.length - shown.length;
  if (rest > 0) shown.push({ label: `and ${rest} more`, colour: 'none' });
  const lineWidth = keys.some((key) => key.dash) ? 26 : 18;
  let [x, row] = [0, 0];
  const entries = shown.map((key) => {
    const sample = key.shape ? 9 : lineWidth;
    const label = shorten(key.label, SIZE.label, Math.min(width - sample - 6, LONGEST));
    const length = sample + 6 + textWidth(label, SIZE.label);
    if (x > 0 && x + length > width) [x, row] = [0, row + 1];
    const [start, y] = [left + x, top + (row + 0.5) * ROW];
    x += length + GAP;
    return swatch(key, start, y, sample) + write(label, start + sample + 6, y, SIZE.label);
  });
  return { markup: group({ 'data-part': 'legend' }, entries), height: (row + 1) * ROW + 4 };
}
