import { Vector } from '../linalg/vector';
import { Random } from '../random/generator';
import { prepareZiggurats } from '../random/ziggurat';

/** Why `advance` returned. src/wasm/sampling.ts has the same list. */
export const enum Outcome {
  Running,
  Done,
  /** A rate is negative or not finite, at the path's time and state. */
  BadRate,
  /** The state is not finite, or a count is too large to be exact. */
  Overflow,
  StepTooLarge,
  TooManySteps,
}

/** A compartment that holds fewer than this can be emptied by chance within a sound step. */
const CROWD: f64 = 10;

/** One random run: its state, and what is recorded of it. It can be started again and again. */
@final
export class Path {
  readonly until: f64;
  /** The compartments, and after them whatever else the sampler's routines read. */
  readonly x: Vector;
  /** One series after another. */
  readonly output: Vector;
  /** Each compartment's greatest value. After them come the times at which it first had it. */
  readonly peak: Vector;
  readonly peakTime: Vector;
  /** Whether peaks are wanted. Without that they start infinite, and so cost next to nothing. */
  tracksPeaks: bool = false;
  t: f64 = 0;
  /** The time of the next output; infinite after the last. */
  due: f64 = 0;
  steps: f64 = 0;
  /** A compartment that one step was expected to empty, in any run; −1 if there is none. */
  drained: i32 = -1;
  private recorded: i32 = 0;

  /** @param length The length of `x` and of `initial`. */
  constructor(
    readonly size: i32,
    readonly length: i32,
    private readonly initial: Vector,
    readonly from: f64,
    private readonly times: Vector,
    readonly points: i32,
    private readonly key: Vector,
  ) {
    const peaks = Vector.zeros(2 * size);
    this.until = times[points - 1];
    this.x = Vector.zeros(length);
    this.output = Vector.zeros(size * points);
    this.peak = peaks;
    this.peakTime = peaks.from(size);
    prepareZiggurats();
  }

  start(run: f64): void {
    Random.start(this.key, run);
    this.x.copy(this.initial, this.length);
    for (let i = 0; i < this.size; i++) {
      this.peak[i] = this.tracksPeaks ? this.x[i] : Infinity;
      this.peakTime[i] = this.from;
    }
    this.t = this.from;
    this.steps = 0;
    this.recorded = 0;
    this.due = this.times[0];
  }

  /** Stores a state at the time that is due. */
  record(state: Vector): void {
    const points = this.points;
    const column = this.output.from(this.recorded++);
    for (let i = 0, size = this.size; i < size; i++) column[i * points] = state[i];
    this.due = this.recorded < points ? this.times[this.recorded] : Infinity;
  }

  /** Stores the present state at each output before t, and tells whether that ends the run. */
  holdUntil(t: f64): bool {
    while (this.due < t) this.record(this.x);
    return this.due == Infinity;
  }

  @inline
  notePeak(i: i32, value: f64, t: f64): void {
    if (value > this.peak[i]) {
      this.peak[i] = value;
      this.peakTime[i] = t;
    }
  }

  /** Notes the peaks after a step, and tells whether every value is smaller than `bound`. */
  inspect(bound: f64): bool {
    for (let i = 0; i < this.size; i++) {
      const value = this.x[i];
      if (!(abs(value) < bound)) return false;
      this.notePeak(i, value, this.t);
    }
    return true;
  }

  /** Notes that a step is expected to take `amount` from a compartment that holds `held`. */
  @inline
  expectDraw(i: i32, held: f64, amount: f64): void {
    if (amount > held && held >= CROWD) this.drained = i;
  }
}

export abstract class Sampler {
  constructor(readonly path: Path) {}

  /** Readies the sampler, after its path has been started. */
  restart(): void {}

  /** Works for about `steps` steps. The path does not depend on how the work is divided. */
  abstract advance(steps: i32): Outcome;
}
