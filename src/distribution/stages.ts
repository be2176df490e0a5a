import { Input } from '../model/input.js';
import { Progress, PROGRESS_OPTIONS } from '../simulate/progress.js';

/** The progress of work in several stages, whose number is not known at the start. */
export class Stages {
  /** The share of the work that is done. It is reported short of 1 and never falls. */
  share: number = 0;
  private reported = 0;
  private readonly whole: Progress;
  private readonly stage: Progress;

  constructor(options: Input) {
    const onProgress = (): void => this.report();
    this.whole = new Progress(options);
    this.stage = new Progress(Input.options({ onProgress }, PROGRESS_OPTIONS));
  }

  /** Calls `work` with an amount until it returns true. */
  run(work: (amount: number) => boolean): void {
    this.stage.inSlices(work, () => 0);
  }

  report(): void {
    this.reported = Math.max(this.reported, Math.min(0.99, this.share));
    this.whole.report(this.reported);
  }

  finish(): void {
    this.whole.report(1);
  }
}
