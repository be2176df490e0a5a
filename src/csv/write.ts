export type Cell = number | string | null | undefined;

/** A named column of a table to write. */
export type Column = readonly [name: string, cells: ArrayLike<Cell>];

const ROWS_PER_CHUNK = 2000;

/** Numbers keep every digit. Text that a spreadsheet would run as a formula gets a leading apostrophe. */
function formatCell(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const text = /^[=+\-@\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** CSV in pieces, so that a large table never has to fit in one string. */
export function* csvChunks(columns: readonly Column[]): Generator<string> {
  yield `${columns.map(([name]) => formatCell(name)).join(',')}\n`;
  const rows = columns[0][1].length;
  for (let start = 0; start < rows; start += ROWS_PER_CHUNK) {
    let chunk = '';
    for (let row = start; row < Math.min(rows, start + ROWS_PER_CHUNK); row++) {
      chunk += `${columns.map(([, cells]) => formatCell(cells[row])).join(',')}\n`;
    }
    yield chunk;
  }
}

/** A table for each item, one after another under the header of the first. */
export function* stackedCsv<T>(
  items: readonly T[],
  columnsOf: (item: T, index: number) => readonly Column[],
): Generator<string> {
  for (const [i, item] of items.entries()) {
    const chunks = csvChunks(columnsOf(item, i));
    if (i > 0) chunks.next();
    yield* chunks;
  }
}
