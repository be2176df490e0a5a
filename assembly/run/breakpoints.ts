import { Vector } from '../linalg/vector';
import { Enclosure } from './enclosure';
import { Routine } from './routine';

/** The shortest intervals, as shares of the run, that are searched for a switch and for a pulse. */
const FINEST_SWITCH: f64 = 1e-14;
const FINEST_PULSE: f64 = 1e-13;
/** Bounds cannot part two curves that coincide. After so many finer looks, a search goes on at COARSE. */
const FINE_LOOKS: i32 = 20000;
const COARSE: f64 = 2.5e-7;

/**
 * Finds, one after another, the times at which a model's rates jump or bend: the times of its
 * schedules, and those at which a switch changes. A switch is here a whole number that changes with the
 * time while the state stays as it is, such as `t > 90` or `floor(t / 7)`.
 */
@final
export class Breakpoints {
  /** Whether there can be any. */
  readonly exist: bool;
  private readonly before: Vector;
  private readonly after: Vector;
  private passed: i32 = 0;
  private fineLooks: i32 = 0;

  /**
   * @param curved Whether a switch is on a curve. If not, the switches never all return to their
   *   values, so the ends of an interval tell whether it holds a breakpoint.
   * @param x The run's state, as it changes.
   */
  constructor(
    private readonly from: f64,
    private readonly until: f64,
    private readonly times: Vector,
    private readonly timeCount: i32,
    private readonly switches: Routine,
    private readonly switchCount: i32,
    private readonly curved: bool,
    private readonly enclosure: Enclosure | null,
    private readonly x: Vector,
  ) {
    this.exist = timeCount + switchCount > 0;
    this.before = Vector.zeros(switchCount);
    this.after = Vector.zeros(switchCount);
  }

  /** Times closer to t than this differ from it only by rounding. On a flat curve, that blurs a switch far more. */
  slack(t: f64): f64 {
    return (this.curved ? 1024 : 4) * f64.EPSILON * max(max(abs(t), abs(this.from)), 1e-200);
  }

  /** The first breakpoint after t and before `limit`, or else that or the horizon. */
  next(t: f64, limit: f64 = Infinity): f64 {
    limit = min(limit, this.until);
    let low = t + 2 * this.slack(t);
    if (this.passed > 0 && this.times[this.passed - 1] > low) this.passed = 0;
    while (this.passed < this.timeCount && this.times[this.passed] <= low) this.passed++;
    let end = this.passed < this.timeCount ? min(this.times[this.passed], limit) : limit;
    if (this.switchCount > 0) {
      const last = end - this.slack(end);
      this.fineLooks = 0;
      this.switches.call(low, this.x, this.before);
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
    return end < limit - 2 * this.slack(limit) ? end : limit;
  }

  /** Halves a step from t, which passes no breakpoint, until it cannot hide a pulse. */
  @inline
  safeStep(t: f64, h: f64): f64 {
    if (this.enclosure !== null) while (this.isSteep(t, h, this.x)) h /= 2;
    return h;
  }

  /** Whether the state at the end of a step is worth a call of `isSteep`. */
  @inline
  get followsState(): bool {
    return this.enclosure !== null && changetype<Enclosure>(this.enclosure).followsState;
  }

  /** Whether a step that ends in the state `last` may hide a pulse. */
  isSteep(t: f64, h: f64, last: Vector): bool {
    if (h <= max(FINEST_PULSE * (this.until - this.from), 16 * this.slack(t + h))) return false;
    const end = t + h - this.slack(t + h);
    return changetype<Enclosure>(this.enclosure).mayBeSteep(t + this.slack(t), this.x, end, last);
  }

  /** Halves a stride from t until no switch can change and change back within it. */
  private clearStride(t: f64, stride: f64): f64 {
    if (!this.curved) return Infinity;
    const enclosure = changetype<Enclosure>(this.enclosure);
    const span = this.until - this.from;
    const finest = (this.fineLooks < FINE_LOOKS ? FINEST_SWITCH : COARSE) * span;
    while (stride > finest && enclosure.maySwitch(t, t + stride, this.x)) stride /= 2;
    if (stride < COARSE * span) this.fineLooks++;
    return stride;
  }

  private differs(t: f64): bool {
    this.switches.call(t, this.x, this.after);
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
  curved: bool,
  enclosure: Enclosure | null,
  x: Vector,
): Breakpoints {
  return new Breakpoints(
    from,
    until,
    times,
    timeCount,
    switches,
    switchCount,
    curved,
    enclosure,
    x,
  );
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

/** The first of up to `most` equal steps that may hide a smooth pulse; NaN if none. */
export function findSteepStep(
  breakpoints: Breakpoints,
  from: f64,
  until: f64,
  step: f64,
  most: i32,
): f64 {
  for (let i = 0, t = from; i < most && t < until; i++) {
    const left = breakpoints.next(t) - t;
    const h = breakpoints.safeStep(t, left);
    // A power of the elapsed time is steep at the start, and hides nothing.
    if (h < min(left, step / 4) && t - from > step) return t;
    t += h < left ? max(h, step / 4) : h;
  }
  return NaN;
}
