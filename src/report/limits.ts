/** How much a report prints. Past each of these it says what it leaves out. */
export const REPORT_LIMITS = {
  /** The rows of a table, and the equations of a list. */
  rows: 200,
  /** The rows or columns of a matrix or a Routh table. */
  matrix: 12,
  /** The groups of a stratum that are listed, and the rows and the names of a table by group. */
  groups: 20,
  groupRows: 40,
  sideBySide: 6,
  /** The compartments of a covariance matrix in symbols. */
  covariance: 4,
  /** The equilibria that get their working. */
  equilibria: 12,
  /** The characters of LaTeX in one formula. */
  formula: 20_000,
  /** The points of a schedule. */
  schedule: 12,
} as const;
