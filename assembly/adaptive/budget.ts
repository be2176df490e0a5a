import { Run } from '../run/run';

/** The attempts between two reviews. Passing a jump in a fractional run takes a tenth of them. */
const WINDOW: f64 = 5000;

/** Ends a run that is not going to reach its horizon, long before it has used up its steps. */
@final
export class Budget {
  private attempts: f64 = 0;
  private nextReview: f64;
  private lastTime: f64;
  private lastSteps: f64 = 0;

  constructor(
    private readonly run: Run,
    private readonly limit: f64,
  ) {
    this.nextReview = min(WINDOW, limit + 1);
    this.lastTime = run.from;
  }

  /** Counts an attempt, and tells whether it may be made. */
  @inline
  spend(): bool {
    return ++this.attempts < this.nextReview || this.review();
  }

  private review(): bool {
    const run = this.run;
    if (run.steps >= this.limit || this.attempts > 4 * this.limit + WINDOW) return false;
    this.nextReview = this.attempts + min(WINDOW, this.limit - run.steps);
    if (this.attempts < WINDOW || this.nextReview < this.attempts + WINDOW) return true;
    const gained = run.t - this.lastTime;
    const needed = (WINDOW * (run.until - run.t)) / gained;
    const rejected = 1 - (run.steps - this.lastSteps) / WINDOW;
    this.lastTime = run.t;
    this.lastSteps = run.steps;
    if (needed <= this.limit) return true;
    // Steps can lengthen once a solution settles, so a slow pace alone counts only late.
    const stuck = gained <= 1e-6 * (run.t - run.from);
    const hopeless = needed > 2 * this.limit && run.steps > this.limit / 20;
    return !(stuck || hopeless || rejected > 0.25);
  }
}
