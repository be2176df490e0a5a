// A call's values for a stratified model. A name stands for all its cells, or for those that it picks.
import { EpifracError } from '../../errors.js';
import type { Calendar } from '../calendar.js';
import { asValue } from '../expression/vectors.js';
import { Input } from '../input.js';
import type { System } from '../system.js';
import { baseOf, offsetOf, readAxes, select, suffixOf, type Axes, type Selection } from './axes.js';
import { support, type Field } from './field.js';
import { asData, placeIn } from './matrix.js';
import type { Strata } from './stratify.js';
import { cellAt, readValuesOrEntries, readValues, type Table } from './table.js';

export type Sort = 'compartment' | 'parameter';

interface Target extends Selection {
  readonly name: string;
  readonly field: Field;
}

function locate({ written, arrays }: Strata, text: string, sort: Sort, input: Input): Target {
  const names = sort === 'parameter' ? [...written.parameters.keys()] : written.compartments;
  const name = names[input.indexIn(names, sort, baseOf(text))];
  const field = arrays.fields.get(name) as Field;
  return { name, field, ...select(text, field.axes, input) };
}

/** The cells of a target, by name, each with its offset among the free axes. */
function cellsIn(system: System, target: Target, input: Input): [string, number][] {
  const { name, field, free, group } = target;
  const { matrices, blocks } = system.strata as Strata;
  const cells = support(field, free, group)
    .map((at): [string, number] => [name + suffixOf(field.axes, at), offsetOf(free, at)])
    .filter(([cell]) => matrices.has(name) || blocks.has(name) || system.parameters.has(cell));
  if (cells.length > 0) return cells;
  return input.fail(
    `${input.label} is no value of its own: its matrix follows a formula, or lacks that entry. Change what it is made of.`,
  );
}

/** The names of the cells that `text` stands for, such as each `seed[adult][f]` for `seed[adult]`. */
export function cellsOf(system: System, text: string, sort: Sort, input: Input): string[] {
  const { strata, parameters, compartments } = system;
  if (strata)
    return cellsIn(system, locate(strata, text, sort, input), input).map(([cell]) => cell);
  input.indexIn(sort === 'parameter' ? [...parameters.keys()] : compartments, sort, text);
  return [text];
}

/** The table that an override is, unless it is one number or a schedule. */
function tableIn(
  input: Input,
  free: Axes,
  strata: Axes,
  calendar?: Calendar,
): Table<number> | undefined {
  const has = (key: string): boolean =>
    input.isRecord && input.get(key).given && !free[0].places.has(key);
  if (free.length === 0 || !(input.isList || input.isRecord) || has('times')) return undefined;
  const read = (cell: Input): number => cell.time(calendar);
  if (!has('values') && !has('entries')) return readValues(input, free, read);
  const by = input.only(['by', 'values', 'entries']).get('by');
  const names = (axes: Axes): string => axes.map(({ name }) => name).join(', ');
  if (by.given && names(readAxes(by, strata, true)) !== names(free))
    by.expected(`[${names(free)}]`);
  return readValuesOrEntries(input, free, read);
}

const refuseMatrix = (name: string): never => {
  const message = `The matrix ${name} takes only numbers, 0 or more. For anything else, change the model.`;
  throw new EpifracError('invalid-option', message, { path: ['parameters', name] });
};

/** The values of one option, by cell. Where names overlap, the one that picks more labels holds. */
export function readCells<T>(
  system: System,
  option: Input,
  sort: Sort,
  read: (input: Input, name: string) => T,
): Map<string, T | number> {
  const strata = system.strata as Strata;
  const picks = ([text]: [string, Input]): number => text.split('[').length;
  const values = new Map<string, T | number>();
  for (const [text, input] of option.entries().sort((a, b) => picks(a) - picks(b))) {
    const target = locate(strata, text, sort, input);
    if (!input.given) continue;
    const { name, field, free } = target;
    const table = tableIn(input, free, strata.arrays.strata, system.calendar);
    if (strata.matrices.has(name) && free.length === field.axes.length) {
      const all = (): Table<T> => ({
        axes: free,
        cells: Array<T>(free[0].labels.length ** 2).fill(read(input, name)),
      });
      values.set(name, asValue(asData<T | number>(table ?? all()) ?? refuseMatrix(name)));
      continue;
    }
    const [cells, same] = [cellsIn(system, target, input), table ? 0 : read(input, name)];
    for (const [cell, offset] of cells) values.set(cell, table ? cellAt(table, offset) : same);
    const given = table && Array.from((table.cells as number[]).values()).filter(Boolean);
    if (given && given.length > cells.filter(([cell]) => values.get(cell)).length)
      input.fail(`${input.label} has an entry that the model's ${name} lacks. List it there too.`);
  }
  return values;
}

/** Where a cell lies in a matrix that is data, if it is one of such a matrix. */
export function placeOfCell({ matrices, arrays }: Strata, cell: string): number | undefined {
  const name = baseOf(cell);
  if (name === cell || !matrices.has(name)) return undefined;
  const { axes } = arrays.fields.get(name) as Field;
  const { group } = select(cell, axes, Input.options({}, []));
  return placeIn(axes[0].labels.length, group[axes[0].slot], group[axes[1].slot]);
}

/** The matrices that are data, with a call's values for them or for their cells. */
export function matricesWith(
  strata: Strata,
  given: ReadonlyMap<string, number | object>,
): Map<string, Float64Array> {
  const matrices = new Map(strata.matrices);
  const copied = new Set<string>();
  for (const name of matrices.keys())
    if (given.has(name)) matrices.set(name, given.get(name) as Float64Array);
  for (const [cell, value] of matrices.size > 0 ? given : []) {
    const [name, place] = [baseOf(cell), placeOfCell(strata, cell)];
    if (place === undefined) continue;
    if (copied.size < copied.add(name).size)
      matrices.set(name, matrices.get(name)?.slice() as Float64Array);
    (matrices.get(name) as Float64Array)[place] =
      typeof value === 'number' && value >= 0 ? value : refuseMatrix(name);
  }
  return matrices;
}
