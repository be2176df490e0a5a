/** Why a piece of work on a chain returned. src/wasm/chain.ts names these by their numbers. */
export enum Outcome {
  Running,
  Done,
  /** There is no room for another state, or for another entry of the factors. */
  Full,
  BadRate,
  StepTooLarge,
  StepTooSmall,
  WantsElimination,
}
