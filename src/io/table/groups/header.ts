// Tells the header and the body of a table of groups from each other, and from titles and notes.
import { isMissing } from '../layout.js';
import { isNumber } from '../numbers.js';
import type { Row } from '../table.js';
import { isNumbering, type Blame, type Labels } from './labels.js';

/** Rows of one length. */
export interface Grid {
  readonly header?: Row;
  readonly body: readonly Row[];
}

type Strata = readonly Labels[];

export const isWord = (cell: string): boolean => !isMissing(cell) && !isNumber(cell);
export const isMostly = <T>(items: readonly T[], test: (item: T, i: number) => boolean): boolean =>
  2 * items.filter(test).length > items.length;

const isLabel = (cell: string, strata: Strata): boolean => strata.some(({ has }) => has(cell));
const lengthOf = ({ cells }: Row): number => cells.findLastIndex((cell) => cell !== '') + 1;

function startsWithHeader(rows: readonly Row[], strata: Strata): boolean {
  if (rows.length < 2) return false;
  const [top, next] = rows.slice(0, 2).map((row) => row.cells.slice(0, lengthOf(row)));
  const lacksCorner = top.length === next.length - 1;
  const isComplete = (cells: readonly string[], { size, has }: Labels): boolean =>
    cells.length === size && (cells.every(has) || isNumbering(cells));
  if (lacksCorner && strata.some((it) => isComplete(top, it))) return true;
  // A row that is labelled like the next is data, however bad its values are.
  const isLabelled = (cell: string, i: number): boolean =>
    isWord(cell) && isLabel(cell, strata) && isLabel(top[i] ?? '', strata);
  if (!lacksCorner && next.some(isLabelled)) return false;
  const aboveValues = top.filter((_, i) => isNumber(next[i + Number(lacksCorner)] ?? ''));
  if (isMostly(aboveValues, isWord) || top.filter(Boolean).every(isWord)) return true;
  if (strata.some(({ isCalled }) => top.some(isCalled))) return true;
  // What is left is a row of numbers, which only its corner or the table's shape shows to be labels.
  const [corner, ...rest] = top;
  const areLabels = isNumbering(rest) || strata.some(({ has }) => isMostly(rest, has));
  if (areLabels && !isNumber(corner) && !isLabel(corner, strata)) return true;
  const [across, height] = [strata[strata.length - 1], strata.length > 1 ? strata[0].size : 1];
  return (
    rows.length === height + 1 &&
    (isComplete(top, across) || (strata.length > 1 && isComplete(rest, across)))
  );
}

/** The rows without the titles above them and the notes below, none of which may hold a label. */
function withoutNotes(all: readonly Row[], strata: Strata): Row[] {
  const isKnown = (cell: string): boolean =>
    strata.some(({ has, isCalled }) => (has(cell) && !isNumber(cell)) || isCalled(cell));
  const isProse = ({ cells }: Row): boolean =>
    isWord(cells[0]) && !cells.some((cell) => isKnown(cell) || isNumber(cell));
  const rows = all.flatMap((row, i) => {
    const [first, ...rest] = row.cells;
    if (!/^#(?: |$)/.test(first) || isKnown(first)) return row;
    // NumPy writes its header as a comment.
    const cells = first === '#' && rest.length === all[i + 1]?.cells.length ? rest : row.cells;
    const plain = cells.map((cell) => cell.replace(/^#(?: |$)/, ''));
    const isHeader = isMostly(plain, (cell) => isKnown(cell) || isLabel(cell, strata));
    return isHeader || (plain.length === all[i + 1]?.cells.length && plain.some(isKnown))
      ? { ...row, cells: plain }
      : [];
  });
  let [start, end] = [0, rows.length];
  const isTitle = (i: number): boolean =>
    isProse(rows[i]) && (lengthOf(rows[i]) === 1 || lengthOf(rows[i]) < lengthOf(rows[i + 1]) - 1);
  while (start < end - 1 && isTitle(start)) start++;
  while (end > start + 1 && isProse(rows[end - 1]) && /[ :#]/.test(rows[end - 1].cells[0])) end--;
  return rows.slice(start, end);
}

export function findGrid(all: readonly Row[], strata: Strata, blame: Blame): Grid {
  const margin = (rows: readonly Row[]): number =>
    rows.reduce((least, { cells }) => Math.min(least, cells.findIndex(Boolean)), Infinity);
  const shifted = (rows: readonly Row[], by = margin(rows)): readonly Row[] =>
    by > 0 ? rows.map(({ line, cells }) => ({ line, cells: cells.slice(by) })) : rows;
  const rows = shifted(withoutNotes(shifted(all), strata));
  if (rows.length === 0) throw blame(1, 'there are no values. Check that it is the right file.');
  const header = startsWithHeader(rows, strata) ? rows[0] : undefined;
  const body = rows.slice(header ? 1 : 0);
  const lengths = body.map(lengthOf).sort((a, b) => a - b);
  const width = Math.max(lengths[lengths.length >> 1], header ? lengthOf(header) : 0);
  const fitted = (row: Row): Row => {
    const { line, cells } = row;
    if (row === header && lengthOf(row) === width - 1 && cells[0] !== '')
      return { line, cells: ['', ...cells.slice(0, width - 1)] };
    if (cells.length >= width && lengthOf(row) <= width)
      return { line, cells: cells.slice(0, width) };
    const remedy = 'Give each row as many, and put quotes around a cell that holds the delimiter.';
    throw blame(
      line,
      `there are ${lengthOf(row)} cells, but the table has ${width} columns. ${remedy}`,
    );
  };
  return { header: header && fitted(header), body: body.map(fitted) };
}
