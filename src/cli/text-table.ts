/** Rows as lines of left-aligned columns. */
export function textTable(rows: readonly (readonly string[])[], indent = ''): string {
  const widths: number[] = [];
  for (const row of rows)
    row.forEach((cell, i) => (widths[i] = Math.max(widths[i] ?? 0, cell.length)));
  const line = (row: readonly string[]): string =>
    row.map((cell, i) => cell.padEnd(widths[i])).join('  ');
  return rows.map((row) => `${(indent + line(row)).trimEnd()}\n`).join('');
}
