import { Vector } from '../linalg/vector';
import { Reproduction } from './reproduction';
import { Routine } from './routine';

/** Stores a run's outputs: its state, or series that are computed from it. */
@final
export class Recorder {
  /** One series after another. */
  readonly output: Vector;
  private recorded: i32 = 0;
  /** What `series` reads: the state, followed by Rt. */
  private readonly input: Vector;
  private readonly values: Vector;
  /** The counters at the last output. */
  private readonly counted: Vector;

  /**
   * @param series Computes the `rows` outputs. Without it they are the state.
   * @param increments How many counters, at the end of the state, count from the last output.
   */
  constructor(
    readonly times: Vector,
    readonly points: i32,
    private readonly size: i32,
    private readonly rows: i32,
    private readonly series: Routine,
    private readonly increments: i32,
    private readonly reproduction: Reproduction | null,
  ) {
    this.output = Vector.unset(rows * points);
    this.input = Vector.zeros(size + 1);
    this.values = Vector.zeros(rows);
    this.counted = Vector.zeros(size);
  }

  /** Returns the time of the first output. */
  start(): f64 {
    this.recorded = 0;
    this.counted.clear(this.size);
    return this.times[0];
  }

  /** Returns the time of the next output; infinite after the last. */
  @inline
  record(state: Vector): f64 {
    const points = this.points;
    assert(this.recorded < points);
    const values = this.series.exists ? this.compute(state) : state;
    const column = this.output.from(this.recorded++);
    for (let i = 0, rows = this.rows; i < rows; i++) column[i * points] = values[i];
    return this.recorded < points ? this.times[this.recorded] : Infinity;
  }

  /** The time of the first output that is still to come after t; infinite if there is none. */
  after(t: f64): f64 {
    let k = this.recorded;
    while (k < this.points && this.times[k] <= t) k++;
    return k < this.points ? this.times[k] : Infinity;
  }

  private compute(state: Vector): Vector {
    const t = this.times[this.recorded];
    const input = this.input;
    input.copy(state, this.size);
    for (let i = this.size - this.increments; i < this.size; i++) {
      input[i] -= this.counted[i];
      this.counted[i] = state[i];
    }
    const reproduction = this.reproduction;
    if (reproduction) input[this.size] = reproduction.at(t, state);
    this.series.call(t, input, this.values);
    return this.values;
  }
}
