/** Why a piece of work returned. */
export const enum Status {
  Running,
  Done,
  /** A value is not finite, or a count is too large to be exact. */
  NotFinite,
  /** A rate is negative or not finite. */
  BadRate,
  StepTooSmall,
  StepTooLarge,
  NoConvergence,
  TooManySteps,
  /** An event gave a value that its target cannot have. */
  BadJump,
  /** An event fires again and again while the time stands still, or ever faster. */
  EndlessEvent,
  TooManyEvents,
  /** A series has no finite value. */
  BadSeries,
  /** There is no room for another state of a chain, or for another entry of its factors. */
  Full,
  // The work goes on once the facade has provided what is seldom needed and costly to make.
  WantsTangent,
  /** The first Jacobian, or one that leaves out less than the last. */
  WantsJacobian,
  WantsRounding,
  WantsElimination,
}
