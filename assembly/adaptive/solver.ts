import { Vector } from '../linalg/vector';
import { Run, Solver, Status } from '../run/run';
import { Budget } from './budget';
import { Clock } from './clock';
import { Stepper } from './stepper';
import { Tolerance } from './tolerance';

/** The shortest step, as a share of the run. */
export const SHORTEST_STEP: f64 = 1e-120;

/** Takes a stepper through the pieces of a run, judges its steps, and interpolates the outputs. */
@final
export class AdaptiveSolver extends Solver {
  private readonly budget: Budget;
  private readonly scratch: Vector;
  /** The next step to try; 0 at the start of a piece. */
  private h: f64 = 0;
  /** The compartment that made the last rejected step not finite; −1 if that had another cause. */
  private undefinedIn: i32 = -1;

  constructor(
    run: Run,
    private readonly clock: Clock,
    private readonly tolerance: Tolerance,
    private readonly stepper: Stepper,
    private readonly longestStep: f64,
    maxSteps: f64,
  ) {
    super(run);
    this.budget = new Budget(run, maxSteps);
    this.scratch = Vector.zeros(run.size);
  }

  advance(steps: i32): Status {
    const run = this.run;
    const clock = this.clock;
    const stepper = this.stepper;
    const shortest = SHORTEST_STEP * (run.until - run.from);
    for (let attempt = 0; attempt < steps; attempt++) {
      if (run.wantsTangent) return Status.WantsTangent;
      if (this.h == 0 && !this.beginPiece()) return Status.NotFinite;
      if (!this.budget.spend()) return this.giveUp(Status.TooManySteps);
      if (this.h < shortest) return this.giveUp(Status.StepTooSmall);
      const remaining = clock.distanceTo(clock.end);
      let h = this.h < this.longestStep ? this.h : this.longestStep;
      h = clock.breakpoints.safeStep(run.t, remaining <= 1.02 * h ? remaining : stepper.fit(h));
      const lands = h == remaining;
      const error = stepper.attempt(h);
      if (!(error <= 1)) {
        this.reject(h, error);
        continue;
      }
      this.recordDue(h, lands);
      clock.advance(h);
      this.h = stepper.accept(h, error);
      run.t = lands ? clock.end : clock.start + clock.elapsed;
      run.steps++;
      run.flushNegligible();
      if (run.inspect() != Status.Running) return Status.NotFinite;
      this.tolerance.observe();
      if (!lands) continue;
      while (run.due <= run.t + 2 * clock.breakpoints.slack(run.t)) run.record(run.x);
      if (run.t == run.until) return Status.Done;
      this.h = 0;
    }
    return Status.Running;
  }

  private beginPiece(): bool {
    const run = this.run;
    this.clock.beginPiece(run.t);
    this.tolerance.observe();
    run.derivative.call(this.clock.at(0), run.x, this.scratch);
    if (!run.checkFinite(this.scratch)) return false;
    this.h = this.stepper.restart(this.scratch);
    return true;
  }

  private reject(h: f64, error: f64): void {
    this.undefinedIn = isNaN(error) ? this.run.culprit : -1;
    this.tolerance.blame(this.run.culprit);
    this.h = isFinite(error) ? this.stepper.retry(h, error) : h / 4;
  }

  private giveUp(status: Status): Status {
    if (this.undefinedIn < 0) return status;
    this.run.culprit = this.undefinedIn;
    return Status.NotFinite;
  }

  /** Records the outputs inside the attempted step. One at the piece's end gets the state itself. */
  @inline
  private recordDue(h: f64, lands: bool): void {
    const run = this.run;
    const clock = this.clock;
    while (run.due < clock.end) {
      const ahead = clock.distanceTo(run.due);
      if (ahead > h && !lands) break;
      this.stepper.interpolate(ahead / h, this.scratch);
      run.record(this.scratch);
      this.undefinedIn = -1;
    }
  }
}
