import { Vector } from '../linalg/vector';

/**
 * The linear system of Newton's method for a step's slopes: δ − J D A δ = residual, where D = h^α and A
 * integrates over the stages. No form of it factors one matrix over all stages and compartments.
 */
export abstract class NewtonSystem {
  /** Prepares for the present D, and returns false if the system is singular. */
  abstract factor(weights: Vector): bool;

  /** Replaces the residuals, stage after stage, by δ or an approximation to it. */
  abstract solve(residuals: Vector): void;
}
