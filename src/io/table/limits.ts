/** Sizes past which a table is refused. Rows and cells count only what `where` keeps. */
export const TABLE_LIMITS = {
  bytes: 250_000_000,
  lines: 20_000_000,
  lineLength: 1_000_000,
  columns: 20_000,
  rows: 1_000_000,
  cells: 10_000_000,
  periods: 100_000,
} as const;

export const TRIM_THE_TABLE = 'Keep only the rows and columns that you need.';
export const FILTER_THE_TABLE = 'Keep only the rows that you need, with "where" (--where).';
