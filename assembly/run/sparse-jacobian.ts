import { Complex } from '../linalg/complex';
import { SparseLU } from '../linalg/sparse-lu';
import { padded, Pairs, Simd, sumOfMagnitudes, Vector } from '../linalg/vector';
import { Gradients } from './gradients';
import { Factors, Jacobian } from './jacobian';
import { Lists } from './lists';

/** A term factor · column · row. */
@final
class RankOne {
  factor: f64 = 0;
  column: Vector = changetype<Vector>(0);
  row: Vector = changetype<Vector>(0);
  next: RankOne | null = null;
}

/**
 * The Jacobian of a large model. Newton's matrix has a row and a column for each auxiliary variable z,
 * with the equation δz = ∇z · δx, so a sum that all rates share costs no more than its terms.
 */
@final
export class SparseJacobian extends Jacobian {
  /** The compartments and the auxiliaries. */
  readonly unknowns: i32;
  readonly work: Pairs;
  /** The first `rank` terms of this list are added to the gradients. */
  readonly terms: RankOne = new RankOne();
  rank: i32 = 0;

  constructor(
    readonly size: i32,
    readonly gradients: Gradients,
    readonly pattern: Lists,
    isExact: bool,
  ) {
    super(size + gradients.auxiliaries, isExact);
    this.unknowns = size + gradients.auxiliaries;
    this.work = Pairs.zeros(size + gradients.auxiliaries);
  }

  update(t: f64, x: Vector): void {
    const gradients = this.gradients;
    const columns = gradients.columns;
    const size = this.size;
    gradients.update(t, x);
    this.rank = 0;
    // The auxiliaries come first, since the other rows need their sums.
    for (let n = 0; n < this.unknowns; n++) {
      const i = n < gradients.auxiliaries ? size + n : n - gradients.auxiliaries;
      let sum: f64 = 0;
      for (let k = columns.start(i); k < columns.start(i + 1); k++) {
        const j = columns.at(k);
        sum += abs(gradients.slopes[k]) * (j < size ? 1 : this.rowSums[j]);
      }
      this.rowSums[i] = sum;
    }
  }

  addRankOne(factor: f64, column: Vector, row: Vector): void {
    let term = this.terms;
    for (let j = this.rank++; j > 0; j--) term = changetype<RankOne>(term.next);
    if (term.next === null) term.next = new RankOne();
    term.factor = factor;
    term.column = column;
    term.row = row;
    const sum = factor * sumOfMagnitudes(row, this.size);
    for (let i = 0; i < this.size; i++) this.rowSums[i] += abs(sum * column[i]);
  }

  createFactors(isComplex: bool): Factors {
    return new SparseFactors(this, isComplex);
  }
}

/**
 * Each term of rank one is taken in by Sherman and Morrison's formula: (M − u v)⁻¹ b = y + w (v · y),
 * where y = M⁻¹ b and w = M⁻¹ u / (1 − v · M⁻¹ u).
 */
@final
class SparseFactors extends Factors {
  private readonly lu: SparseLU;
  /** The w of each term, and how many there is room for. */
  private updates: Pairs = changetype<Pairs>(0);
  private room: i32 = 0;

  constructor(
    private readonly jacobian: SparseJacobian,
    private readonly isComplex: bool,
  ) {
    super();
    this.lu = new SparseLU(jacobian.unknowns, jacobian.pattern);
  }

  factor(lambda: v128, scales: Vector, _weights: Vector): bool {
    const jacobian = this.jacobian;
    const columns = jacobian.gradients.columns;
    const slopes = jacobian.gradients.slopes;
    const work = jacobian.work;
    const one = f64x2(1, 0);
    this.sign = 1;
    for (let step = 0; step < jacobian.unknowns; step++) {
      const i = this.lu.begin(step, work);
      const scale = f64x2.neg(i < jacobian.size ? f64x2.mul(lambda, scales.twice(i)) : one);
      for (let k = columns.start(i); k < columns.start(i + 1); k++) {
        work[columns.at(k)] = f64x2.mul(scale, slopes.twice(k));
      }
      work[i] = f64x2.add(work[i], one);
      const inverse = Complex.re(this.lu.eliminate(step, work));
      if (!isFinite(inverse)) return false;
      if (inverse < 0) this.sign = -this.sign;
    }
    if (jacobian.rank > this.room) {
      this.room = 2 * jacobian.rank - 1;
      this.updates = Pairs.zeros(this.room * jacobian.size);
    }
    for (let j = 0, term = jacobian.terms; j < jacobian.rank; j++) {
      for (let i = 0; i < jacobian.size; i++) {
        work[i] = f64x2.mul(lambda, f64x2.splat(scales[i] * term.factor * term.column[i]));
      }
      this.solveWork(j);
      const inverse = Complex.inverse(f64x2.sub(one, this.productWith(term.row)));
      const update = this.updates.from(j * jacobian.size);
      for (let i = 0; i < jacobian.size; i++) update[i] = Complex.times(inverse, work[i]);
      term = changetype<RankOne>(term.next);
    }
    return true;
  }

  solve(re: Vector): void {
    const size = this.jacobian.size;
    const work = this.jacobian.work;
    const im = re.from(padded(size));
    const isComplex = this.isComplex;
    for (let i = 0; i < size; i++) work[i] = f64x2(re[i], isComplex ? im[i] : 0);
    this.solveWork(this.jacobian.rank);
    for (let i = 0; i < size; i++) {
      re[i] = Complex.re(work[i]);
      if (isComplex) im[i] = Complex.im(work[i]);
    }
  }

  /** Solves in place, with the first `rank` terms. */
  private solveWork(rank: i32): void {
    const jacobian = this.jacobian;
    const work = jacobian.work;
    for (let i = jacobian.size; i < jacobian.unknowns; i++) work[i] = f64x2.splat(0);
    this.lu.solve(work);
    for (let j = 0, term = jacobian.terms; j < rank; j++) {
      const product = this.productWith(term.row);
      const update = this.updates.from(j * jacobian.size);
      for (let i = 0; i < jacobian.size; i++) {
        work[i] = f64x2.add(work[i], Complex.times(product, update[i]));
      }
      term = changetype<RankOne>(term.next);
    }
  }

  private productWith(row: Vector): v128 {
    const work = this.jacobian.work;
    let sum = f64x2.splat(0);
    for (let i = 0; i < this.jacobian.size; i++) sum = Simd.addProduct(sum, row.twice(i), work[i]);
    return sum;
  }
}
