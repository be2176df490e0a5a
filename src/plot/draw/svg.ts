import { escapeMarkup } from '../../io/markup.js';

export type Attributes = Readonly<Record<string, string | number | undefined>>;

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** A coordinate, to a hundredth of a pixel. */
export const round = (value: number): number => Math.round(value * 100) / 100;

/** An element. Attributes are escaped here; `content` is markup. */
export function element(name: string, attributes: Attributes, content = ''): string {
  let tag = name;
  for (const [key, value] of Object.entries(attributes)) {
    if (value === undefined) continue;
    tag += ` ${key}="${typeof value === 'number' ? round(value) : escapeMarkup(value)}"`;
  }
  return content === '' ? `<${tag}/>` : `<${tag}>${content}</${name}>`;
}

export const group = (attributes: Attributes, parts: readonly string[]): string =>
  element('g', attributes, parts.join(''));

export const rectangle = ({ left, top, width, height }: Box, attributes: Attributes): string =>
  element('rect', { x: left, y: top, width, height, ...attributes });

/** Path data for a straight line. */
export const segment = (x1: number, y1: number, x2: number, y2: number): string =>
  `M${round(x1)} ${round(y1)}L${round(x2)} ${round(y2)}`;

/** Path data for a triangle with its tip at (x, y), pointing along (dx, dy). */
export function arrowhead(x: number, y: number, dx: number, dy: number, size = 8): string {
  const scale = size / Math.hypot(dx, dy);
  const [u, v] = [dx * scale, dy * scale];
  const corner = (side: number): string => `${round(x - u + side * v)} ${round(y - v - side * u)}`;
  return `M${round(x)} ${round(y)}L${corner(0.4)}L${corner(-0.4)}Z`;
}
