import { dot, Vector } from './vector';

/**
 * Anderson acceleration of a fixed-point iteration: it returns the mix of the iterates so far whose
 * residual is least. On a linear problem it converges as GMRES does.
 */
@final
export class Anderson {
  /** Differences of residuals, made orthonormal, each followed by the like difference of iterates. */
  private readonly differences: Vector;
  /** The last residual, followed by the last iterate. */
  private readonly last: Vector;
  /** −1 before the first iterate. */
  private count: i32 = -1;

  constructor(
    private readonly residualLength: i32,
    private readonly iterateLength: i32,
    private readonly capacity: i32,
  ) {
    this.differences = Vector.unset(capacity * (residualLength + iterateLength));
    this.last = Vector.unset(residualLength + iterateLength);
  }

  restart(): void {
    this.count = -1;
  }

  /** Takes a residual followed by the iterate that it led to, and improves that iterate in place. */
  mix(both: Vector): void {
    const split = this.residualLength;
    const length = split + this.iterateLength;
    if (this.count < 0 || this.count == this.capacity) this.count = 0;
    else this.addDifference(both, length);
    this.last.copy(both, length);
    const iterate = both.from(split);
    for (let k = 0; k < this.count; k++) {
      const difference = this.differences.from(k * length);
      iterate.combine(
        iterate,
        -dot(difference, both, split),
        difference.from(split),
        length - split,
      );
    }
  }

  private addDifference(both: Vector, length: i32): void {
    const split = this.residualLength;
    const fresh = this.differences.from(this.count * length);
    fresh.combine(both, -1, this.last, length);
    const before = dot(fresh, fresh, split);
    for (let k = 0; k < this.count; k++) {
      const difference = this.differences.from(k * length);
      fresh.combine(fresh, -dot(difference, fresh, split), difference, length);
    }
    const after = dot(fresh, fresh, split);
    // A difference that the others nearly span would only magnify what is not linear.
    if (after > 1e-8 * before && isFinite(after)) {
      fresh.scale(1 / sqrt(after), fresh, length);
      this.count++;
    } else this.count = 0;
  }
}
