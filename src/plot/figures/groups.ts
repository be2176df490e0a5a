// The series of a stratified result, by group.
import { baseOf } from '../../model/strata/axes.js';
import { list } from '../../model/wording.js';
import type { Grouping } from '../../simulate/result.js';
import type { Pen } from '../draw/colours.js';
import type { EventMarks } from '../draw/events.js';
import type { Figure } from '../draw/figure.js';
import type { Mark } from '../draw/marks.js';
import type { Axis, Values } from '../draw/scale.js';
import { select, type Selection, type Settings } from '../options.js';

/** The series of a run, or the means of an ensemble. */
export interface Grouped extends Grouping {
  readonly series: Readonly<Record<string, Values>>;
}

/** A compartment in one group of some strata. */
export interface Part {
  readonly labels: readonly string[];
  /** The group in words, `age 0-4`, and that after the compartment, `I, age 0-4`. */
  readonly group: string;
  readonly name: string;
  /** The cells that it adds up. */
  readonly cells: readonly string[];
}

/** One of the results that a figure of groups draws. */
export interface Source extends Grouped {
  readonly t: Values;
  readonly pen: Pen;
  /** What tells it from the others, if there are any. */
  readonly label?: string;
  titleOf(compartment: string): string;
}

/** What a figure of groups is drawn from. */
export interface Subject {
  readonly sources: readonly Source[];
  readonly title: string;
  readonly x: Axis;
  readonly events: readonly EventMarks[];
  /** For an ensemble: what to draw of a part, and what to say of parts like these. */
  readonly spread?: {
    marks(part: Part): Mark[];
    legend(parts: readonly Part[]): Pick<Figure, 'keys' | 'notes'>;
  };
}

export const strataOf = ({ by = {} }: Grouping, name: string): readonly string[] =>
  Object.hasOwn(by, name) ? by[name] : [];

/** The labels in `I[child][f]`. */
export const labelsIn = (name: string): string[] =>
  Array.from(name.matchAll(/\[([^[\]]*)\]/g), ([, label]) => label.trim());

/** Whether a name is that of a cell, and its whole is among the keys of `values`. */
export const isCellOf = (values: object, name: string): boolean =>
  name !== baseOf(name) && Object.hasOwn(values, baseOf(name));

/** The total of each compartment in a state, which has their cells. */
export function totalsOf(state: Readonly<Record<string, number>>): Map<string, number> {
  const totals = new Map<string, number>();
  for (const [name, value] of Object.entries(state))
    if (!isCellOf(state, name)) totals.set(baseOf(name), (totals.get(baseOf(name)) ?? 0) + value);
  return totals;
}

/** Each combination of the strata's labels. The last stratum runs fastest. */
const combinations = ({ strata = {} }: Grouping, names: readonly string[]): string[][] =>
  names.reduce<string[][]>(
    (all, name) => all.flatMap((labels) => strata[name].map((label) => [...labels, label])),
    [[]],
  );

/** A compartment in each group of the strata `by`, which are among its own. */
export function partsOf(result: Grouping, name: string, by: readonly string[]): Part[] {
  const own = strataOf(result, name);
  const others = own.filter((it) => !by.includes(it));
  const places = own.map((it) => [...by, ...others].indexOf(it));
  const rests = combinations(result, others);
  return combinations(result, by).map((labels) => {
    const group = labels.map((label, k) => `${by[k]} ${label}`).join(', ');
    const cells = rests.map(
      (rest) => name + places.map((k) => `[${labels[k] ?? rest[k - by.length]}]`).join(''),
    );
    return { labels, group, name: `${name}, ${group}`, cells };
  });
}

export function totalOf({ series }: Grouped, { cells }: Pick<Part, 'cells'>): Float64Array {
  const total = new Float64Array(series[cells[0]].length);
  for (const cell of cells) for (let k = 0; k < total.length; k++) total[k] += series[cell][k];
  return total;
}

/** The cells that a name such as `I[child]` picks. A label picks from the first stratum that has it. */
export function cellsOf(result: Grouping, name: string): readonly string[] {
  const [base, labels, by] = [baseOf(name), labelsIn(name), [] as string[]];
  for (const label of labels) {
    const isOwner = (it: string): boolean | undefined =>
      !by.includes(it) && result.strata?.[it].includes(label);
    const stratum = strataOf(result, base).find(isOwner);
    if (stratum === undefined) return [name];
    by.push(stratum);
  }
  const part = partsOf(result, base, by).find((it) => it.labels.every((x, k) => x === labels[k]));
  return (part as Part).cells;
}

