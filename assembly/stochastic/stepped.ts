import { Vector } from '../linalg/vector';
import { Grid } from '../run/grid';
import { Outcome, Path, Sampler } from './path';

/** Takes `count` equal steps to the horizon. A method supplies `step`. */
export abstract class SteppedSampler extends Sampler {
  protected readonly h: f64;
  private readonly grid: Grid;
  /** The state before the last step, for an output that falls within it. */
  protected readonly previous: Vector;
  /** The time of the next output, in steps. */
  private due: f64 = 0;

  /** @param continuous Whether outputs within a step are interpolated. Counts keep their value. */
  constructor(
    path: Path,
    private readonly count: f64,
    private readonly continuous: bool,
  ) {
    super(path);
    this.h = (path.until - path.from) / count;
    this.grid = new Grid(path.from, path.until, count);
    this.previous = Vector.zeros(path.size);
  }

  /** Moves the path from its time to `next`. */
  protected abstract step(next: f64): Outcome;

  restart(): void {
    this.due = this.position(this.path.due);
  }

  advance(steps: i32): Outcome {
    const path = this.path;
    for (; steps > 0; steps--) {
      while (this.due <= path.steps) this.record(path.x);
      if (path.steps == this.count) return Outcome.Done;
      const n = path.steps + 1;
      if (this.due < n) this.previous.copy(path.x, path.size);
      const outcome = this.step(this.grid.at(n));
      if (outcome != Outcome.Running) return outcome;
      path.steps = n;
      if (this.due < n) this.recordWithin();
    }
    return Outcome.Running;
  }

  /** Linear interpolation keeps signs and totals. It moves `previous` along, from output to output. */
  private recordWithin(): void {
    const path = this.path;
    const state = this.previous;
    for (let at = path.steps - 1; this.due < path.steps; this.record(state)) {
      if (!this.continuous) continue;
      const share = (this.due - at) / (path.steps - at);
      for (let i = 0; i < path.size; i++) {
        if (state[i] != path.x[i]) state[i] = (1 - share) * state[i] + share * path.x[i];
      }
      at = this.due;
    }
  }

  private record(state: Vector): void {
    this.path.record(state);
    this.due = this.position(this.path.due);
  }

  /** A time in steps. One within rounding of a step's end is that end. */
  private position(t: f64): f64 {
    const path = this.path;
    const steps = ((t - path.from) / (path.until - path.from)) * this.count;
    const rounding = (8 * f64.EPSILON * max(abs(t), abs(path.from))) / this.h;
    return abs(steps - nearest(steps)) <= rounding ? nearest(steps) : steps;
  }
}
