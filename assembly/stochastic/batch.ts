import { Outcome, Sampler } from './path';
import { Tally } from './tally';

/** Takes a sampler through a range of runs, and hands each to a tally if there is one. */
@final
export class Batch {
  /** The number of the run under way. */
  run: f64 = 0;
  /** The steps of the runs that have ended. */
  steps: f64 = 0;
  private end: f64 = 0;
  /** The steps that the run was allowed so far. Thinning can use them without an event. */
  private effort: f64 = 0;

  constructor(
    readonly sampler: Sampler,
    private readonly maxSteps: f64,
    private readonly tally: Tally | null,
  ) {
    sampler.path.tracksPeaks = tally != null;
  }

  begin(first: f64, count: f64): void {
    this.end = first + count;
    this.steps = 0;
    this.start(first);
  }

  advance(steps: i32): Outcome {
    const path = this.sampler.path;
    const tally = this.tally;
    for (let left = <f64>steps; left > 0;) {
      const before = path.steps;
      const allowed = min(left, this.maxSteps + 1 - before);
      const outcome = this.sampler.advance(<i32>allowed);
      if (path.steps > this.maxSteps) return Outcome.TooManySteps;
      if (outcome == Outcome.Running) {
        this.effort += allowed;
        return this.effort > 4 * this.maxSteps + 1e7 ? Outcome.TooManySteps : outcome;
      }
      if (outcome != Outcome.Done) return outcome;
      this.steps += path.steps;
      if (tally) tally.add();
      if (this.run + 1 == this.end) return outcome;
      left -= path.steps - before + <f64>(path.size * path.points);
      this.start(this.run + 1);
    }
    return Outcome.Running;
  }

  private start(run: f64): void {
    this.run = run;
    this.effort = 0;
    this.sampler.path.start(run);
    this.sampler.restart();
  }
}
