// Vertical marks at the firings of events, with their names in a row above the panel.
import type { Firings } from '../../io/firings.js';
import { MUTED, RULE } from './colours.js';
import { namedPath, stroke, type Frame } from './marks.js';
import { group, segment } from './svg.js';
import { RIGHT, shorten, SIZE, textWidth, write } from './text.js';

export interface EventMarks extends Firings {
  /** What to write at a mark. `name` may say more. */
  readonly label: string;
  /** That of the run, where runs differ. */
  readonly colour?: string;
}

/** The height of the names, and of the ticks under them. */
export const EVENT_ROW = 18;
/** Lines that are closer than this on average would shade the panel, so they shrink to ticks. */
const LINE_SPACING = 12;
const TICK = 4;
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

/**
 * Every event gets a name before any gets a second. It stands right of its mark, or else left, but
 * never left across another mark, whose name it would seem to be.
 */
function drawLabels(events: readonly Placed[], { left, top, width }: Frame): string[] {
  const taken: [start: number, end: number][] = [];
  const isFree = ([start, end]: readonly number[]): boolean =>
    start >= left &&
    end <= left + width + GAP &&
    taken.every(([from, to]) => end + GAP < from || start - GAP > to);
  const candidates = events.flatMap((event) => event.xs.map((x, rank) => ({ event, x, rank })));
  return candidates
    .sort((a, b) => a.rank - b.rank)
    .flatMap(({ event: { label, colour = RULE }, x }) => {
      const text = shorten(label, SIZE.tick, Math.min(LONGEST_LABEL, width / 2));
      const length = textWidth(text, SIZE.tick) + GAP;
      const crosses = candidates.some((it) => it.x < x - 1 && it.x > x - length - GAP);
      const start = (crosses ? [x] : [x, x - length]).find((it) => isFree([it, it + length]));
      if (start === undefined) return [];
      taken.push([start, start + length]);
      const d = segment(x, top - EVENT_ROW + 2, x, top);
      const [at, anchor] = start === x ? [x + GAP, {}] : [x - GAP, RIGHT];
      const y = top - (EVENT_ROW + TICK) / 2;
      return namedPath(undefined, d, { stroke: colour }) + write(text, at, y, SIZE.tick, anchor);
    });
}

/** The rarest events come first, so that they keep their lines and names beside a frequent one. */
export function drawEvents(events: readonly EventMarks[], frame: Frame): string {
  const { top, width, height } = frame;
  const placed = events.map((event) => ({ ...event, xs: placesOf(event.times, frame) }));
  // Compared runs count together, so that an event looks alike in all of them.
  const counts = new Map<string, number>();
  for (const { label, xs } of placed) counts.set(label, (counts.get(label) ?? 0) + xs.length);
  const [lined, named] = [new Set<string>(), [] as Placed[]];
  let lines = 0;
  for (const [label, count] of [...counts].sort((a, b) => a[1] - b[1])) {
    if ((lines += count) <= width / LINE_SPACING) lined.add(label);
  }
  placed.sort((a, b) => a.xs.length - b.xs.length);
  const paths = placed.map((event) => {
    const { name, label, xs, colour = RULE } = event;
    const isLine = lined.has(label);
    named.push(isLine ? event : { ...event, xs: xs.slice(0, 1) });
    const [from, to] = isLine ? [top, top + height] : [top - TICK, top - 1];
    const d = xs.map((x) => segment(x, from, x, to)).join('');
    return namedPath(name, d, stroke({ colour, width: 1, dash: isLine ? '2 3' : undefined }));
  });
  return group({ 'data-part': 'events', fill: MUTED }, [...paths, ...drawLabels(named, frame)]);
}
