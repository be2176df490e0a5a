import { Complex } from '../linalg/complex';
import { ComplexLU } from '../linalg/complex-lu';
import { Eigensystem } from '../linalg/eigen';
import { addProduct } from '../linalg/product';
import { padded, Pairs, Vector } from '../linalg/vector';
import { Jacobian } from '../run/jacobian';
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
  private readonly factors: StaticArray<ComplexLU | null>;
  private readonly parts: Vector;
  private readonly given: Pairs;
  private readonly solution: Pairs;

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
    this.factors = new StaticArray<ComplexLU | null>(stages);
    this.parts = Vector.zeros(2 * stages * padded(size));
    this.given = Pairs.zeros(padded(size));
    this.solution = Pairs.zeros(padded(size));
  }

  /** Finds the modes, and tells whether they can be used. */
  split(): bool {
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
    for (let k = 0; k < this.modes; k++) this.factors[k] = new ComplexLU(this.size);
    return true;
  }

  factor(jacobian: Jacobian, weights: Vector): bool {
    for (let k = 0; k < this.modes; k++) {
      const lu = changetype<ComplexLU>(this.factors[k]);
      const scale = f64x2.mul(this.values[k], f64x2.splat(-this.powers[0]));
      for (let i = 0; i < this.size; i++) {
        const row = lu.row(i);
        const slopes = jacobian.row(i);
        for (let j = 0; j < this.size; j++) row[j] = f64x2.mul(scale, slopes.twice(j));
        row[i] = f64x2.add(row[i], f64x2(1, 0));
      }
      if (!lu.factor(weights)) return false;
    }
    return true;
  }

  solve(residuals: Vector): void {
    const width = padded(this.size);
    const stages = this.stages;
    const given = this.given;
    const solution = this.solution;
    const rows = 2 * padded(this.modes);
    this.parts.clear(rows * width);
    addProduct(this.parts, rows, this.toModes, stages, 1, residuals, stages, width);
    for (let k = 0; k < this.modes; k++) {
      const re = this.parts.from(2 * k * width);
      const im = re.from(width);
      for (let i = 0; i < width; i += 2) {
        given[i] = v128.shuffle<f64>(re.pair(i), im.pair(i), 0, 2);
        given[i + 1] = v128.shuffle<f64>(re.pair(i), im.pair(i), 1, 3);
      }
      changetype<ComplexLU>(this.factors[k]).solve(given, solution);
      for (let i = 0; i < width; i += 2) {
        re.setPair(i, v128.shuffle<f64>(solution[i], solution[i + 1], 0, 2));
        im.setPair(i, v128.shuffle<f64>(solution[i], solution[i + 1], 1, 3));
      }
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
