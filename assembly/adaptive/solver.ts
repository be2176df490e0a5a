import { Vector } from '../linalg/vector';
import { Run, Solver } from '../run/run';
import { Status } from '../run/status';
import { Troughs } from '../run/troughs';
import { Transitions, Verdict } from '../switches/transitions';
import { Budget } from './budget';
import { Clock, SHORTEST_STEP } from './clock';
import { Stepper } from './stepper';
import { Tolerance } from './tolerance';

/** What a root leaves of a compartment, as a share of it before the step, is rounding below this. */
const EMPTIED: f64 = 1e-13;

/**
 * Takes a stepper through the pieces of a run, judges its steps, and interpolates the outputs. A piece
 * is smooth. It ends at a breakpoint, at an event's time or at a switch's root, and there events fire.
 */
@final
export class AdaptiveSolver extends Solver {
  private readonly budget: Budget;
  private readonly troughs: Troughs;
  private readonly scratch: Vector;
  private readonly slope: Vector;
  /** The next step to try; 0 at the start of a piece. */
  private h: f64 = 0;
  /** The compartment that made the last rejected step not finite; −1 if that had another cause. */
  private undefinedIn: i32 = -1;
  /** The latest time at which the events' conditions were evaluated. */
  private polled: f64 = -Infinity;
  /** From here on a time is the piece's end but for rounding. */
  private nearEnd: f64 = 0;
  private accepted: i32 = 0;

  /** @param longestStep It is finite if the rates are curves in time. */
  constructor(
    run: Run,
    private readonly clock: Clock,
    private readonly tolerance: Tolerance,
    private readonly stepper: Stepper,
    private readonly transitions: Transitions | null,
    private readonly longestStep: f64,
    maxSteps: f64,
  ) {
    super(run);
    const troughs = new Troughs(run, tolerance.floor);
    const events = run.events;
    if (events) events.jumps.troughs = troughs;
    this.troughs = troughs;
    this.budget = new Budget(run, maxSteps);
    this.scratch = Vector.zeros(run.size);
    this.slope = Vector.zeros(run.size);
  }

  advance(steps: i32): Status {
    const run = this.run;
    const clock = this.clock;
    const transitions = this.transitions;
    const stepper = this.stepper;
    const isPlain = transitions === null && !clock.breakpoints.followsState;
    const shortest = SHORTEST_STEP * (run.until - run.from);
    for (let attempt = 0; attempt < steps; attempt++) {
      if (run.wanted != Status.Running) return run.wanted;
      let status = this.h == 0 ? this.beginPiece() : Status.Running;
      if (status != Status.Running) return status;
      if (!this.budget.spend()) return this.giveUp(Status.TooManySteps);
      if (this.h < shortest) return this.giveUp(Status.StepTooSmall);
      const remaining = clock.distanceTo(clock.end);
      const h = transitions !== null && transitions.aims ? this.h : this.chooseStep(remaining);
      const error = isPlain ? stepper.attempt(h) : this.attempt(h);
      if (!(error <= 1)) {
        this.reject(h, error);
        continue;
      }
      if (transitions) status = this.judge(transitions, h, error, remaining);
      else status = this.accept(h, error, 1, h == remaining, Verdict.Clear);
      if (status != Status.Running) return status;
    }
    return Status.Running;
  }

  private judge(transitions: Transitions, h: f64, error: f64, remaining: f64): Status {
    const verdict = transitions.judge(h);
    const share = transitions.share;
    if (verdict != Verdict.Retake && share > 0)
      return this.accept(h, error, share, share * h == remaining, verdict);
    this.h = share * h;
    return Status.Running;
  }

  @inline
  private chooseStep(remaining: f64): f64 {
    const h = this.h < this.longestStep ? this.h : this.longestStep;
    const fitted = remaining <= 1.02 * h ? remaining : this.stepper.fit(h);
    return this.clock.breakpoints.safeStep(this.run.t, fitted);
  }

  private attempt(h: f64): f64 {
    const transitions = this.transitions;
    const breakpoints = this.clock.breakpoints;
    let error = this.stepper.attempt(h);
    if (transitions !== null && isNaN(error)) {
      transitions.switches.thaw();
      error = this.stepper.attempt(h);
      transitions.switches.refreeze();
    }
    if (!(breakpoints.followsState && error <= 1)) return error;
    this.stepper.interpolate(1, this.scratch);
    return breakpoints.isSteep(this.run.t, h, this.scratch) ? Infinity : error;
  }

  private reject(h: f64, error: f64): void {
    const transitions = this.transitions;
    if (transitions) transitions.reject();
    this.undefinedIn = isNaN(error) ? this.run.culprit : -1;
    this.tolerance.noteRejection(this.run.culprit, h);
    this.h = isFinite(error) ? this.stepper.retry(h, error) : h / 4;
    if (transitions !== null && transitions.sliding.endLost(error)) this.h = 0;
  }

