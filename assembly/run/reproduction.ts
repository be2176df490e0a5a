import { LU } from '../linalg/lu';
import { PowerIteration, SpectralRadius } from '../linalg/spectral-radius';
import { dot, padded, Vector } from '../linalg/vector';
import { Routine } from './routine';

/** Up to this many entries, forming F V⁻¹ is as quick as iterating without it. */
const FEW_ENTRIES: i32 = 16;

/** Rt: the spectral radius of F V⁻¹ in a given state. */
@final
export class Reproduction {
  /** The state, and then a direction among the infected. */
  private readonly input: Vector;
  private readonly column: Vector;
  private readonly F: Vector;
  private readonly V: LU;
  private readonly weights: Vector;
  private readonly K: SpectralRadius;
  /** The dominant eigenvector at the last output, which is close to the next. */
  private readonly mode: PowerIteration;

  /**
   * @param slopes Writes the products of V and of F with a direction.
   * @param entries New cases arise in the first so many of the infected. F has rows for these alone,
   *   and the spectrum of F V⁻¹ is that of their block.
   */
  constructor(
    private readonly slopes: Routine,
    private readonly size: i32,
    private readonly infected: i32,
    private readonly entries: i32,
  ) {
    this.input = Vector.zeros(padded(size) + infected);
    this.column = Vector.zeros(infected + entries);
    this.F = Vector.zeros(entries * padded(infected));
    this.V = new LU(infected);
    this.weights = Vector.zeros(infected).fill(1, infected);
    this.K = new SpectralRadius(entries);
    this.mode = new PowerIteration(entries);
  }

  at(t: f64, x: Vector): f64 {
    const width = padded(this.infected);
    const column = this.column;
    const direction = this.input.from(padded(this.size));
    this.input.copy(x, this.size);
    let hasSigns = true;
    for (let j = 0; j < this.infected; j++) {
      direction[j] = 1;
      this.slopes.call(t, this.input, column);
      direction[j] = 0;
      for (let i = 0; i < this.infected; i++) {
        this.V.row(i)[j] = column[i];
        if (column[i] > 0 && i != j) hasSigns = false;
      }
      for (let i = 0; i < this.entries; i++) {
        this.F[i * width + j] = column[this.infected + i];
        if (column[this.infected + i] < 0) hasSigns = false;
      }
    }
    if (!this.V.factor(this.weights)) return Infinity;
    const radius = this.entries > FEW_ENTRIES && hasSigns ? this.byIteration() : NaN;
    return isNaN(radius) ? this.byMatrix() : radius;
  }

  /** For F ≥ 0 and V ≤ 0 off its diagonal. It is NaN once it has cost as much as forming F V⁻¹ would. */
  private byIteration(): f64 {
    const width = padded(this.infected);
    const column = this.column;
    const mode = this.mode;
    // Such a V has an inverse with no negative entry just if V⁻¹ 1 is positive.
    column.clear(width);
    this.V.solve(column.fill(1, this.infected));
    for (let i = 0; i < this.infected; i++) if (!(column[i] > 0)) return NaN;
    mode.resume();
    for (let iteration = 0; iteration < this.entries; iteration++) {
      column.clear(width);
      for (let i = 0; i < this.entries; i++) column[i] = mode.v[i];
      this.V.solve(column);
      for (let i = 0; i < this.entries; i++)
        mode.image[i] = dot(this.F.from(i * width), column, width);
      const radius = mode.step();
      if (!isNaN(radius)) return radius;
    }
    return NaN;
  }

  private byMatrix(): f64 {
    const width = padded(this.infected);
    const column = this.column;
    for (let j = 0; j < this.entries; j++) {
      column.clear(width);
      column[j] = 1;
      this.V.solve(column);
      for (let i = 0; i < this.entries; i++) {
        this.K.row(i)[j] = dot(this.F.from(i * width), column, width);
      }
    }
    return this.K.find();
  }
}
