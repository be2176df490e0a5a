export const ENSEMBLE_LIMITS = {
  /** The runs of one call. */
  runs: 1_000_000_000,
  /** Compartments times output times. Each has a histogram in every thread. */
  values: 400_000,
  quantiles: 101,
} as const;
