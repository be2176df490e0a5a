import { Vector } from '../linalg/vector';
import { schedule } from '../run/schedule';
import { Run } from '../run/run';

/** The widest window, as a share of the run and as a share of a hub's count on either side. */
const TIME_SHARE: f64 = 1.0 / 32;
const COUNT_SHARE: f64 = 1.0 / 16;
const LEAST_SCALE: f64 = 1e-16;

/**
 * The ranges within which the ceilings of the rates hold: of the time, of each schedule, and of each
 * hub, which is a count that many rates read. They are the last entries of the run's `x`, in that
 * order, each as its least and its greatest value.
 */
@final
export class Window {
  end: f64 = 0;
  /** The size of the window, as a share of the widest. */
  private scale: f64 = 1;
  private readonly ranges: Vector;

  /**
   * @param schedules The address of each schedule's table.
   * @param hubs The place of each hub in `x`.
   */
  constructor(
    private readonly run: Run,
    private readonly schedules: Vector,
    private readonly scheduleCount: i32,
    private readonly hubs: Vector,
    private readonly hubCount: i32,
  ) {
    this.ranges = run.x.from(run.length - 2 * (1 + scheduleCount + hubCount));
  }

  restart(): void {
    this.scale = 1;
  }

  /** Opens a window at the present time and state. It tells whether that is more than an instant. */
  open(growth: f64): bool {
    const run = this.run;
    const t = run.t;
    this.scale = min(1, max(LEAST_SCALE, this.scale * growth));
    const instant = max(2 * f64.EPSILON * abs(t), LEAST_SCALE * (run.until - run.from));
    const width = this.scale * TIME_SHARE * (run.until - run.from);
    this.end = min(t + max(width, instant), run.until);
    this.ranges[0] = t;
    this.ranges[1] = this.end;
    for (let i = 0; i < this.scheduleCount; i++) {
      const table = changetype<Vector>(<usize>this.schedules[i]);
      spanSchedule(table, t, this.end, this.ranges.from(2 + 2 * i));
    }
    for (let i = 0; i < this.hubCount; i++) {
      const count = run.x[<i32>this.hubs[i]];
      const reach = floor(this.scale * COUNT_SHARE * abs(count));
      this.hubRange(i)[0] = count - reach;
      this.hubRange(i)[1] = count + reach;
    }
    return width > instant;
  }

  /** Whether every hub is still within its range. */
  holds(): bool {
    for (let i = 0; i < this.hubCount; i++) {
      const count = this.run.x[<i32>this.hubs[i]];
      if (count < this.hubRange(i)[0] || count > this.hubRange(i)[1]) return false;
    }
    return true;
  }

  @inline
  private hubRange(i: i32): Vector {
    return this.ranges.from(2 * (1 + this.scheduleCount + i));
  }
}

/** The least and greatest value of a schedule from `start` to `end`: at those two, or at a knot. */
function spanSchedule(table: Vector, start: f64, end: f64, range: Vector): void {
  const length = <i32>table[0];
  const times = table.from(2);
  let least = schedule(table, start);
  let greatest = least;
  for (let k = 0; k < length; k++) {
    if (times[k] <= start) continue;
    const value = times[k] < end ? times.from(length)[k] : schedule(table, end);
    least = min(least, value);
    greatest = max(greatest, value);
    if (times[k] >= end) break;
  }
  range[0] = least;
  range[1] = greatest;
}
