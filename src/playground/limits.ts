/** Sizes past which the page would stop being responsive. */
export const PLAYGROUND_LIMITS = {
  /** The characters of a model in the editor. */
  modelText: 200_000,
  /** The lines that the editor numbers. */
  lines: 5_000,
  /** The bytes that a link unpacks to. It holds any model that the editor does. */
  linkBytes: 2_000_000,
  /** The parameters that get a slider, the compartments that get a field, and the columns to fit. */
  controls: 100,
  orders: 8,
  fileBytes: 20_000_000,
} as const;
