// Reads a value for each group of some strata from a delimited file.
import { checkLimit, LIMITS } from '../../../limits.js';
import { columnsIn, sizeOf, type Axes } from '../../../model/strata/axes.js';
import type { FileContent } from '../../decode.js';
import { tableText } from '../read.js';
import { findDelimiter, isValue, splitRows } from '../rows.js';
import { rowError } from '../table.js';
import { Arranger, type Arrangement } from './arrangement.js';
import { findGrid, type Grid } from './header.js';
import { Labels, type Blame } from './labels.js';
import { findPlaces } from './places.js';
import { readValues } from './values.js';

type Nested = (number | Nested)[];

function nested(cells: number[], [first, ...rest]: Axes): Nested {
  const size = sizeOf(rest);
  if (rest.length === 0) return cells;
  return first.labels.map((_, i) => nested(cells.slice(i * size, (i + 1) * size), rest));
}

/** The place on each axis of the cell at an offset. */
const placesAt = (offset: number, axes: Axes): number[] =>
  axes.map(({ labels }, k) => Math.floor(offset / sizeOf(axes.slice(k + 1))) % labels.length);

const cellName = (offset: number, axes: Axes): string =>
  placesAt(offset, axes).reduce((text, place, k) => `${text}[${axes[k].labels[place]}]`, '');

/** What each row and each column of values adds to a cell's offset. */
function offsetsOf(
  grid: Grid,
  arrangement: Arrangement,
  strata: readonly Labels[],
  blame: Blame,
): { rows: number[]; columns: number[] } {
  const [rows, columns] = [grid.body.map(() => 0), arrangement.valueColumns.map(() => 0)];
  for (const [labels, places] of findPlaces(grid, arrangement, blame)) {
    const stride = sizeOf(strata.slice(strata.indexOf(labels) + 1).map(({ axis }) => axis));
    const offsets = labels === arrangement.across ? columns : rows;
    places.forEach((place, i) => (offsets[i] += stride * place));
  }
  return { rows, columns };
}

/** A file's table, as the `values` of a model, or as its `entries` if it lists some cells of a matrix. */
export function readGroups(
  source: FileContent,
  file: string,
  axes: Axes,
): { values: Nested } | { entries: (string | number)[][] } {
  const blame: Blame = (line, message, isAmbiguous) =>
    rowError(isAmbiguous ? 'ambiguous-data' : 'invalid-data', message, { file, line });
  const text = tableText(source, file).replace(/^```[a-z]* *$/gim, '');
  const strata = axes.map((axis) => new Labels(axis));
  const isWhole = (cell: string): boolean => isValue(cell) || strata.some(({ has }) => has(cell));
  const delimiter = findDelimiter(text, isWhole);
  const grid = findGrid(splitRows(text, delimiter, file), strata, blame);
  const { body } = grid;
  const arrangement = new Arranger(grid, strata, blame).arrange();
  const { rows, columns } = offsetsOf(grid, arrangement, strata, blame);
  const lines = new Map<number, number>();
  rows.forEach((offset, i) => {
    const earlier = lines.get(offset);
    if (earlier !== undefined)
      throw blame(body[i].line, `its labels repeat those of row ${earlier}. Keep one.`);
    lines.set(offset, body[i].line);
  });
  const numbers = readValues(body, arrangement.valueColumns, delimiter, blame);
  const offsets = rows.flatMap((row) => columns.map((column) => row + column));

  const size = sizeOf(axes);
  if (numbers.length === size) {
    checkLimit(size, LIMITS.tableValues, 'values in a table', 'List only those that are not 0.');
    const cells = numbers.slice();
    offsets.forEach((offset, i) => (cells[offset] = numbers[i]));
    return { values: nested(cells, axes) };
  }
  if (columnsIn(axes) && !arrangement.across) {
    const labelsAt = (offset: number): (string | number)[] =>
      placesAt(offset, axes).map((place, k) => (axes[k].isCounted ? place : axes[k].labels[place]));
    return { entries: offsets.map((offset, i) => [...labelsAt(offset), numbers[i]]) };
  }
  const given = new Set(offsets);
  let lacking = 0;
  while (given.has(lacking)) lacking++;
  const problem = `the table ends without a value for ${cellName(lacking, axes)}.`;
  throw blame(body[body.length - 1].line, `${problem} Give each group its row.`);
}
