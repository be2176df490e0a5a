import { GRID, MUTED, RULE, type Ramp } from './colours.js';
import { drawEvents, EVENT_ROW, type EventMarks } from './events.js';
import { namedPath, type Frame, type Mark } from './marks.js';
import { xScale, yScale, type Axis, type Scale, type Values } from './scale.js';
import { element, group, rectangle, round, segment, type Box } from './svg.js';
import {
  BOLD,
  CENTRED,
  RIGHT,
  shorten,
  SIZE,
  textWidth,
  widest,
  write,
  type Text,
} from './text.js';

/** The scale of a heat map, from the first value of `include` to the second. */
export interface ColourAxis extends Axis {
  readonly include: readonly number[];
  readonly ramp: Ramp;
}

/** One pair of axes, and what is drawn on them. */
export interface Panel {
  readonly title?: Text;
  readonly x: Axis;
  readonly y: Axis;
  readonly marks: readonly Mark[];
  /** For a panel over time. */
  readonly events?: readonly EventMarks[];
  /** For a heat map: its colour bar. */
  readonly colours?: ColourAxis;
}

/** The room that each part around the plotting area takes. */
export const MARGIN = { title: 21, ticks: 21, label: 19, tick: 4, bar: 10 } as const;

const dataOf = (panel: Panel, axis: 'x' | 'y'): Values[] =>
  panel.marks.flatMap((mark) => mark[axis]);

const marginOf = (axis: Axis, scale: Scale): number =>
  widest(
    scale.ticks.map(({ label }) => label),
    SIZE.tick,
  ) +
  2 * MARGIN.tick +
  (axis.label ? MARGIN.label : 0);

/** A panel at a known height, which settles its vertical axes and so its margins. */
export interface SizedPanel extends Panel {
  readonly vertical: Scale;
  readonly bar?: Scale;
  readonly margins: { readonly left: number; readonly right: number };
}

export function sizePanel(panel: Panel, width: number, height: number): SizedPanel {
  const vertical = yScale(panel.y, dataOf(panel, 'y'), height, 0.36 * width);
  const bar = panel.colours && yScale({ ...panel.colours, tight: true }, [], height, 0);
  const right = panel.colours && bar ? 2 * MARGIN.bar + marginOf(panel.colours, bar) : 10;
  return { ...panel, vertical, bar, margins: { left: marginOf(panel.y, vertical), right } };
}

function verticalLabel(label: Text | undefined, x: number, { top, height }: Box): string {
  if (!label) return '';
  // On its side, a lone I reads as a dash.
  if (textWidth(label, SIZE.label) < 17)
    return write(label, x, top + height / 2, SIZE.label, CENTRED);
  const transform = `translate(${round(x)} ${round(top + height / 2)}) rotate(-90)`;
  return write(shorten(label, SIZE.label, height + 30), 0, 0, SIZE.label, {
    ...CENTRED,
    transform,
  });
}

function colourBar(axis: ColourAxis, scale: Scale, frame: Frame): string {
  const { top, height } = frame;
  const left = frame.left + frame.width + MARGIN.bar;
  const steps = 48;
  const colours = Array.from({ length: steps }, (_, i) => {
    const box = {
      left,
      top: top + (height * i) / steps,
      width: MARGIN.bar,
      height: (height * (steps - i)) / steps,
    };
    return rectangle(box, { fill: axis.ramp(1 - i / (steps - 1)) });
  });
  const labels = scale.ticks.map(({ value, label }) =>
    write(
      label,
      left + MARGIN.bar + MARGIN.tick,
      top + height * (1 - scale.share(value)),
      SIZE.tick,
    ),
  );
  return (
    group({ 'shape-rendering': 'crispEdges' }, colours) +
    group({ 'data-part': 'colour-ticks', fill: MUTED }, labels) +
    verticalLabel(axis.label, left + MARGIN.bar + marginOf(axis, scale) - 7, frame)
  );
}

function axes(
  panel: Panel,
  frame: Frame,
  start: number,
  edge: number,
): { under: string; over: string } {
  const { left, top, width, height, scales } = frame;
  const bottom = top + height;
  const xs = scales.x.ticks.map(({ value }) => frame.x(value));
  const ys = scales.y.ticks.map(({ value }) => frame.y(value));
  const grid = panel.colours
    ? []
    : panel.y.categories
      ? xs.map((x) => segment(x, top, x, bottom))
      : ys.map((y) => segment(left, y, left + width, y));
  const lines = [
    segment(left, bottom, left + width, bottom),
    ...xs.map((x) => segment(x, bottom, x, bottom + MARGIN.tick)),
  ];
  if ((!panel.y.categories || panel.y.thinned) && ys.length > 0) {
    lines.push(
      segment(left, top, left, bottom),
      ...ys.map((y) => segment(left - MARGIN.tick, y, left, y)),
    );
  }
  const xLabels = scales.x.ticks.map(({ label }, i) => {
    const half = textWidth(label, SIZE.tick) / 2;
    const x = Math.max(Math.min(xs[i], edge - half), panel.x.calendar ? start + half : -Infinity);
    return write(label, x, bottom + 13, SIZE.tick);
  });
  const yLabels = scales.y.ticks.map(({ label }, i) =>
    write(label, left - MARGIN.tick - 3, ys[i], SIZE.tick),
  );
  return {
    under:
      namedPath(undefined, grid.join(''), { stroke: GRID, fill: 'none' }) +
      element('path', { d: lines.join(''), stroke: RULE, fill: 'none' }),
    over:
      group({ 'data-part': 'x-ticks', fill: MUTED, ...CENTRED }, xLabels) +
      group(
        { 'data-part': 'y-ticks', fill: panel.y.categories ? undefined : MUTED, ...RIGHT },
        yLabels,
      ),
  };
}

/** Draws a panel with its plotting area in `box`. Its labels reach from `start` to `end`. */
export function drawPanel(panel: SizedPanel, box: Box, start: number, end: number): string {
  const { left, top, width, height } = box;
  const scales = { x: xScale(panel.x, dataOf(panel, 'x'), width), y: panel.vertical };
  const frame: Frame = {
    ...box,
    scales,
    x: (value) => left + width * scales.x.share(value),
    y: (value) => top + height * (1 - scales.y.share(value)),
  };
  const { under, over } = axes(panel, frame, start, end + 9);
  const events = panel.events ? drawEvents(panel.events, frame) : '';
  const marks = panel.marks.map((mark) => mark.draw(frame));
  const parts = [under, ...(panel.colours ? [...marks, events] : [events, ...marks]), over];
  if (panel.title) {
    const title = shorten(panel.title, SIZE.label * BOLD, end - left);
    const y = top - 13 - (panel.events ? EVENT_ROW : 0);
    parts.push(write(title, left, y, SIZE.label, { 'font-weight': 'bold' }));
  }
  if (panel.x.label) {
    const label = shorten(
      panel.x.label,
      SIZE.label,
      width + 2 * Math.min(left - start, end - left - width),
    );
    parts.push(
      write(label, left + width / 2, top + height + MARGIN.ticks + 10, SIZE.label, CENTRED),
    );
  }
  parts.push(verticalLabel(panel.y.label, start + 6, box));
  if (panel.colours && panel.bar) parts.push(colourBar(panel.colours, panel.bar, frame));
  return group({ 'data-part': 'panel' }, parts);
}
