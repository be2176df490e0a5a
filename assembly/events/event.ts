import { Vector } from '../linalg/vector';
import { Routine } from '../run/routine';
import { Jumps } from './jumps';

/** So many firings in a row, within INSTANT of the elapsed time, have no end. */
const BURST: f64 = 1000;
const INSTANT: f64 = 1e-7;
/** Firings pile up once the gap between them has shrunk this often in a row, and to this share. */
const SHRINKINGS: i32 = 3;
const PILED_UP: f64 = 1e-5;

/** One event of a model: what it does, and how it has fired in this run. */
@final
export class Event {
  /** Whether its condition held when that was last evaluated. */
  holds: bool = false;
  firings: f64 = 0;
  /** What it last tried to change, as in `targets` or −1 for its share, and to what value. */
  target: i32 = 0;
  value: f64 = 0;
  private readonly values: Vector;
  private burstStart: f64 = 0;
  private lastTime: f64 = 0;
  private lastGap: f64 = 0;
  private widestGap: f64 = 0;
  private shrinkings: i32 = 0;

  /**
   * @param action Writes the new value of each target, and then the share of each move.
   * @param targets Places in the state, or after it in the run's `discrete`.
   * @param moves The source and the sink of each; −1 for a sink that it lacks.
   * @param period The time between its repeats; infinite if it has none.
   */
  constructor(
    private readonly action: Routine,
    private readonly targets: Vector,
    private readonly targetCount: i32,
    private readonly moves: Vector,
    private readonly moveCount: i32,
    readonly delay: f64,
    readonly period: f64,
    readonly atStart: bool,
  ) {
    this.values = Vector.zeros(targetCount + moveCount);
  }

  start(): void {
    this.holds = !this.atStart;
    this.firings = 0;
    this.lastTime = this.lastGap = NaN;
  }

  /**
   * Counts a firing, and tells whether there seems to be no end to them.
   * @param located Whether t is a root. Other times can come ever closer by chance or by design.
   */
  isEndless(t: f64, from: f64, located: bool): bool {
    const gap = t - this.lastTime;
    this.shrinkings = gap < this.lastGap ? this.shrinkings + 1 : 0;
    if (this.shrinkings == 0) this.widestGap = gap;
    this.lastTime = t;
    this.lastGap = gap;
    if (located && this.shrinkings >= SHRINKINGS && gap < PILED_UP * this.widestGap) return true;
    if (this.firings++ % BURST != 0) return false;
    if (this.firings > 1 && t - this.burstStart <= INSTANT * (t - from)) return true;
    this.burstStart = t;
    return false;
  }

  /** Makes its changes, and tells whether every new value is allowed. */
  apply(jumps: Jumps): bool {
    const run = jumps.run;
    this.action.call(run.t, run.x, this.values);
    for (let k = 0; k < this.targetCount; k++) {
      this.target = <i32>this.targets[k];
      this.value = this.values[k];
      if (!jumps.set(this.target, this.value)) return false;
    }
    this.target = -1;
    for (let k = 0; k < this.moveCount; k++) {
      this.value = this.values[this.targetCount + k];
      if (!jumps.move(<i32>this.moves[2 * k], <i32>this.moves[2 * k + 1], this.value)) return false;
    }
    return true;
  }
}
