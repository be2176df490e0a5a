import { Vector } from '../linalg/vector';
import { Random } from '../random/generator';
import { prepareZiggurats } from '../random/ziggurat';
import { Solver } from '../run/run';
import { Status } from '../run/status';
import { Tally } from './tally';

/** Takes a sampler through a range of runs, and hands each to a tally if there is one. */
@final
export class Batch {
  /** The number of the run under way. */
  current: f64 = 0;
  /** The steps of the runs that have ended. */
  steps: f64 = 0;
  private end: f64 = 0;
  /** The steps that the run was allowed so far. Thinning can use them without an event. */
  private effort: f64 = 0;

  constructor(
    readonly sampler: Solver,
    private readonly key: Vector,
    private readonly maxSteps: f64,
    private readonly tally: Tally | null,
  ) {
    sampler.run.tracksPeaks = tally != null;
    prepareZiggurats();
  }

  begin(first: f64, count: f64): void {
    this.end = first + count;
    this.steps = 0;
    this.start(first);
  }

  advance(steps: i32): Status {
    const run = this.sampler.run;
    const tally = this.tally;
    for (let left = <f64>steps; left > 0;) {
      const before = run.steps;
      const allowed = min(left, this.maxSteps + 1 - before);
      const status = this.sampler.advance(<i32>allowed);
      if (run.steps > this.maxSteps) return Status.TooManySteps;
      if (status == Status.Running) {
        this.effort += allowed;
        return this.effort > 4 * this.maxSteps + 1e7 ? Status.TooManySteps : status;
      }
      if (status != Status.Done) return status;
      this.steps += run.steps;
      if (tally !== null && !tally.add()) return Status.BadSeries;
      if (this.current + 1 == this.end) return status;
      left -= run.steps - before + <f64>(run.size * run.recorder.points);
      this.start(this.current + 1);
    }
    return Status.Running;
  }

  private start(number: f64): void {
    this.current = number;
    this.effort = 0;
    Random.start(this.key, number);
    this.sampler.run.start();
    this.sampler.restart();
  }
}
