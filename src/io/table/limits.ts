/** Sizes past which a table is refused. */
export const TABLE_LIMITS = {
  bytes: 20_000_000,
  lines: 500_000,
  lineLength: 200_000,
  columns: 2_000,
  cells: 2_000_000,
} as const;

export const TRIM_THE_TABLE = 'Keep only the rows and columns that you need.';