/** The names in `show` that are no series, but sums of cells that are. */
export function sumsIn(result: Grouped, { show }: Settings): Record<string, Float64Array> {
  const has = (name: string): boolean => Object.hasOwn(result.series, name);
  const names = result.strata && show.given ? show.items().map((item) => item.text()) : [];
  return Object.fromEntries(
    names.flatMap((name) => {
      const cells = has(name) ? undefined : cellsOf(result, name);
      return cells?.every(has) ? [[name, totalOf(result, { cells })]] : [];
    }),
  );
}

/** The compartments that are split, and whose cells are all among the series. */
const splitIn = (result: Grouped): string[] =>
  Object.keys(result.by ?? {}).filter(
    (name) =>
      strataOf(result, name).length > 0 &&
      partsOf(result, name, [])[0].cells.every((cell) => Object.hasOwn(result.series, cell)),
  );

/** A result's `by`, and the strata of each complete family of series such as `cases[child]`, `cases[adult]`. */
export function familiesIn(result: Grouped): Grouping['by'] {
  const [split, strata] = [new Set(splitIn(result)), Object.entries(result.strata ?? {})];
  const families = new Map<string, string[][]>();
  for (const name of Object.keys(result.series)) {
    const [base, labels] = [baseOf(name), labelsIn(name)];
    if (labels.length > 0 && !split.has(base) && !families.get(base)?.push(labels))
      families.set(base, [labels]);
  }
  const found = [...families].flatMap(([base, members]): [string, string[]][] => {
    const by: string[] = [];
    for (const k of members[0].keys()) {
      const labels = new Set(members.map((it) => it[k]));
      const stratum = strata.find(
        ([it, all]) =>
          !by.includes(it) && all.length === labels.size && all.every((x) => labels.has(x)),
      );
      if (!stratum) return [];
      by.push(stratum[0]);
    }
    return [[base, by]];
  });
  return { ...result.by, ...Object.fromEntries(found) };
}

/** The series to draw by default: a total stands for its cells, where the result has all of them. */
export function withoutCells(result: Grouped): string[] {
  const totals = new Set(splitIn(result).filter((name) => Object.hasOwn(result.series, name)));
  return Object.keys(result.series).filter((name) => totals.has(name) || !totals.has(baseOf(name)));
}

/** The strata in the option `by`, and the compartments to draw by them. */
export function selectSplit(
  results: readonly Grouped[],
  settings: Settings,
  most?: number,
): Selection & { readonly by: string[] } {
  const [first] = results;
  const asked = settings.by.given ? settings.by : settings.kind;
  const strata = Object.keys(first.strata ?? {});
  if (strata.length === 0) asked.fail('"by" needs a model with "strata". Leave it out.');
  const whole = results.map(splitIn).reduce((a, b) => a.filter((name) => b.includes(name)));
  const groups = (it: Grouping): string =>
    JSON.stringify([it.strata, whole.map((name) => strataOf(it, name))]);
  if (results.some((it) => groups(it) !== groups(first)))
    asked.fail('These runs have different groups. Draw each by itself.');
  const items = settings.by.isList || !settings.by.given ? settings.by.items() : [settings.by];
  const by = [...new Set(items.map((item) => strata[item.indexIn(strata, 'stratum')]))];
  if (settings.by.given && by.length === 0) asked.expected('a stratum, or a list of at least one');

  if (whole.length === 0)
    asked.fail(
      'A figure of groups needs all the cells of a compartment, or a series for every group, named like cases[label]. Add them to "series", or leave it out.',
    );
  const known = whole.filter((name) => by.every((it) => strataOf(first, name).includes(it)));
  if (known.length === 0)
    asked.fail(`No compartment is split by ${list(by)}. Choose other strata.`);
  const { names, notes } = select(settings, known, 'split compartment', known, most);
  const left = withoutCells(first).filter((name) => !known.includes(baseOf(name)));
  if (left.length > 0 && !settings.show.given)
    notes.push(`Not drawn, since not split into these groups: ${list(left)}.`);
  const summed = strata.filter(
    (it) =>
      by.length > 0 && !by.includes(it) && names.some((name) => strataOf(first, name).includes(it)),
  );
  if (summed.length > 0) notes.push(`Each group is summed over ${list(summed)}.`);
  return { names, notes, by };
}
