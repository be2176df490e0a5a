// What a panel can hold. A mark names its data, so that the axes can be fitted before it is drawn.
import { escapeMarkup } from '../../io/markup.js';
import { PAPER, type Pen } from './colours.js';
import type { Scale, Values } from './scale.js';
import { element, round, segment, type Attributes, type Box } from './svg.js';
import { coordinates, linePath, pixelAt, decimate, type Points } from './decimate.js';

/** A panel's plotting area, and the pixel of each value in it. */
export interface Frame extends Box {
  x(value: number): number;
  y(value: number): number;
  readonly scales: { readonly x: Scale; readonly y: Scale };
}

export interface Mark {
  /** What the data is called. Values of a named mark that cannot be drawn earn a note. */
  readonly name?: string;
  readonly x: readonly Values[];
  readonly y: readonly Values[];
  draw(frame: Frame): string;
}

export type Shape = 'dot' | 'ring' | 'cross' | 'square' | 'diamond';

/** So few points get dots, lest the straight lines between them pass for the solution. */
const SPARSE = 12;

export function project(frame: Frame, x: Values, y: Values): Points {
  const points = { x: new Float64Array(x.length), y: new Float64Array(x.length) };
  for (let i = 0; i < x.length; i++) {
    points.x[i] = frame.x(x[i]);
    points.y[i] = frame.y(y[i]);
  }
  return points;
}

/** A path with a name, which a browser shows under the pointer. */
export function namedPath(name: string | undefined, d: string, attributes: Attributes): string {
  if (d === '') return '';
  const title = name === undefined ? '' : element('title', {}, escapeMarkup(name));
  return element('path', { ...attributes, d }, title);
}

export const stroke = ({ colour, dash, width = 1.8 }: Pen): Attributes => ({
  fill: 'none',
  stroke: colour,
  'stroke-width': width,
  'stroke-dasharray': dash,
  'stroke-linecap': dash ? 'butt' : 'round',
});

export function shapePath(shape: Shape, x: number, y: number, r: number): string {
  const [d, start] = [2 * r, `M${round(x - r)} ${round(y)}`];
  if (shape === 'cross')
    return segment(x - r, y - r, x + r, y + r) + segment(x - r, y + r, x + r, y - r);
  if (shape === 'square') return `${start}v${-r}h${d}v${d}h${-d}z`;
  if (shape === 'diamond') return `${start}l${r} ${-r} ${r} ${r} ${-r} ${r}z`;
  return `${start}a${r} ${r} 0 1 0 ${d} 0a${r} ${r} 0 1 0 ${-d} 0z`;
}

export const shapeStyle = (shape: Shape, colour: string): Attributes =>
  shape === 'dot' ? { fill: colour } : { fill: PAPER, stroke: colour, 'stroke-width': 1.5 };

export interface DotStyle {
  readonly colour: string;
  readonly shape?: Shape;
  readonly radius?: number;
}

export function dots(name: string | undefined, x: Values, y: Values, style: DotStyle): Mark {
  const { colour, shape = 'dot', radius = x.length > 400 ? 1.25 : x.length > 80 ? 2 : 3 } = style;
  const draw = (frame: Frame): string => {
    const points = project(frame, x, y);
    const shapes = new Map<number, string>();
    for (let i = 0; i < x.length; i++) {
      const pixel = pixelAt(points, i);
      if (Number.isNaN(pixel) || shapes.has(pixel)) continue;
      shapes.set(pixel, shapePath(shape, points.x[i], points.y[i], radius));
    }
    return namedPath(name, [...shapes.values()].join(''), shapeStyle(shape, colour));
  };
  return { name, x: [x], y: [y], draw };
}

export function curve(name: string | undefined, x: Values, y: Values, pen: Pen): Mark {
  const draw = (frame: Frame): string =>
    namedPath(name, linePath(project(frame, x, y)), stroke(pen));
  return { name, x: [x], y: [y], draw };
}

/** A curve through samples. */
export function line(name: string | undefined, x: Values, y: Values, pen: Pen): Mark {
  const path = curve(name, x, y, pen);
  if (x.length > SPARSE) return path;
  const samples = dots(undefined, x, y, { colour: pen.colour, radius: 2.5 });
  return { ...path, draw: (frame) => path.draw(frame) + samples.draw(frame) };
}

/** The area between two curves. On a log axis, a lower edge at zero runs along the bottom. */
export function band(
  x: Values,
  lower: Values,
  upper: Values,
  colour: string,
  opacity: number,
): Mark {
  const draw = (frame: Frame): string => {
    const [top, bottom] = [project(frame, x, upper), project(frame, x, lower)];
    top.y.forEach((y, i) => {
      if (Number.isNaN(y)) bottom.y[i] = NaN;
      else if (Number.isNaN(bottom.y[i])) bottom.y[i] = frame.top + frame.height;
    });
    const back = decimate(bottom);
    const outlines = decimate(top).map(
      (run, k) => `M${coordinates(top, run)} ${coordinates(bottom, back[k].reverse())}Z`,
    );
    return namedPath(undefined, outlines.join(''), { fill: colour, 'fill-opacity': opacity });
  };
  return { x: [x], y: [lower, upper], draw };
}

/** A line across the whole panel, at one value of an axis. */
export function rule(axis: 'x' | 'y', value: number, pen: Pen): Mark {
  const draw = (frame: Frame): string => {
    const { left, top, width, height } = frame;
    const at = frame[axis](value);
    if (Number.isNaN(at)) return '';
    const d =
      axis === 'x' ? segment(at, top, at, top + height) : segment(left, at, left + width, at);
    return namedPath(undefined, d, stroke({ width: 1, ...pen }));
  };
  return { x: [], y: [], [axis]: [[value]], draw };
}
