/** Sizes past which analysis is refused or cut short. docs/analysis.md lists them. */
export const ANALYSIS_LIMITS = {
  compartments: 20_000,
  /** Slopes that are not 0 in one sparse matrix. */
  slopes: 2_000_000,
  /** The operations in finding one such matrix, and the updates of entries in one elimination. */
  operations: 1_000_000_000,
  updates: 400_000_000,
  /** Compartments in what needs dense matrices: all but R0, its elasticities and its shares. */
  dense: 200,
  /** Compartments in what needs a seasonal R0 many times: its elasticities, and a close search for a threshold. */
  smallSeasonal: 40,
  /** The firings of one event in a season. */
  pulses: 10_000,
  /** Patterns of empty compartments that the search for equilibria tries. */
  faces: 256,
  equilibria: 200,
  /** Symbols in a part of the formula for R0. */
  formula: 150,
  /** Compartments in an analysis in symbols, and its operations on terms. */
  symbolic: 40,
  algebra: 500_000,
  branches: 50,
  branchPoints: 2_000,
} as const;

export const FEWER_LINKS = 'Merge groups, or link each to fewer others.';
