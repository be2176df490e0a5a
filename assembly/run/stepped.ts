import { Vector } from '../linalg/vector';
import { Grid } from './grid';
import { Run, Solver } from './run';
import { Status } from './status';

/** The steps of a run. */
@final
export class Steps {
  /** @param jumps Whether the rates have breakpoints in time. */
  constructor(
    readonly count: f64,
    readonly jumps: bool,
  ) {}
}

export function createSteps(count: f64, jumps: bool): Steps {
  return new Steps(count, jumps);
}

/**
 * Takes equal steps to the horizon, fires the events and interpolates the outputs. A deterministic or
 * a stochastic method supplies `step`.
 */
export abstract class SteppedSolver extends Solver {
  readonly grid: Grid;
  readonly h: f64;
  protected readonly count: f64;
  /** The state before the step that is being interpolated, and the length of that step. */
  protected readonly previous: Vector;
  protected length: f64 = 0;
  /** Whether a step can be cut at an event's time. A memory needs them all equal. */
  protected divisible: bool = true;
  private readonly sample: Vector;
  private readonly insetShare: f64;
  /** The run's time and that of its next output, in steps. */
  private position: f64 = 0;
  private due: f64 = 0;

  constructor(run: Run, steps: Steps) {
    super(run);
    const grid = new Grid(run.from, run.until, steps.count);
    this.grid = grid;
    this.count = steps.count;
    this.h = (run.until - run.from) / steps.count;
    this.insetShare = steps.jumps ? 4 * f64.EPSILON : 0;
    this.previous = Vector.zeros(run.size);
    this.sample = Vector.zeros(run.size);
    this.due = grid.position(run.due);
  }

  /** Moves `run.x` by h, from time t to the next, and has the run inspect it. `run.t` is `next` already. */
  abstract step(t: f64, next: f64, h: f64): Status;

  /** Rates are taken this far inside a step, so that it sees its own side of `t > 10`. */
  @inline
  inset(t: f64): f64 {
    return this.insetShare == 0 ? 0 : this.insetShare * (abs(t) + this.h);
  }

  /** Steps on to the step number `last`. A method whose steps are cheap repeats this line, to inline them. */
  protected march(last: f64): Status {
    return march(this, last);
  }

  /** The state at a share θ of the last step. Linear interpolation keeps signs, totals and the orders up to 2. */
  protected interpolate(theta: f64, out: Vector): void {
    const run = this.run;
    for (let i = 0; i < run.size; i++) {
      out[i] = this.previous[i] + theta * (run.x[i] - this.previous[i]);
    }
  }

  /** Does what is due between steps, and returns the number of the step after which more is. */
  protected maintain(): f64 {
    return Infinity;
  }

  /** Is called after events have changed the run. */
  protected jumped(): void {}

  restart(): void {
    this.position = 0;
    this.due = this.grid.position(this.run.due);
  }

  advance(steps: i32): Status {
    const run = this.run;
    const events = run.events;
    const watches = events !== null && events.watches;
    const last = min(this.count, run.steps + <f64>steps);
    let status = this.position == 0 ? this.arrive() : Status.Running;
    while (run.steps < last && status == Status.Running) {
      const pause = min(this.maintain(), last);
      const event = events ? this.grid.position(events.next) : Infinity;
      const free = watches ? 0 : min(floor(min(this.due, event)), pause);
      if (free > run.steps && this.position == run.steps) {
        status = this.march(free);
        this.position = run.steps;
      } else {
        status = this.stepWithin(event);
      }
      if (status == Status.Running) status = this.arrive();
    }
    return status == Status.Running && run.steps == this.count ? Status.Done : status;
  }

  /** Takes one step, or its part up to an event, and records the outputs within it that precede the event. */
  private stepWithin(event: f64): Status {
    const run = this.run;
    const start = this.position;
    const isCut = this.divisible && event < run.steps + 1;
    const end = isCut ? event : run.steps + 1;
    const t = run.t;
    run.t = isCut ? run.nextEvent : this.grid.at(end);
    this.length = (end - start) * this.h;
    this.previous.copy(run.x, run.size);
    const status = this.step(t, run.t, this.length);
    if (status != Status.Running) return status;
    this.position = end;
    if (!isCut) run.steps = end;
    const before = run.nextEvent - run.slack(run.t);
    while (this.due < end && run.due < before) {
      this.interpolate((this.due - start) / (end - start), this.sample);
      this.record(this.sample);
    }
    return Status.Running;
  }

  /** Fires the events and records the outputs that are due at the end of a step. */
  private arrive(): Status {
    const run = this.run;
    const events = run.events;
    if (events) {
      const firings = events.firings;
      const status = events.visit(this.inset(run.t));
      if (status != Status.Running) return status;
      if (events.firings > firings) this.jumped();
    }
    while (this.due <= this.position) this.record(run.x);
    return Status.Running;
  }

  private record(state: Vector): void {
    this.run.record(state);
    this.due = this.grid.position(this.run.due);
  }
}

export function march<Method extends SteppedSolver>(solver: Method, last: f64): Status {
  const run = solver.run;
  const grid = solver.grid;
  const h = solver.h;
  for (let n = run.steps + 1; n <= last; n++) {
    const t = run.t;
    const next = grid.at(n);
    run.t = next;
    const status = solver.step(t, next, h);
    if (status != Status.Running) return status;
  }
  run.steps = last;
  return Status.Running;
}