  /** Moves on by a share of the attempted step. `lands` tells whether that reaches the piece's end. */
  @inline
  private accept(h: f64, error: f64, share: f64, lands: bool, verdict: Verdict): Status {
    const run = this.run;
    const clock = this.clock;
    let t = lands ? clock.end : clock.start + (clock.elapsed + share * h);
    if (verdict == Verdict.Cut && clock.end - t <= 4 * clock.breakpoints.slack(t)) t = clock.end;
    const ends = lands || verdict == Verdict.Cut;
    // An output at the end of a piece waits for the events there.
    this.recordBefore(ends ? t - run.slack(t) : t < this.nearEnd ? t : this.nearEnd, h);
    clock.advance(share * h);
    if (share == 1) this.h = this.stepper.accept(h, error);
    else this.cut(share);
    run.t = t;
    run.steps++;
    run.flushNegligible();
    if (run.inspect() != Status.Running) return Status.NotFinite;
    this.tolerance.observe();
    // A trough lasts many explicit steps, and they are cheap beside a look.
    if (ends || run.implicit || (++this.accepted & 7) == 0 || t >= this.troughs.nextTime)
      this.troughs.observe(clock.at(0));
    if (lands) this.checkSingular(clock.end, clock.at(0));
    if (ends) this.h = 0;
    return Status.Running;
  }

  private cut(share: f64): void {
    const x = this.run.x;
    this.stepper.interpolate(share, this.scratch);
    for (let i = 0; i < this.run.size; i++) {
      const isEmptied = abs(this.scratch[i]) < EMPTIED * abs(x[i]);
      if (isEmptied) this.troughs.forget(i);
      x[i] = isEmptied ? 0 : this.scratch[i];
    }
  }

  @inline
  private recordBefore(t: f64, h: f64): void {
    const run = this.run;
    while (run.due < t) {
      const ahead = this.clock.distanceTo(run.due);
      if (ahead > 0) this.stepper.interpolate(ahead / h, this.scratch);
      run.record(ahead > 0 ? this.scratch : run.x);
      this.undefinedIn = -1;
    }
  }

  /** It can be called again, if it returns for want of a routine. */
  private beginPiece(): Status {
    const run = this.run;
    const clock = this.clock;
    const transitions = this.transitions;
    const status = this.settle();
    if (status != Status.Running) return status;
    if (run.t == run.until) {
      run.holdUntil(Infinity);
      return Status.Done;
    }
    const event = run.nextEvent;
    clock.beginPiece(run.t, event < run.until - run.slack(run.until) ? event : run.until);
    this.nearEnd = clock.end - run.slack(clock.end);
    this.tolerance.restart();
    run.derivative.call(clock.at(0), run.x, this.slope);
    if (!run.checkFinite(this.slope)) {
      if (!transitions) return Status.NotFinite;
      transitions.switches.thaw();
      run.derivative.call(clock.at(0), run.x, this.slope);
      transitions.switches.refreeze();
      if (!run.checkFinite(this.slope)) return Status.NotFinite;
    }
    this.h = max(this.stepper.restart(this.slope), transitions ? transitions.leastStep : 0);
    this.checkSingular(clock.start, clock.at(0));
    this.troughs.expectChange();
    this.troughs.observe(clock.at(0));
    return Status.Running;
  }

  /**
   * Changes the modes and fires the events between two pieces. Conditions are evaluated at the instant
   * itself, where `t == 30` and `I >= 100` hold, and then just after it. They do not see the side to
   * which a switch chatters, but the surface on which it then slides.
   */
  private settle(): Status {
    const run = this.run;
    const events = run.events;
    const transitions = this.transitions;
    const now = max(run.t, this.polled);
    const later = run.t < run.until ? max(now, this.clock.after(run.t)) : now;
    if (transitions !== null && this.polled == -Infinity) transitions.switches.update(now);
    let chatters = transitions !== null && transitions.isChattering;
    if (events !== null && !chatters) events.poll(now);
    if (transitions) transitions.cross();
    this.polled = later;
    while (true) {
      let status = transitions ? transitions.update(later) : Status.Running;
      if (!events || status != Status.Running) return status;
      // What holds on the surface held when the state arrived there, and has had its turn.
      events.poll(later, !(chatters && changetype<Transitions>(transitions).sliding.count > 0));
      chatters = false;
      status = events.fire(true);
      if (status != Status.Running) return status == Status.Done ? Status.Running : status;
    }
  }

  /** Notes a rate that is so steep at an end of the piece that the gap to the `nearest` time counts. */
  private checkSingular(end: f64, nearest: f64): void {
    const run = this.run;
    const gap = nearest - end;
    if (this.longestStep == Infinity || this.clock.end - this.clock.start < 64 * abs(gap)) return;
    run.derivative.call(nearest, run.x, this.slope);
    run.derivative.call(end + 16 * gap, run.x, this.scratch);
    for (let i = 0; i < run.size && isNaN(run.singularAt); i++) {
      const missed = abs(gap * (this.slope[i] - this.scratch[i]));
      const rises = abs(this.slope[i]) > abs(this.scratch[i]);
      if (rises && missed > this.tolerance.nominal(i)) run.singularAt = end;
    }
  }

  private giveUp(status: Status): Status {
    if (this.undefinedIn < 0) return status;
    this.run.culprit = this.undefinedIn;
    return Status.NotFinite;
  }
}
