import { Vector } from '../linalg/vector';
import { drawPairs, MOST_PAIRS } from '../random/ziggurat';
import { Run, Solver } from '../run/run';
import { Status } from '../run/status';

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
export class Direct extends Solver {
  private readonly sums: Vector;
  /** Pairs of an exponential number, for the wait, and a uniform one, which picks the flow. */
  private readonly stock: Vector = Vector.zeros(2 * STOCK);
  private total: f64 = 0;

  constructor(
    run: Run,
    private readonly jump: Jump,
    flows: i32,
  ) {
    super(run);
    this.sums = Vector.zeros(1 + flows);
  }

  restart(): void {
    const run = this.run;
    this.total = this.jump.call(run.t, Infinity, run.x, run.peak, this.sums);
  }

  advance(steps: i32): Status {
    const run = this.run;
    for (const last = run.steps + steps; run.steps < last;) {
      drawPairs(this.stock, STOCK);
      const status = this.useStock();
      if (status != Status.Running) return status;
    }
    return Status.Running;
  }

  /** Makes an event happen for each pair of draws, unless the run ends first. */
  private useStock(): Status {
    const run = this.run;
    const jump = this.jump;
    const stock = this.stock;
    const sums = this.sums;
    const x = run.x;
    const peaks = run.peak;
    const totals = run.totals;
    let total = this.total;
    let t = run.t;
    for (let k = 0; k < STOCK; k++) {
      const draws = stock.from(2 * k);
      const magnitude = sums[0];
      if (!(total - magnitude >= 0)) return this.pause(t, total, k, Status.BadRate);
      const next = t + draws[0] / magnitude;
      if (next > run.due && run.holdUntil(next)) return this.pause(t, total, k, Status.Done);
      t = next;
      total = jump.call(t, total * draws[1], x, peaks, sums);
      if (totals) totals.renew(x, t);
    }
    return this.pause(t, total, STOCK, Status.Running);
  }

  private pause(t: f64, total: f64, events: i32, status: Status): Status {
    this.run.t = t;
    this.run.steps += events;
    this.total = total;
    return status;
  }
}
