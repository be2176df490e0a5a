import { ComplexLU } from '../linalg/complex-lu';
import { LU } from '../linalg/lu';
import { Pairs, sumOfMagnitudes, Vector } from '../linalg/vector';
import { Factors, Jacobian } from './jacobian';
import { Run } from './run';

/** Every entry of the Jacobian, from one call of the tangent routine for each column. */
@final
export class DenseJacobian extends Jacobian {
  private readonly entries: Vector;
  /** The state followed by a direction, as the tangent routine takes them. */
  private readonly input: Vector;
  private readonly column: Vector;

  constructor(readonly run: Run) {
    super(run.size, true);
    this.entries = Vector.zeros(run.size * run.width);
    this.input = Vector.zeros(2 * run.width);
    this.column = Vector.zeros(run.width);
  }

  update(t: f64, x: Vector): void {
    const size = this.run.size;
    const width = this.run.width;
    const direction = this.input.from(width);
    this.input.copy(x, width);
    this.rowSums.clear(width);
    for (let j = 0; j < size; j++) {
      direction[j] = 1;
      this.run.tangent.call(t, this.input, this.column);
      direction[j] = 0;
      for (let i = 0; i < size; i++) {
        const slope = isFinite(this.column[i]) ? this.column[i] : 0;
        this.entries[i * width + j] = slope;
        this.rowSums[i] += abs(slope);
      }
    }
  }

  @inline
  row(i: i32): Vector {
    return this.entries.from(i * this.run.width);
  }

  addRankOne(factor: f64, column: Vector, row: Vector): void {
    const size = this.run.size;
    for (let i = 0; i < size; i++) {
      if (column[i] == 0) continue;
      const slopes = this.row(i);
      slopes.combine(slopes, column[i] * factor, row, this.run.width);
      this.rowSums[i] = sumOfMagnitudes(slopes, size);
    }
  }

  createFactors(isComplex: bool): Factors {
    if (isComplex) return new ComplexFactors(this);
    return new RealFactors(this);
  }
}

@final
class RealFactors extends Factors {
  private readonly lu: LU;

  constructor(private readonly jacobian: DenseJacobian) {
    super();
    this.lu = new LU(jacobian.run.size);
  }

  factor(_lambda: v128, scales: Vector, weights: Vector): bool {
    const jacobian = this.jacobian;
    const lu = this.lu;
    for (let i = 0; i < jacobian.run.size; i++) {
      const row = lu.row(i);
      row.scale(-scales[i], jacobian.row(i), lu.width);
      row[i] += 1;
    }
    const isRegular = lu.factor(weights);
    this.sign = lu.sign;
    return isRegular;
  }

  solve(b: Vector): void {
    this.lu.solve(b);
  }
}

@final
class ComplexFactors extends Factors {
  private readonly lu: ComplexLU;
  private readonly given: Pairs;
  private readonly solution: Pairs;

  constructor(private readonly jacobian: DenseJacobian) {
    super();
    this.lu = new ComplexLU(jacobian.run.size);
    this.given = Pairs.zeros(jacobian.run.width);
    this.solution = Pairs.zeros(jacobian.run.width);
  }

  factor(lambda: v128, scales: Vector, weights: Vector): bool {
    const size = this.jacobian.run.size;
    const scale = f64x2.mul(lambda, f64x2.splat(-scales[0]));
    for (let i = 0; i < size; i++) {
      const row = this.lu.row(i);
      const slopes = this.jacobian.row(i);
      for (let j = 0; j < size; j++) row[j] = f64x2.mul(scale, slopes.twice(j));
      row[i] = f64x2.add(row[i], f64x2(1, 0));
    }
    return this.lu.factor(weights);
  }

  solve(re: Vector): void {
    const width = this.jacobian.run.width;
    const im = re.from(width);
    const given = this.given;
    const solution = this.solution;
    for (let i = 0; i < width; i += 2) {
      given[i] = v128.shuffle<f64>(re.pair(i), im.pair(i), 0, 2);
      given[i + 1] = v128.shuffle<f64>(re.pair(i), im.pair(i), 1, 3);
    }
    this.lu.solve(given, solution);
    for (let i = 0; i < width; i += 2) {
      re.setPair(i, v128.shuffle<f64>(solution[i], solution[i + 1], 0, 2));
      im.setPair(i, v128.shuffle<f64>(solution[i], solution[i + 1], 1, 3));
    }
  }
}
