// Finds the group of each row and each column of values: by its label, or else by its position.
import { list, quote } from '../../../model/wording.js';
import type { Arrangement } from './arrangement.js';
import type { Grid } from './header.js';
import { isNumbering, type Blame, type Labels } from './labels.js';

/** Fewer numbers than this may well count 0, 1 by chance. */
const FEWEST_TELLING = 3;

const isInOrder = (places: readonly (number | undefined)[]): boolean =>
  places.every((place, i) => place === i);

/** The places of the columns, if the header has labels. */
function placesAcross(
  { header }: Grid,
  { valueColumns }: Arrangement,
  across: Labels,
  blame: Blame,
): number[] | undefined {
  if (!header) return undefined;
  const names = valueColumns.map((column) => header.cells[column]);
  const mayBeLabels = names.every(across.has) || (across.hasNumbers && /^\d/.test(names[0]));
  if (isNumbering(names) && !mayBeLabels) return undefined;
  const places = new Set<number>();
  for (const name of names) {
    if (places.size === places.add(across.placeOf(name, header.line, blame)).size)
      throw blame(header.line, `${quote(name)} heads two columns. Keep one.`);
  }
  const lacking = across.axis.labels.filter((_, i) => !places.has(i)).map(quote);
  if (lacking.length === 0) return [...places];
  const remedy = `Give each label of ${across.name} its column.`;
  throw blame(header.line, `the header lacks ${list(lacking)}. ${remedy}`);
}

/** The places of the rows, if a column has labels. Only one without a name can be the rows' numbers. */
function placesDown(
  { header, body }: Grid,
  labels: Labels,
  column: number | undefined,
  isAlone: boolean,
  blame: Blame,
): number[] | undefined {
  if (column === undefined) return undefined;
  const cells = body.map((row) => row.cells[column]);
  const isUnnamed = isAlone && header?.cells[column] === '';
  if (isUnnamed && isNumbering(cells) && !cells.every(labels.has)) return undefined;
  return cells.map((cell, i) => labels.placeOf(cell, body[i].line, blame));
}

export function findPlaces(
  grid: Grid,
  arrangement: Arrangement,
  blame: Blame,
): Map<Labels, number[]> {
  const { across, down, valueColumns } = arrangement;
  const { header, body } = grid;
  const { line } = header ?? body[0];
  const found = new Map<Labels, number[] | undefined>();
  if (across) found.set(across, placesAcross(grid, arrangement, across, blame));
  for (const [labels, column] of down)
    found.set(labels, placesDown(grid, labels, column, down.size === 1, blame));

  const byPosition = (labels: Labels): number[] => {
    const { name, size } = labels;
    const [count, side] =
      labels === across ? [valueColumns.length, 'column'] : [body.length, 'row'];
    if (count !== size) {
      const problem = `the values are in ${body.length} × ${valueColumns.length} rows and columns, but ${name} has ${size} groups.`;
      const remedy = `Give a ${side} to each${found.size > 1 ? '. Without labels, the rows are the first stratum in "by"' : ''}.`;
      throw blame(line, `${problem} ${remedy}`);
    }
    const twin = [...found].find(([other]) => other !== labels && other.name === name)?.[1];
    if (twin && !isInOrder(twin)) {
      const problem = `the ${side}s have no labels, and the other side is not in the order of ${name}.`;
      throw blame(line, `${problem} Label both sides.`, true);
    }
    // Labels that are numbers would pass for values if the table also lacked a row or a column.
    const edge = labels === across ? body.map(({ cells }) => cells[0]) : body[0].cells;
    const other = [...found.keys()].find((it) => it !== labels);
    const isBare = other && !found.get(other) && !header && edge.length >= FEWEST_TELLING;
    if (isBare && isInOrder(edge.map(other.find))) {
      const problem = `the first ${side} may be values, or the labels of a table that lacks a ${side}.`;
      throw blame(line, `${problem} Label both sides.`, true);
    }
    return Array.from({ length: size }, (_, i) => i);
  };
  return new Map([...found].map(([labels, places]) => [labels, places ?? byPosition(labels)]));
}
