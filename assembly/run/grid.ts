/**
 * The ends of equal steps. Where the start and the step are short decimals, each end is the double
 * nearest to its decimal value, and so meets a time that a model names, such as 0.1 or 0.3.
 */
@final
export class Grid {
  private origin: f64;
  private stride: f64;
  private divisor: f64;

  constructor(
    private readonly from: f64,
    private readonly until: f64,
    private readonly count: f64,
  ) {
    const h = (until - from) / count;
    this.origin = from * count;
    this.stride = until - from;
    this.divisor = count;
    for (
      let scale: f64 = 1;
      scale * max(abs(from), abs(until)) < 1e14 && scale < 1e20;
      scale *= 10
    ) {
      const origin = nearest(from * scale);
      const stride = nearest(h * scale);
      if (origin / scale != from || (origin + count * stride) / scale != until) continue;
      this.origin = origin;
      this.stride = stride;
      this.divisor = scale;
      break;
    }
  }

  @inline
  at(n: f64): f64 {
    return n == this.count ? this.until : (this.origin + n * this.stride) / this.divisor;
  }

  /** A time in steps. One within rounding of a step's end is that end. */
  position(t: f64): f64 {
    const perTime = this.count / (this.until - this.from);
    const steps = (t - this.from) * perTime;
    const rounding = 8 * f64.EPSILON * max(abs(t), abs(this.from)) * perTime;
    return abs(steps - nearest(steps)) <= rounding ? nearest(steps) : steps;
  }
}

/** How many of `count` equal steps have ended by the time t. */
export function stepsBy(t: f64, from: f64, until: f64, count: f64): f64 {
  return min(count, floor(new Grid(from, until, count).position(t)));
}
