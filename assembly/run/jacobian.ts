import { Vector } from '../linalg/vector';

/** The factors of Newton's matrix I − λ · diag(scales) · J. */
export abstract class Factors {
  /** The sign of a real matrix's determinant, once factored. */
  sign: f64 = 1;

  /** Returns false if the matrix is singular. `weights` has 1 / the size of each compartment. */
  abstract factor(lambda: v128, scales: Vector, weights: Vector): bool;

  /** Replaces b by the solution. The imaginary parts of a complex b follow its padded real ones. */
  abstract solve(b: Vector): void;
}

/** The Jacobian J of a model, for Newton's method. */
export abstract class Jacobian {
  /** Σ |J[i][j]| over j. The largest bounds the eigenvalues. */
  readonly rowSums: Vector;

  /** @param isExact Whether it has every slope, and its factors every entry. */
  constructor(
    rows: i32,
    readonly isExact: bool,
  ) {
    this.rowSums = Vector.zeros(rows);
  }

  /** An infinite slope, as of sqrt at 0, counts as 0. That slows the iteration but not its answer. */
  abstract update(t: f64, x: Vector): void;

  /** Adds factor · column · row until the next `update`. The vectors must last until then. */
  abstract addRankOne(factor: f64, column: Vector, row: Vector): void;

  /** Real factors have λ = 1, and complex ones the same scale in every compartment. */
  abstract createFactors(isComplex: bool): Factors;
}
