/** Sizes past which an exact computation is refused. docs/distributions.md lists them. */
export const CHAIN_LIMITS = {
  states: 2_000_000,
  /** The states times the flows, or times the compartments if those are more. */
  stateValues: 16_000_000,
  /** The flows times the compartments. */
  changes: 1_000_000,
  /** The entries of the LU factors, of 12 bytes each. */
  factorEntries: 60_000_000,
  /** Multiplications in one factorisation. */
  factorWork: 1e11,
  /** Edges and matrix entries visited in one call, at about a nanosecond each. */
  work: 3e11,
  /** The entries of a derived SDE's diffusion or covariance matrix. */
  formulas: 250_000,
} as const;
