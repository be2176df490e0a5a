import { LU } from '../linalg/lu';
import { SpectralRadius } from '../linalg/spectral-radius';
import { dot, padded, Vector } from '../linalg/vector';
import { Routine } from './routine';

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
  }

  at(t: f64, x: Vector): f64 {
    const width = padded(this.infected);
    const column = this.column;
    const direction = this.input.from(padded(this.size));
    this.input.copy(x, this.size);
    for (let j = 0; j < this.infected; j++) {
      direction[j] = 1;
      this.slopes.call(t, this.input, column);
      direction[j] = 0;
      for (let i = 0; i < this.infected; i++) this.V.row(i)[j] = column[i];
      for (let i = 0; i < this.entries; i++) this.F[i * width + j] = column[this.infected + i];
    }
    if (!this.V.factor(this.weights)) return Infinity;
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
