import { Vector } from '../linalg/vector';
import { drawPairs, MOST_PAIRS } from '../random/ziggurat';
import { Outcome, Path, Sampler } from './path';

/** The events for which random numbers are drawn at once. */
const STOCK = MOST_PAIRS;

/** A function compiled from a small model's flows: its place in the function table. */
@unmanaged
@final
export class Jump {
  /**
   * Applies the first flow, if any, whose running sum of the rates is above `level`. It then renews
   * `sums`, which holds the sum of the rates' magnitudes and the running sums, and returns the last.
   */
  @inline
  call(t: f64, level: f64, x: Vector, peaks: Vector, sums: Vector): f64 {
    return call_indirect<f64>(changetype<u32>(this), t, level, x, peaks, sums);
  }
}

/** Gillespie's direct method, for a few flows whose rates do not depend on the time. */
@final
export class Direct extends Sampler {
  private readonly sums: Vector;
  /** Pairs of an exponential number, for the wait, and a uniform one, which picks the flow. */
  private readonly stock: Vector = Vector.zeros(2 * STOCK);
  private total: f64 = 0;

  constructor(
    path: Path,
    private readonly jump: Jump,
    flows: i32,
  ) {
    super(path);
    this.sums = Vector.zeros(1 + flows);
  }

  restart(): void {
    const path = this.path;
    this.total = this.jump.call(path.t, Infinity, path.x, path.peak, this.sums);
  }

  advance(steps: i32): Outcome {
    const path = this.path;
    for (const last = path.steps + steps; path.steps < last;) {
      drawPairs(this.stock, STOCK);
      const outcome = this.useStock();
      if (outcome != Outcome.Running) return outcome;
    }
    return Outcome.Running;
  }

  /** Makes an event happen for each pair of draws, unless the run ends first. */
  private useStock(): Outcome {
    const path = this.path;
    const jump = this.jump;
    const stock = this.stock;
    const sums = this.sums;
    const x = path.x;
    const peaks = path.peak;
    let total = this.total;
    let t = path.t;
    for (let k = 0; k < STOCK; k++) {
      const draws = stock.from(2 * k);
      const magnitude = sums[0];
      if (!(total - magnitude >= 0)) return this.pause(t, total, k, Outcome.BadRate);
      const next = t + draws[0] / magnitude;
      if (next > path.due && path.holdUntil(next)) return this.pause(t, total, k, Outcome.Done);
      t = next;
      total = jump.call(t, total * draws[1], x, peaks, sums);
    }
    return this.pause(t, total, STOCK, Outcome.Running);
  }

  private pause(t: f64, total: f64, events: i32, outcome: Outcome): Outcome {
    this.path.t = t;
    this.path.steps += events;
    this.total = total;
    return outcome;
  }
}
