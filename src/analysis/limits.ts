/** Sizes past which analysis is refused or cut short. docs/analysis.md lists them. */
export const ANALYSIS_LIMITS = {
  compartments: 200,
  /** Patterns of empty compartments that the search for equilibria tries. */
  faces: 256,
  equilibria: 200,
  /** Symbols in a part of the formula for R0. */
  formula: 150,
  branches: 50,
  branchPoints: 2_000,
} as const;
