// The values of what is split by strata: in full if they are few, and else in summary.
import { asVector } from '../../model/expression/vectors.js';
import type { Scenario } from '../../model/scenario.js';
import {
  columnsIn,
  groupsOf,
  offsetOf,
  sizeOf,
  suffixOf,
  without,
} from '../../model/strata/axes.js';
import type { Axes, Group } from '../../model/strata/axes.js';
import { support, type Field } from '../../model/strata/field.js';
import { placeIn } from '../../model/strata/matrix.js';
import type { Strata } from '../../model/strata/stratify.js';
import { math, numeric, paragraph, table, type Block, type Phrase } from '../document.js';
import { REPORT_LIMITS } from '../limits.js';
import type { Symbols } from '../symbols.js';

/** A value for each group. NaN stands for a schedule. */
export interface Values {
  readonly name: string;
  readonly axes: Axes;
  /** Those that are stored. The other cells are 0. */
  readonly stored: ArrayLike<number>;
  at(group: Group): number;
}

/** Nothing for a parameter that is not split, or for a matrix that stays a formula. */
export function parameterValues(
  { system, values, schedules }: Scenario,
  name: string,
): Values | undefined {
  const field = system.strata?.arrays.fields.get(name) as Field | undefined;
  if (!field?.axes.length) return undefined;
  const { axes } = field;
  if (system.strata?.matrices.has(name)) {
    const [data, size] = [asVector(values.get(name) as number), axes[0].labels.length];
    const entry = (k: number): number => data[placeIn(size, Math.floor(k / size), k % size)];
    const stored = new Float64Array(size * size).map((_, k) => entry(k));
    return { name, axes, stored, at: (group) => stored[offsetOf(axes, group)] };
  }
  const cell = (group: Group): string => name + suffixOf(axes, group);
  const at = (group: Group): number =>
    values.get(cell(group)) ?? (schedules.has(cell(group)) ? NaN : 0);
  const isStored = [...system.parameters.keys()].some((it) => it.startsWith(`${name}[`));
  return isStored ? { name, axes, stored: support(field).map(at), at } : undefined;
}

export function initialValues({ blocks }: Strata, initial: Float64Array): Values[] {
  return [...blocks].map(([name, { axes, first }]) => {
    const stored = initial.subarray(first, first + sizeOf(axes));
    return { name, axes, stored, at: (group) => stored[offsetOf(axes, group)] };
  });
}

function rangeOf({ axes, stored }: Values): [min: number, max: number] {
  let [min, max] = stored.length < sizeOf(axes) ? [0, 0] : [Infinity, -Infinity];
  for (let k = 0; k < stored.length; k++)
    [min, max] = [Math.min(min, stored[k]), Math.max(max, stored[k])];
  return [min, max];
}

const shown = (value: number): Phrase => (Number.isNaN(value) ? 'varies' : numeric(value));

/** The one value that all groups have, or their range. */
export function inBrief(values: Values): Phrase {
  const [min, max] = rangeOf(values);
  return min < max ? [numeric(min), ' to ', numeric(max)] : shown(min);
}

export function totalOf({ stored }: Values): number {
  let total = 0;
  for (let k = 0; k < stored.length; k++) total += stored[k];
  return total;
}

const rowAxes = (axes: Axes): Axes => axes.filter((axis) => axis.columns);

function isPrintable({ axes }: Values): boolean {
  const columns = columnsIn(axes)?.labels.length ?? 0;
  return sizeOf(rowAxes(axes)) <= REPORT_LIMITS.groupRows && columns <= REPORT_LIMITS.groups;
}

const differs = (values: Values): boolean => {
  const [min, max] = rangeOf(values);
  return min !== max;
};

/** Where to find a table's values, or what is to be said in their place. */
export function summaryOf(values: Values): Phrase {
  if (!differs(values)) return 'the same in every group';
  if (isPrintable(values)) return 'in the table below';
  const [count, total] = [values.stored.length, totalOf(values)];
  const mean = Number.isNaN(total) ? [] : [', with the mean ', numeric(total / count)];
  return [`${count} values`, ...mean, count < sizeOf(values.axes) ? ', and 0 elsewhere' : ''];
}

/** A row for each group of `axes`, led by its labels. */
function byGroup(axes: Axes, head: readonly Phrase[], cells: (group: Group) => number[]): Block[] {
  const rows = groupsOf(axes).map((group) => [
    ...axes.map(({ labels, slot }) => labels[group[slot]]),
    ...cells(group).map(shown),
  ]);
  const align = 'l'.repeat(axes.length) + 'r'.repeat(head.length);
  return table(align, [...axes.map(({ name }) => name), ...head], rows);
}

function matrixTable({ name, axes, at }: Values, symbols: Symbols): Block[] {
  const columns = without(axes, rowAxes(axes));
  const { name: stratum, labels } = columns[0];
  return [
    paragraph(
      'In the matrix ',
      math(symbols.name(name)),
      `, the second index of ${stratum} is the column’s.`,
    ),
    ...byGroup(rowAxes(axes), labels, (row) => groupsOf(columns, row).map(at)),
  ];
}

/** Values by the same strata stand side by side. Those that are the same everywhere need no table. */
export function valueTables(all: readonly Values[], symbols: Symbols, suffix = ''): Block[] {
  const printed = all.filter((it) => isPrintable(it) && differs(it));
  const sets: Values[][] = [];
  const slots = ({ axes }: Values): string =>
    axes
      .map(({ slot }) => slot)
      .toSorted()
      .join();
  for (const values of printed.filter(({ axes }) => !columnsIn(axes))) {
    const set = sets.find(
      (it) => slots(it[0]) === slots(values) && it.length < REPORT_LIMITS.sideBySide,
    );
    if (set) set.push(values);
    else sets.push([values]);
  }
  return [
    ...sets.flatMap((set) =>
      byGroup(
        set[0].axes,
        set.map(({ name }) => math(symbols.name(name) + suffix)),
        (group) => set.map(({ at }) => at(group)),
      ),
    ),
    ...printed.filter(({ axes }) => columnsIn(axes)).flatMap((it) => matrixTable(it, symbols)),
  ];
}
