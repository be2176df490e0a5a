// Turns a table with time across its columns, so that each value has a row.
import { checkLimit } from '../../limits.js';
import { readColumns, type Context, type RawColumn } from './columns.js';
import { TABLE_LIMITS } from './limits.js';
import { freeName, namesTime, unitOf } from './names.js';
import type { Table, TableColumn } from './table.js';
import type { TimeSpan } from './time-header.js';

function repeated(
  column: TableColumn,
  length: number,
  source: (row: number) => number,
): TableColumn {
  const values = Array.from({ length }, (_, row) => column.values[source(row)]);
  if (column.kind !== 'text') return { ...column, values } as TableColumn;
  const firstBad = values.indexOf(column.values[column.firstBad]);
  return { ...column, values, firstBad } as TableColumn;
}

/**
 * The times come first, then the columns that label the rows, and then `value`.
 * @param headerLine The line that holds the times.
 * @param keepLabels False if the rows are to be added up, which needs only the labels of time.
 */
export function turn(
  raw: readonly RawColumn[],
  { start, end, name, times: headings }: TimeSpan,
  headerLine: number,
  context: Context,
  keepLabels: boolean,
): Pick<Table, 'columns' | 'lines'> {
  const isTime = ({ position }: RawColumn): boolean => position > start && position <= end;
  const timed = raw.filter(isTime);
  let labels = raw.filter((column) => !isTime(column));
  // In `day,1,2,3` above `cases,5,8,9` the corner names the times, and not its own column.
  const corner = start === 1 ? labels[0] : undefined;
  if (corner?.position === 1 && namesTime(corner.name)) {
    const isPart = (name === 'year') !== (unitOf(corner.name) === 'year');
    if (!isPart) {
      name = corner.name;
      labels = [{ ...corner, name: 'series' }, ...labels.slice(1)];
    }
  }
  if (!keepLabels) labels = labels.filter((label) => namesTime(label.name));

  const [width, length] = [timed.length, timed.length * context.lines.length];
  const remedy = 'Keep fewer rows with "where" (--where), or add them up with "sum" (--sum).';
  checkLimit(length * (labels.length + 2), TABLE_LIMITS.cells, 'cells, once turned,', remedy);
  const rowOf = (k: number): number => Math.floor(k / width);
  const lines = Array.from({ length }, (_, k) => context.lines[rowOf(k)]);
  const cells = Array.from({ length }, (_, k) => timed[k % width].cells[rowOf(k)]);
  const taken = labels.map((label) => label.name);
  const position = start + 1;
  const [times] = readColumns(
    [
      {
        name: freeName(taken, name),
        position,
        cells: timed.map((column, i) => headings?.[i] ?? column.name),
      },
    ],
    { ...context, lines: timed.map(() => headerLine) },
  );
  const [value] = readColumns([{ name: 'value', position, cells }], { ...context, lines });
  const renamed = labels.map((it) =>
    /^value$/i.test(it.name) ? { ...it, name: freeName(taken, it.name) } : it,
  );
  const columns = [
    repeated(times, length, (k) => k % width),
    ...readColumns(renamed, context).map((column) => repeated(column, length, rowOf)),
    value,
  ];
  return { columns, lines };
}
