import { Vector } from '../linalg/vector';
import { Grid } from './grid';
import { Run, Solver, Status } from './run';
import { StabilityProbe } from './stability';

/** How many times a run checks that its step is stable. */
const PROBES: f64 = 16;
/** The most steps between two flushes of negligible values. */
const STRETCH: f64 = 256;

/** Takes `count` equal steps to the horizon, and interpolates the outputs. A method supplies `step`. */
export abstract class FixedStepSolver extends Solver {
  readonly grid: Grid;
  protected readonly h: f64;
  /** The state before the step that is being interpolated. */
  protected readonly previous: Vector;
  /** An explicit method gives this its limits. */
  protected readonly stability: StabilityProbe;
  private readonly sample: Vector;
  private nextProbe: f64 = 0;
  private nextFlush: f64 = STRETCH;

  constructor(
    run: Run,
    protected readonly count: f64,
  ) {
    super(run);
    this.h = (run.until - run.from) / count;
    this.grid = new Grid(run.from, run.until, count);
    this.previous = Vector.zeros(run.size);
    this.sample = Vector.zeros(run.size);
    this.stability = new StabilityProbe(run);
  }

  /** Moves `run.x` from time t to the next, and has the run inspect it. */
  abstract step(t: f64, next: f64): Status;

  /** Steps on to the step number `last`. A method whose steps are cheap repeats this line, to inline them. */
  protected march(last: f64): Status {
    return march(this, last);
  }

  /** The state at a share θ of the last step. Linear interpolation keeps the orders up to 2. */
  protected interpolate(theta: f64, out: Vector): void {
    const run = this.run;
    for (let i = 0; i < run.size; i++) {
      out[i] = this.previous[i] + theta * (run.x[i] - this.previous[i]);
    }
  }

  advance(steps: i32): Status {
    const run = this.run;
    const last = min(this.count, run.steps + <f64>steps);
    while (run.steps < last) {
      this.keepHouse();
      const due = max(ceil(this.position(run.due)), run.steps + 1);
      if (due == run.steps + 1) this.previous.copy(run.x, run.width);
      const pause = min(min(this.nextProbe, this.nextFlush), last);
      const status = this.march(due == run.steps + 1 ? due : min(due - 1, pause));
      if (status != Status.Running) return status;
      this.recordDue();
    }
    return run.steps == this.count ? Status.Done : Status.Running;
  }

  private keepHouse(): void {
    const run = this.run;
    if (run.steps >= this.nextFlush) {
      run.flushNegligible();
      this.nextFlush += STRETCH;
    }
    if (run.steps >= this.nextProbe) {
      this.stability.check();
      this.nextProbe += ceil(this.count / PROBES);
    }
  }

  /** A time in steps. One within rounding of a step's end is that end. */
  private position(t: f64): f64 {
    const run = this.run;
    const steps = ((t - run.from) / (run.until - run.from)) * this.count;
    const whole = nearest(steps);
    return abs(steps - whole) <= 4 * f64.EPSILON * whole ? whole : steps;
  }

  private recordDue(): void {
    const run = this.run;
    for (let at = this.position(run.due); at <= run.steps; at = this.position(run.due)) {
      if (at < run.steps) this.interpolate(at - (run.steps - 1), this.sample);
      run.record(at < run.steps ? this.sample : run.x);
    }
  }
}

export function march<Method extends FixedStepSolver>(solver: Method, last: f64): Status {
  const run = solver.run;
  const grid = solver.grid;
  for (let n = run.steps + 1; n <= last; n++) {
    const t = run.t;
    const next = grid.at(n);
    run.t = next;
    const status = solver.step(t, next);
    if (status != Status.Running) return status;
  }
  run.steps = last;
  return Status.Running;
}
