// Vertical marks at the firings of events, with their names in a row above the panel.
import type { Firings } from '../../io/firings.js';
import { MUTED, RULE } from './colours.js';
import { namedPath, stroke, type Frame } from './marks.js';
import { group, segment } from './svg.js';
import { shorten, SIZE, textWidth, write } from './text.js';

export interface EventMarks extends Firings {
  /** What to write at a mark. `name` may say more. */
  readonly label: string;
  /** That of the run, where runs differ. */
  readonly colour?: string;
}

/** The height of the row of names. */
export const EVENT_ROW = 14;
/** Lines that are closer than this on average would shade the panel, so they shrink to ticks. */
const LINE_SPACING = 16;
const TICK = 5;
const LONGEST_LABEL = 160;
const GAP = 3;

interface Placed extends EventMarks {
  readonly xs: readonly number[];
}

/** One place for each pixel that has a firing. A firing outside the time axis has none. */
function placesOf(times: readonly number[], frame: Frame): number[] {
  const pixels = new Map<number, number>();
  for (const time of times) {
    const x = frame.x(time);
    const isInside = x > frame.left - 0.01 && x < frame.left + frame.width + 0.01;
    if (isInside && !pixels.has(Math.round(x))) pixels.set(Math.round(x), x);
  }
  return [...pixels.values()];
}

/** Names stand right of their marks, or else left. Every event has a turn before any has a second. */
function drawLabels(events: readonly Placed[], { left, top, width }: Frame): string[] {
  const taken: [start: number, end: number][] = [];
  const isFree = ([start, end]: readonly number[]): boolean =>
    start >= left &&
    end <= left + width + GAP &&
    taken.every(([from, to]) => end + GAP < from || start - GAP > to);
  const candidates = events.flatMap((event) => event.xs.map((x, rank) => ({ event, x, rank })));
  return candidates
    .sort((a, b) => a.rank - b.rank)
    .flatMap(({ event: { label, colour }, x }) => {
      const text = shorten(label, SIZE.tick, Math.min(LONGEST_LABEL, width / 2));
      const length = textWidth(text, SIZE.tick) + GAP;
      const start = [x, x - length].find((it) => isFree([it, it + length]));
      if (start === undefined) return [];
      taken.push([start, start + length]);
      const pole = namedPath(undefined, segment(x, top - EVENT_ROW + 2, x, top), {
        stroke: colour ?? RULE,
      });
      const at = start === x ? x + GAP : start;
      return pole + write(text, at, top - EVENT_ROW / 2, SIZE.tick, { fill: colour ?? MUTED });
    });
}

/** The rarest events come first, so that they keep their lines and names beside a frequent one. */
export function drawEvents(events: readonly EventMarks[], frame: Frame): string {
  const { top, width, height } = frame;
  const placed = events
    .map((event) => ({ ...event, xs: placesOf(event.times, frame) }))
    .sort((a, b) => a.xs.length - b.xs.length);
  let lines = 0;
  const named: Placed[] = [];
  const paths = placed.map((event) => {
    const { name, xs, colour = RULE } = event;
    const isLine = (lines += xs.length) <= width / LINE_SPACING;
    named.push(isLine ? event : { ...event, xs: xs.slice(0, 1) });
    const d = xs.map((x) => segment(x, top, x, top + (isLine ? height : TICK))).join('');
    const style = stroke({ colour, width: 1, dash: isLine ? '2 3' : undefined });
    return namedPath(name, d, style);
  });
  return group({ 'data-part': 'events' }, [...paths, ...drawLabels(named, frame)]);
}
