import { padded, Simd, Vector } from '../linalg/vector';
import { Factors, Jacobian } from '../run/jacobian';
import { StageMatrices } from './integrals';
import { NewtonSystem } from './newton-system';

/**
 * For mixed orders, which no change of basis splits. With A's lower triangular factor L in place of A,
 * the stages decouple into one small system each, and the error of infinitely stiff modes still
 * vanishes in as many sweeps as there are stages.
 */
@final
export class TriangularSystem extends NewtonSystem {
  private readonly factors: StaticArray<Factors>;
  private readonly scratch: Vector;

  constructor(
    jacobian: Jacobian,
    private readonly size: i32,
    stages: i32,
    private readonly lower: StageMatrices,
    private readonly powers: Vector,
  ) {
    super();
    const factors = new StaticArray<Factors>(stages);
    for (let s = 0; s < stages; s++) factors[s] = jacobian.createFactors(false);
    this.factors = factors;
    this.scratch = Vector.zeros(size);
  }

  factor(weights: Vector): bool {
    const scales = this.scratch;
    for (let s = 0; s < this.factors.length; s++) {
      for (let i = 0; i < this.size; i += 2) {
        scales.setPair(i, f64x2.mul(this.powers.pair(i), this.lower.at(s, s, i).pair(0)));
      }
      if (!this.factors[s].factor(f64x2(1, 0), scales, weights)) return false;
    }
    return true;
  }

  /**
   * Each stage solves δ − J D (L_ss δ + u) = residual, with u the earlier stages' share. In terms of
   * v = D (L_ss δ + u) it is (I − D L_ss J) v = D (L_ss residual + u).
   */
  solve(residuals: Vector): void {
    const width = padded(this.size);
    const earlier = this.scratch;
    for (let s = 0; s < this.factors.length; s++) {
      const residual = residuals.from(s * width);
      for (let i = 0; i < width; i += 2) {
        const u = this.lower.rowTimes(s, s, residuals, i);
        earlier.setPair(i, u);
        const sum = Simd.addProduct(u, this.lower.at(s, s, i).pair(0), residual.pair(i));
        residual.setPair(i, f64x2.mul(this.powers.pair(i), sum));
      }
      this.factors[s].solve(residual);
      for (let i = 0; i < width; i += 2) {
        const sum = f64x2.sub(f64x2.div(residual.pair(i), this.powers.pair(i)), earlier.pair(i));
        residual.setPair(i, f64x2.div(sum, this.lower.at(s, s, i).pair(0)));
      }
    }
  }
}
