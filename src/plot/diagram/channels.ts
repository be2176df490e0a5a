// An arrow that cannot go straight across travels in the channels between the rows of boxes.
// Channel k lies above row k. Gap c lies left of column c, and holds the labels.
import type { Cell } from './place.js';

/** Where a leg leaves its channel: up to a box, down to one, or out to a margin. */
export interface End {
  readonly column: number;
  readonly side: 'up' | 'down' | 'margin';
  x: number;
}

/** The part of an arrow that lies in one channel. */
export interface Leg {
  readonly channel: number;
  readonly ends: readonly [End, End];
  lane: number;
}

const columnsOf = ({ ends }: Leg): number[] =>
  ends.map(({ column }) => column).sort((a, b) => a - b);
export const spanOf = (leg: Leg): number => columnsOf(leg)[1] - columnsOf(leg)[0];

function leg(channel: number, ...ends: [number, End['side']][]): Leg {
  const [a, b] = ends.map(([column, side]) => ({ column, side, x: 0 }));
  return { channel, ends: [a, b], lane: 0 };
}

/** Roughly how many of `others` a loop over or under a row would cross. */
function crossings(loop: Leg, others: readonly Leg[]): number {
  const [left, right] = columnsOf(loop);
  const crosses = (other: Leg): boolean => {
    const near = other.ends.filter(({ side }) => side === loop.ends[0].side);
    const inside = near.filter(({ column }) => column > left && column < right).length;
    return (
      inside > 0 &&
      other.ends.some(
        ({ column, side }) => side !== loop.ends[0].side || column < left || column > right,
      )
    );
  };
  return others.filter((other) => other.channel === loop.channel && crosses(other)).length;
}

/** The legs of an arrow, given those that are laid already. */
export function legsBetween(from: Cell, to: Cell, columns: number, laid: readonly Leg[]): Leg[] {
  if (from.row === to.row) {
    const over = leg(from.row, [from.column, 'down'], [to.column, 'down']);
    const under = leg(from.row + 1, [from.column, 'up'], [to.column, 'up']);
    return [crossings(under, laid) < crossings(over, laid) ? under : over];
  }
  const falls = to.row > from.row;
  const [first, last] = falls ? [from.row + 1, to.row] : [from.row, to.row + 1];
  const start: [number, End['side']] = [from.column, falls ? 'up' : 'down'];
  const finish: [number, End['side']] = [to.column, falls ? 'down' : 'up'];
  if (first === last) return [leg(first, start, finish)];
  const margin = from.column + to.column < columns - 1 ? -1 : columns;
  return [leg(first, start, [margin, 'margin']), leg(last, [margin, 'margin'], finish)];
}

/** −1 for a leg that hangs from the row above, 1 for one that stands on the row below, or 0. */
export function verticalSide({ ends }: Leg): number {
  const has = (side: End['side']): number => Number(ends.some((end) => end.side === side));
  return has('down') - has('up');
}

/** The order of a channel's legs from the top down, in which the fewest cross. */
export function topDown(a: Leg, b: Leg): number {
  const rank = (each: Leg): number => {
    if (verticalSide(each) !== 0) return -verticalSide(each) * spanOf(each);
    const [top, bottom] = each.ends[0].side === 'up' ? each.ends : each.ends.toReversed();
    return Math.sign(top.column - bottom.column) * (top.column + bottom.column);
  };
  return verticalSide(a) - verticalSide(b) || rank(a) - rank(b);
}

/** The ends at one column of a channel from left to right, given its legs from the top down. */
export function portsAt(
  legs: readonly Leg[],
  column: number,
): { end: End; leg: Leg; heading: number }[] {
  const ports = legs.flatMap((each, depth) =>
    each.ends.flatMap((end, k) => {
      const heading = Math.sign(each.ends[1 - k].column - column);
      if (end.column !== column || (heading === 0 && k === 1)) return [];
      // The leg that turns first takes the outermost port.
      const reach = end.side === 'up' ? depth : legs.length - depth;
      return [
        {
          end,
          leg: each,
          heading,
          order: heading === 0 ? Number(end.side === 'down') : -heading * reach,
        },
      ];
    }),
  );
  return ports.sort((a, b) => a.heading - b.heading || a.order - b.order);
}

/** Gives each leg a lane that no overlapping one shares, and returns the number of lanes. */
export function assignLanes(legs: readonly Leg[], reach: (leg: Leg) => readonly number[]): number {
  const ranges = legs.map(reach);
  const overlap = (i: number, j: number): boolean =>
    ranges[i][0] < ranges[j][1] + 6 && ranges[j][0] < ranges[i][1] + 6;
  legs.forEach((each, i) => {
    each.lane = legs.reduce(
      (lane, other, j) => (j < i && overlap(i, j) ? Math.max(lane, other.lane + 1) : lane),
      0,
    );
  });
  const count = legs.reduce((most, { lane }) => Math.max(most, lane + 1), 0);
  for (let i = legs.length - 1; i >= 0 && verticalSide(legs[i]) > 0; i--) {
    legs[i].lane = legs.reduce(
      (lane, other, j) => (j > i && overlap(i, j) ? Math.min(lane, other.lane - 1) : lane),
      count - 1,
    );
  }
  return count;
}
