import { Vector } from '../linalg/vector';
import { Lookout } from './lookout';
import { Routine } from './routine';

/** The shortest intervals, as shares of the run, that are searched for a switch and for a pulse. */
const FINEST_SWITCH: f64 = 2.5e-7;
const FINEST_PULSE: f64 = 1e-10;

/**
 * Finds, one after another, the times at which a model's rates jump or bend: the times of its
 * schedules, and those at which a switch changes. A switch is a whole number that depends on the time
 * alone, such as `t > 90` or `floor(t / 7)`.
 */
@final
export class Breakpoints {
  private readonly before: Vector;
  private readonly after: Vector;
  private passed: i32 = 0;

  /**
   * @param lookout None if all is piecewise linear in the time. The switches then never all return to
   *   their values, so the ends of an interval tell whether it holds a breakpoint.
   */
  constructor(
    private readonly from: f64,
    private readonly until: f64,
    private readonly times: Vector,
    private readonly timeCount: i32,
    private readonly switches: Routine,
    private readonly switchCount: i32,
    private readonly lookout: Lookout | null,
  ) {
    this.before = Vector.zeros(switchCount);
    this.after = Vector.zeros(switchCount);
  }

  /** Times closer to t than this differ from it only by rounding. On a flat curve, that blurs a switch far more. */
  slack(t: f64): f64 {
    const blurred = this.switchCount > 0 && this.lookout !== null;
    return (blurred ? 1024 : 4) * f64.EPSILON * max(max(abs(t), abs(this.from)), 1e-200);
  }

  /** The first breakpoint after t, or else the horizon. */
  next(t: f64): f64 {
    let low = t + 2 * this.slack(t);
    if (this.passed > 0 && this.times[this.passed - 1] > low) this.passed = 0;
    while (this.passed < this.timeCount && this.times[this.passed] <= low) this.passed++;
    let end = this.passed < this.timeCount ? this.times[this.passed] : this.until;
    if (this.switchCount > 0) {
      const last = min(end, this.until) - this.slack(min(end, this.until));
      this.switches.call(low, this.before, this.before);
      for (let stride = last - low; low < last; stride *= 2) {
        stride = this.clearStride(low, min(stride, last - low));
        const high = min(low + max(stride, this.slack(low)), last);
        if (this.differs(high)) {
          end = this.bisect(low, high);
          break;
        }
        low = high;
      }
    }
    return end < this.until - 2 * this.slack(this.until) ? end : this.until;
  }

  /** Halves a step from t, which passes no breakpoint, until it cannot hide a pulse. */
  @inline
  safeStep(t: f64, h: f64): f64 {
    return this.lookout === null ? h : this.shorten(changetype<Lookout>(this.lookout), t, h);
  }

  private shorten(lookout: Lookout, t: f64, h: f64): f64 {
    const finest = max(FINEST_PULSE * (this.until - this.from), 16 * this.slack(t + h));
    while (h > finest && lookout.mayHidePulse(t + this.slack(t), t + h - this.slack(t + h))) h /= 2;
    return h;
  }

  /** Halves a stride from t until no switch can change and change back within it. */
  private clearStride(t: f64, stride: f64): f64 {
    const lookout = this.lookout;
    if (lookout === null) return Infinity;
    const finest = FINEST_SWITCH * (this.until - this.from);
    while (stride > finest && lookout.maySwitch(t, t + stride)) stride /= 2;
    return stride;
  }

  private differs(t: f64): bool {
    this.switches.call(t, this.before, this.after);
    for (let i = 0; i < this.switchCount; i++) {
      if (abs(this.after[i] - this.before[i]) > 0) return true;
    }
    return false;
  }

  private bisect(low: f64, high: f64): f64 {
    while (high - low > (f64.EPSILON / 4) * max(max(abs(high), abs(this.from)), 1e-200)) {
      const middle = low + (high - low) / 2;
      if (middle <= low || middle >= high) break;
      if (this.differs(middle)) high = middle;
      else low = middle;
    }
    return high;
  }
}

export function createBreakpoints(
  from: f64,
  until: f64,
  times: Vector,
  timeCount: i32,
  switches: Routine,
  switchCount: i32,
  lookout: Lookout | null,
): Breakpoints {
  return new Breakpoints(from, until, times, timeCount, switches, switchCount, lookout);
}

/** The first of up to `most` breakpoints that another follows sooner than `gap`; NaN if none. */
export function findShortPiece(
  breakpoints: Breakpoints,
  from: f64,
  until: f64,
  gap: f64,
  most: i32,
): f64 {
  let start = breakpoints.next(from);
  for (let i = 0; i < most && start < until; i++) {
    const end = breakpoints.next(start);
    const length = end - start;
    // Two switches that change at the same time can do so a few roundings apart.
    if (end < until && length < gap * (1 - 1e-9) && length > 8 * breakpoints.slack(end))
      return start;
    start = end;
  }
  return NaN;
}
