// A model's strata, as the axes of arrays.
import { checkLimit, LIMITS } from '../../limits.js';
import { isName } from '../expression/tokens.js';
import type { Input } from '../input.js';
import { list, quote, suggest } from '../wording.js';

/** A stratum, or the same once more as the columns of a matrix. */
export interface Axis {
  readonly name: string;
  readonly labels: readonly string[];
  readonly places: ReadonlyMap<string, number>;
  /** Whether it was given as a count, so that its labels are 0, 1 and so on. */
  readonly isCounted: boolean;
  /** Its entry in a Group. That of its columns is the next. */
  readonly slot: number;
  /** Every stratum has this, and its columns do not. */
  readonly columns?: Axis;
}

export type Axes = readonly Axis[];
/** The place of a label on each of some axes, by their slots. */
export type Group = readonly number[];

export const columnsIn = (axes: Axes): Axis | undefined => axes.find((axis) => !axis.columns);
export const sizeOf = (axes: Axes): number => axes.reduce((n, { labels }) => n * labels.length, 1);
export const namesOf = (axes: Axes): string => list(axes.map(({ name }) => name));
export const without = (axes: Axes, others: Axes): Axes =>
  axes.filter((it) => !others.includes(it));

export const isInOrder = (axes: Axes): boolean =>
  axes.every(({ slot }, k) => k === 0 || slot > axes[k - 1].slot);

/** In the order of the model's strata. */
export const union = (...all: Axes[]): Axes =>
  [...new Set(all.flat())].sort((a, b) => a.slot - b.slot);

/** The place of a group's cell in an array whose last axis runs fastest. */
export function offsetOf(axes: Axes, group: Group): number {
  let offset = 0;
  for (const { labels, slot } of axes) offset = offset * labels.length + group[slot];
  return offset;
}

/** What follows a name for one of its cells: `[child][f]`. */
export function suffixOf(axes: Axes, group: Group): string {
  let suffix = '';
  for (const { labels, slot } of axes) suffix += `[${labels[group[slot]]}]`;
  return suffix;
}

export function moved(group: Group, { slot }: Axis, place: number): Group {
  // An array that grows by an assignment takes room for 16 more entries.
  const copy = group.concat(Array<number>(Math.max(0, slot + 1 - group.length)));
  copy[slot] = place;
  return copy;
}

/** Every group of some axes, in the order of their cells. Other axes stay as they are in `fixed`. */
export const groupsOf = (axes: Axes, fixed: Group = []): Group[] =>
  axes.reduce(
    (groups, axis) => groups.flatMap((group) => axis.labels.map((_, i) => moved(group, axis, i))),
    [fixed],
  );

export function unknownLabel(label: string, axes: Axes, input: Input): never {
  const labels = [...new Set(axes.flatMap((axis) => axis.labels))];
  const strata = list([...new Set(axes.map(({ name }) => name))]);
  let hint = suggest(label, labels, `The labels of ${strata}`);
  if (axes.length === 0) hint = 'No stratum is left to pick from: split that name with "by".';
  else if (label.includes(',')) hint = 'Give each label its own brackets, as in x[a][b].';
  else if (/^[ij]$/.test(label)) hint = 'There are no indices: write mix(M, x) or sum(x).';
  return input.fail(`Unknown label ${quote(label)} in ${input.label}. ${hint}`, 'unknown-name');
}

/** The first of the axes that has a label. A number never passes over a stratum of numbers. */
export function axisOf(label: string, axes: Axes, input: Input): Axis {
  const counted = axes.find(({ isCounted }) => isCounted);
  const open = axes.filter((axis) => !axis.isCounted || axis === counted);
  return open.find(({ places }) => places.has(label)) ?? unknownLabel(label, open, input);
}

/** The name in `S[child][f]`. */
export const baseOf = (text: string): string => text.replace(/\[[^[\]]*\]/g, '').trim();

/** Some of an array's cells: those of one `group` on the axes that are not `free`. */
export interface Selection {
  readonly group: Group;
  readonly free: Axes;
}

/** What the labels in `S[child][f]` select. */
export function select(text: string, free: Axes, input: Input): Selection {
  let group: Group = [];
  for (const match of text.matchAll(/\[([^[\]]*)\]/g)) {
    const label = match[1].trim();
    const axis = axisOf(label, free, input);
    [group, free] = [moved(group, axis, axis.places.get(label) as number), without(free, [axis])];
  }
  return { group, free };
}

/** A label may be written as a number, such as a year. */
export const labelOf = (input: Input): string =>
  typeof input.value === 'number' ? String(input.value) : input.text().trim();

function readStratum([name, input]: [string, Input], index: number): Axis {
  if (!isName(name)) input.fail(`${quote(name)} in "strata" is not a valid name. Rename it.`);
  const isCounted = !input.isList;
  const what = 'a list of labels, or a count from 1 up';
  const length = isCounted
    ? input.number(what, (n) => Number.isInteger(n) && n > 0)
    : (input.value as unknown[]).length || input.expected(what);
  checkLimit(length, LIMITS.cells, `groups of ${name}`, 'Merge groups.');
  const items = isCounted ? [] : input.items();
  const labels = Array.from({ length }, (_, i) => (isCounted ? String(i) : labelOf(items[i])));
  const places = new Map(labels.map((label, i) => [label, i]));
  items.forEach((item, i) => {
    if (!/^(?!.*(->|→))[^[\]]+$/.test(labels[i]))
      item.expected('a label, without square brackets or arrows');
    if (places.get(labels[i]) !== i)
      item.fail(`${input.label} lists ${quote(labels[i])} twice. Rename one.`, 'duplicate-name');
  });
  const axis = { name, labels, places, isCounted, slot: 2 * index };
  return { ...axis, columns: { ...axis, slot: axis.slot + 1 } };
}

export function readStrata(input: Input): Axes {
  const entries = input.entries();
  checkLimit(entries.length, LIMITS.strata, 'strata', 'Join some into one.');
  return entries.map(readStratum);
}

export const readAxis = (input: Input, strata: Axes, name = input.text()): Axis =>
  strata[
    input.indexIn(
      strata.map((it) => it.name),
      'stratum',
      name,
    )
  ];

/** A key `by`. The second mention of a stratum makes a matrix, and stands for its columns. */
export function readAxes(input: Input, strata: Axes, allowsMatrix: boolean): Axes {
  const axes: Axis[] = [];
  for (const item of input.isList ? input.items() : [input]) {
    const axis = readAxis(item, strata);
    if (axes.includes(axis) && (!allowsMatrix || columnsIn(axes))) {
      const rule = 'Only a parameter can be a matrix, and in one stratum only.';
      item.fail(`${input.label} repeats ${axis.name}. ${rule}`, 'duplicate-name');
    }
    axes.push(axes.includes(axis) ? (axis.columns as Axis) : axis);
  }
  return axes;
}
