// Reads a value for each group: from nested lists, from objects by label, or from a list of entries.
import { checkLimit, LIMITS } from '../../limits.js';
import type { Input } from '../input.js';
import { list, quote } from '../wording.js';
import { labelOf, moved, offsetOf, sizeOf, suffixOf, unknownLabel } from './axes.js';
import type { Axes, Axis, Group } from './axes.js';

/** So many numbers can be the arguments of one call. */
const CHUNK = 4096;

export const TABLE_KEYS: readonly string[] = ['by', 'values', 'entries', 'file'];

/** Its cells are numbers, or whatever else a reader makes of them. */
export interface Table<T> {
  readonly axes: Axes;
  /** By their offsets. A sparse table has only those that it lists, and the others are 0. */
  readonly cells: ArrayLike<number | T> | ReadonlyMap<number, number | T>;
  /** The groups that a sparse table lists. */
  readonly listed?: readonly Group[];
}

export type ReadCell<T> = (input: Input) => T;

export const cellAt = <T>({ cells }: Table<T>, offset: number): number | T =>
  'get' in cells ? (cells.get(offset) ?? 0) : cells[offset];

/** The items of a list or an object, in the order of an axis' labels. */
function itemsAlong(input: Input, axis: Axis): Input[] {
  const { name, labels, places } = axis;
  if (input.isRecord) {
    for (const [label, item] of input.entries())
      if (!places.has(label)) unknownLabel(label, [axis], item);
    const missing = labels.filter((label) => !input.get(label).given);
    if (missing.length > 0)
      input.fail(`${input.label} lacks ${list(missing.map(quote))}. Give each label of ${name}.`);
    return labels.map((label) => input.get(label));
  }
  if (!input.isList) input.expected(`a list or an object, with an item for each label of ${name}`);
  const items = input.items();
  if (items.length !== labels.length) {
    const problem = `${input.label} has ${items.length} items, but ${name} has ${labels.length} groups.`;
    input.fail(`${problem} Give one for each, with the lists nested in the order of "by".`);
  }
  return items;
}

export function readValues<T>(input: Input, axes: Axes, read: ReadCell<T>): Table<T> {
  checkLimit(sizeOf(axes), LIMITS.tableValues, 'values in a table', 'Give its "entries".');
  const cells: (number | T)[] = [];
  const visit = (part: Input, depth: number): void => {
    const isRow = depth === axes.length - 1 && part.isList;
    const row = isRow ? Array.from(part.value as number[]) : [];
    if (isRow && row.length === axes[depth].labels.length && row.every(Number.isFinite))
      for (let k = 0; k < row.length; k += CHUNK) cells.push(...row.slice(k, k + CHUNK));
    else if (depth < axes.length)
      for (const item of itemsAlong(part, axes[depth])) visit(item, depth + 1);
    else if (part.isList || part.isRecord)
      part.expected('a number, as "by" has no further stratum');
    else cells.push(Number.isFinite(part.value) ? (part.value as number) : read(part));
  };
  visit(input, 0);
  return { axes, cells };
}

/** A label, or where no label is a number also a place from 0. */
function readPlace(input: Input, axis: Axis): number {
  const label = labelOf(input);
  const place = axis.places.get(label);
  if (place !== undefined) return place;
  const isPlace = typeof input.value === 'number' && label in axis.labels;
  return isPlace && Number.isNaN(Number(axis.labels[0]))
    ? Number(label)
    : unknownLabel(label, [axis], input);
}

function readEntries<T>(input: Input, axes: Axes, read: ReadCell<T>): Table<T> {
  const cells = new Map<number, number | T>();
  const listed = input.items().map((entry) => {
    const parts = entry.items();
    if (parts.length !== axes.length + 1)
      entry.expected(`a list of ${axes.map(({ name }) => name).join(', ')} and a value`);
    const group = axes.reduce<Group>(
      (at, axis, k) => moved(at, axis, readPlace(parts[k], axis)),
      [],
    );
    const [offset, value] = [offsetOf(axes, group), parts[axes.length]];
    if (cells.has(offset))
      entry.fail(
        `${input.label} lists ${suffixOf(axes, group)} twice. Keep one.`,
        'duplicate-name',
      );
    cells.set(offset, Number.isFinite(value.value) ? (value.value as number) : read(value));
    return group;
  });
  return { axes, cells, listed };
}

/** From an object with one of the keys `values` and `entries`. */
export function readValuesOrEntries<T>(input: Input, axes: Axes, read: ReadCell<T>): Table<T> {
  const [, values, entries, file] = TABLE_KEYS.map((key) => input.get(key));
  if (file.given)
    file.fail(`${file.label} is read only by parseModel. Pass it in "files".`, 'file');
  if (values.given === entries.given || input.get('value').given)
    input.fail(`${input.label} needs just one of "value", "values", "entries" and "file".`);
  return values.given ? readValues(values, axes, read) : readEntries(entries, axes, read);
}
