// Marks that fill areas: bars and the cells of a heat map.
import { INK, PAPER } from './colours.js';
import { namedPath, stroke, type Frame, type Mark } from './marks.js';
import type { ColourAxis } from './panel.js';
import { isShowable, type Values } from './scale.js';
import { group, round, segment } from './svg.js';
import { RIGHT, SIZE, textWidth, write, type Text } from './text.js';

const SHADES = 48;

const block = (x1: number, y1: number, x2: number, y2: number): string =>
  `M${round(x1)} ${round(y1)}H${round(x2)}V${round(y2)}H${round(x1)}Z`;

/** A histogram: the i-th column stands between `edges[i]` and the next edge. */
export function columns(name: string, edges: Values, heights: Values, colour: string): Mark {
  const draw = (frame: Frame): string => {
    const floor = frame.top + frame.height;
    const blocks = Array.from(heights, (height, i) => {
      const [left, right] = [frame.x(edges[i]), frame.x(edges[i + 1])];
      const gap = right - left > 4 ? 0.4 : -0.1;
      return height > 0 ? block(left + gap, floor, right - gap, frame.y(height)) : '';
    });
    return namedPath(name, blocks.join(''), { fill: colour });
  };
  return { x: [edges], y: [heights], draw };
}

/** A horizontal bar in a row of a categorical axis. */
export function bar(name: string, row: number, from: number, to: number, colour: string): Mark {
  const draw = (frame: Frame): string => {
    const [y, half] = [frame.y(row), Math.min(0.33 * Math.abs(frame.y(1) - frame.y(0)), 9)];
    return namedPath(name, block(frame.x(from), y - half, frame.x(to), y + half), { fill: colour });
  };
  return { x: [[from, to]], y: [], draw };
}

/** Text beside a point: on its right if `side` is 1, and on its left if −1, while there is room. */
export function caption(text: Text, x: number, y: number, side: number): Mark {
  const draw = (frame: Frame): string => {
    const [at, width] = [frame.x(x), textWidth(text, SIZE.tick) + 5];
    if (Number.isNaN(at)) return '';
    const right = side > 0 ? at + width < frame.left + frame.width + 10 : at - width < frame.left;
    return write(text, at + (right ? 5 : -5), frame.y(y), SIZE.tick, right ? {} : RIGHT);
  };
  return { x: [], y: [], draw };
}

/** The borders of the cells around rising centres: halfway between them, and as far past the ends. */
export function edgesAround(centres: Values, log?: boolean): number[] {
  const last = centres.length - 1;
  if (last === 0)
    return log ? [centres[0] / 2, centres[0] * 2] : [centres[0] - 0.5, centres[0] + 0.5];
  const blend = (a: number, b: number, share: number): number =>
    log ? a * (b / a) ** share : a + (b - a) * share;
  const inner = Array.from({ length: last }, (_, i) => blend(centres[i], centres[i + 1], 0.5));
  return [
    blend(centres[0], centres[1], -0.5),
    ...inner,
    blend(centres[last - 1], centres[last], 1.5),
  ];
}

export interface Cells {
  /** The cells' borders. */
  readonly x: Values;
  readonly y: Values;
  value(column: number, row: number): number;
}

/** A heat map. A cell below the range of `colours` stays blank. Neighbours of one shade merge. */
export function heat(cells: Cells, colours: ColourAxis): Mark {
  const measure = (value: number): number => (colours.log ? Math.log(value) : value);
  const [low, high] = colours.include.map(measure);
  const shadeOf = (value: number): number =>
    isShowable(value, colours.log) && measure(value) >= low
      ? Math.round(((SHADES - 1) * (measure(value) - low)) / (high - low))
      : -1;
  const draw = (frame: Frame): string => {
    const [xs, ys] = [Array.from(cells.x, frame.x), Array.from(cells.y, frame.y)];
    const paths = new Array<string>(SHADES).fill('');
    for (let row = 0; row + 1 < ys.length; row++) {
      const shades = xs.slice(1).map((_, column) => shadeOf(cells.value(column, row)));
      for (let from = 0, to = 1; from < shades.length; from = to++) {
        while (shades[to] === shades[from]) to++;
        if (shades[from] >= 0) paths[shades[from]] += block(xs[from], ys[row], xs[to], ys[row + 1]);
      }
    }
    // A hairline of the same colour closes the seams that smoothing leaves between cells.
    const shapes = paths.map((d, i) => {
      const colour = colours.ramp(i / (SHADES - 1));
      return namedPath(undefined, d, { fill: colour, stroke: colour });
    });
    return group({ 'data-part': 'cells', 'stroke-width': 0.7 }, shapes);
  };
  return { x: [cells.x], y: [cells.y], draw };
}

/** The line on which values at the nodes of a grid cross `level`, by marching squares. */
export function contour(x: Values, y: Values, value: Cells['value'], level: number): Mark {
  const draw = (frame: Frame): string => {
    const [xs, ys] = [Array.from(x, frame.x), Array.from(y, frame.y)];
    let d = '';
    for (let i = 0; i + 1 < xs.length; i++) {
      for (let j = 0; j + 1 < ys.length; j++) {
        const corners = [
          [i, j],
          [i + 1, j],
          [i + 1, j + 1],
          [i, j + 1],
        ].map(([u, v]) => [xs[u], ys[v], value(u, v) - level]);
        if (corners.some(([, , excess]) => !Number.isFinite(excess))) continue;
        const crossings = corners.flatMap(([x1, y1, a], k) => {
          const [x2, y2, b] = corners[(k + 1) % 4];
          const share = a / (a - b);
          return a < 0 === b < 0 ? [] : [[x1 + share * (x2 - x1), y1 + share * (y2 - y1)] as const];
        });
        for (let k = 0; k < crossings.length; k += 2)
          d += segment(...crossings[k], ...crossings[k + 1]);
      }
    }
    const pens = [
      { colour: PAPER, width: 4.5 },
      { colour: INK, width: 1.5 },
    ];
    return pens.map((pen) => namedPath(undefined, d, stroke(pen))).join('');
  };
  return { x: [], y: [], draw };
}
