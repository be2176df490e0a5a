// Between which cells a flow, or the move of an event, leads.
import type { Input } from '../input.js';
import {
  baseOf,
  groupsOf,
  moved,
  offsetOf,
  readAxis,
  select,
  sizeOf,
  union,
  without,
} from './axes.js';
import type { Axes, Axis, Group, Selection } from './axes.js';

/** The cells of a compartment follow one another, from the `first` on. */
export interface Block {
  readonly axes: Axes;
  readonly first: number;
}

/** A value for each cell, from one for each written compartment. */
export const perCell = (blocks: ReadonlyMap<string, Block>, values: readonly number[]): number[] =>
  [...blocks.values()].flatMap(({ axes }, i) => Array<number>(sizeOf(axes)).fill(values[i]));

/** One end of a flow: a compartment, with the groups that it picks. */
export interface End extends Block, Selection {
  /** As it is written: `S[child]`. */
  readonly text: string;
}

export function endOf(text: string, blocks: ReadonlyMap<string, Block>, input: Input): End {
  const block = blocks.get(baseOf(text)) as Block;
  return { ...block, ...select(text, block.axes, input), text };
}

/** The end's compartment in a group, but for the strata that it picks. */
export const cellOf = (end: End, group: Group): number =>
  end.first +
  offsetOf(end.axes, end.group.length > 0 ? Object.assign([...group], end.group) : group);

/** The groups in which something moves from `sources` to `targets`. */
export class Routes {
  /** The strata that it keeps apart, by which its rate may vary. */
  readonly axes: Axes;
  readonly groups: readonly Group[];
  readonly along?: Axis;

  /** @param input Has the key `along`, if it leads from group to group. */
  constructor(sources: readonly End[], targets: readonly End[], input: Input, strata: Axes) {
    const spanned = union(...sources.map(({ axes }) => axes));
    const free = union(
      ...sources.map((end) => end.free),
      ...targets.map((end) => without(end.free, spanned)),
    );
    this.axes = union(spanned, free);
    this.groups = groupsOf(free, Object.assign([], ...sources.map(({ group }) => group)));
    const along = input.get('along');
    const axis = (this.along = along.optional((it) => readAxis(it, strata)));
    if (axis && !(sources[0]?.axes.includes(axis) && targets[0]?.free.includes(axis))) {
      along.fail(
        `${along.label} needs a "from" and a "to" that are both split by ${axis.name}, with no label of it in "to".`,
      );
    }
  }

  /** The group that one leads to: itself, or the next one along. */
  next(group: Group): Group {
    const { along } = this;
    return along
      ? moved(group, along, Math.min(group[along.slot] + 1, along.labels.length - 1))
      : group;
  }
}
