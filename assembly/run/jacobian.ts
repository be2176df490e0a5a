import { LU } from '../linalg/lu';
import { Vector } from '../linalg/vector';
import { Run } from './run';

/** The exact Jacobian of a model, for Newton's method. */
@final
export class Jacobian {
  private readonly entries: Vector;
  /** The state followed by a direction, as the tangent routine takes them. */
  private readonly input: Vector;
  private readonly column: Vector;

  constructor(private readonly run: Run) {
    this.entries = Vector.zeros(run.size * run.width);
    this.input = Vector.zeros(2 * run.width);
    this.column = Vector.zeros(run.width);
  }

  /** An infinite slope, as of sqrt at 0, counts as 0. That slows the iteration but not its answer. */
  update(t: f64, x: Vector): void {
    const size = this.run.size;
    const width = this.run.width;
    const direction = this.input.from(width);
    this.input.copy(x, width);
    for (let j = 0; j < size; j++) {
      direction[j] = 1;
      this.run.tangent.call(t, this.input, this.column);
      direction[j] = 0;
      for (let i = 0; i < size; i++) {
        const slope = this.column[i];
        this.entries[i * width + j] = isFinite(slope) ? slope : 0;
      }
    }
  }

  @inline
  row(i: i32): Vector {
    return this.entries.from(i * this.run.width);
  }

  /** Σ |J[i][j]| over j. The largest bounds the eigenvalues. */
  rowSum(i: i32): f64 {
    const row = this.row(i);
    let sum: f64 = 0;
    for (let j = 0; j < this.run.size; j++) sum += abs(row[j]);
    return sum;
  }

  /** Factors I − diag(scales) · J into `lu`, and returns false if it is singular. */
  factor(lu: LU, scales: Vector, weights: Vector): bool {
    const width = this.run.width;
    for (let i = 0; i < this.run.size; i++) {
      const row = lu.row(i);
      row.scale(-scales[i], this.row(i), width);
      row[i] += 1;
    }
    return lu.factor(weights);
  }
}
