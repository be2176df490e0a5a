/** Sizes past which a fit or a sweep is refused before it starts. */
export const INFERENCE_LIMITS = {
  estimates: 100,
  starts: 1_000,
  /** Observed values times estimates. */
  sensitivities: 10_000_000,
  /** The intervals over which an incidence is forecast. */
  forecast: 1_000_000,
  /** The times of a column at which a forecast has its band. More are thinned. */
  bandTimes: 1_000,
  varied: 200,
  sweepPoints: 1_000_000,
  /** Points times varied names and measures. */
  sweepValues: 20_000_000,
} as const;
