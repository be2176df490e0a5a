import { Complex } from '../linalg/complex';
import { Eigensystem } from '../linalg/eigen';
import { addProduct } from '../linalg/product';
import { padded, Pairs, Vector } from '../linalg/vector';
import { Factors, Jacobian } from '../run/jacobian';
import { NewtonSystem } from './newton-system';

/** An eigenvalue with a smaller imaginary part, relative to its size, is real. */
const REAL: f64 = 1e-9;
/** The modes must give back the matrix this closely. What they miss only slows the iteration. */
const FAITHFUL: f64 = 1e-5;

/**
 * For one order in all compartments. In the eigenvectors of A the system splits exactly, into
 * (I − λ D J) y = w for each eigenvalue λ. One of each conjugate pair is enough.
 */
@final
export class ModalSystem extends NewtonSystem {
  private modes: i32 = 0;
  private readonly values: Pairs;
  /** From the stages to each mode's real and imaginary part, by rows, and back, by columns. */
  private readonly toModes: Vector;
  private readonly toStages: Vector;
  private readonly factors: StaticArray<Factors | null>;
  private readonly parts: Vector;

  constructor(
    private readonly size: i32,
    private readonly stages: i32,
    private readonly matrix: Vector,
    private readonly powers: Vector,
  ) {
    super();
    this.values = Pairs.zeros(stages);
    this.toModes = Vector.zeros(2 * stages * stages);
    this.toStages = Vector.zeros(2 * stages * stages);
    this.factors = new StaticArray<Factors | null>(stages);
    this.parts = Vector.unset(2 * stages * padded(size));
  }

  /** Finds the modes, and tells whether they can be used. */
  split(jacobian: Jacobian): bool {
    const stages = this.stages;
    const eigen = new Eigensystem(this.matrix, stages);
    for (let k = 0; k < stages; k++) {
      const value = eigen.values[k];
      const tilt = Complex.im(value) / Complex.size(value);
      if (tilt < -REAL) continue;
      const copies: f64 = tilt > REAL ? 2 : 1;
      const at = 2 * this.modes * stages;
      for (let s = 0; s < stages; s++) {
        this.toModes[at + s] = Complex.re(eigen.left[k * stages + s]);
        this.toModes[at + stages + s] = Complex.im(eigen.left[k * stages + s]);
        this.toStages[at + s] = copies * Complex.re(eigen.right[k * stages + s]);
        this.toStages[at + stages + s] = -copies * Complex.im(eigen.right[k * stages + s]);
      }
      this.values[this.modes++] = value;
    }
    if (!this.isFaithful()) return false;
    for (let k = 0; k < this.modes; k++) this.factors[k] = jacobian.createFactors(true);
    return true;
  }

  factor(weights: Vector): bool {
    for (let k = 0; k < this.modes; k++) {
      const factors = changetype<Factors>(this.factors[k]);
      if (!factors.factor(this.values[k], this.powers, weights)) return false;
    }
    return true;
  }

  solve(residuals: Vector): void {
    const width = padded(this.size);
    const stages = this.stages;
    const rows = 2 * padded(this.modes);
    this.parts.clear(rows * width);
    addProduct(this.parts, rows, this.toModes, stages, 1, residuals, stages, width);
    for (let k = 0; k < this.modes; k++) {
      changetype<Factors>(this.factors[k]).solve(this.parts.from(2 * k * width));
    }
    residuals.clear(stages * width);
    addProduct(residuals, stages, this.toStages, 1, stages, this.parts, 2 * this.modes, width);
  }

  private isFaithful(): bool {
    const stages = this.stages;
    for (let i = 0; i < stages; i++) {
      for (let j = 0; j < stages; j++) {
        let rest = this.matrix[i * stages + j];
        for (let k = 0, at = 0; k < this.modes; k++, at += 2 * stages) {
          const left = f64x2(this.toModes[at + j], this.toModes[at + stages + j]);
          const term = Complex.times(this.values[k], left);
          rest -=
            this.toStages[at + i] * Complex.re(term) +
            this.toStages[at + stages + i] * Complex.im(term);
        }
        if (!(abs(rest) <= FAITHFUL)) return false;
      }
    }
    return true;
  }
}
