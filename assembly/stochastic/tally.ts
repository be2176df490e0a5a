import { Vector } from '../linalg/vector';
import { EMPTY, Histograms } from './histograms';
import { Run } from '../run/run';

/** The most runs, and the most values, that wait to go into the histograms. */
const MOST_RUNS = 128;
const MOST_VALUES = 1 << 20;

/** What an ensemble gathers about each value of a run: the series, then the peaks, their times and the final values. */
@final
export class Tally {
  /**
   * After `settle`: the sum of each value, the sum of its squared deviations from the mean, and how
   * many runs were extinct at each time.
   */
  readonly moments: Vector;
  private readonly cells: i32;
  /** Deviations are summed from the first run's values, so that the variance does not cancel. */
  private readonly origin: Vector;
  /** Runs go into a histogram many at a time, while it is in the cache. */
  private readonly queue: Vector;
  private readonly column: Vector = Vector.zeros(MOST_RUNS);
  private readonly depth: i32;
  private queued: i32 = 0;
  private runs: f64 = 0;

  /**
   * @param infected The rows of the output that are 0 at extinction. They may follow the series.
   * @param sources For each series the compartment that it is, whose peak the run tracks, or else −1.
   *   −2 − k stands for the run's total k.
   * @param series A histogram for each value of the series, as `outcomes` has for each of the rest.
   */
  constructor(
    private readonly run: Run,
    private readonly infected: Vector,
    private readonly infectedCount: i32,
    private readonly sources: Vector,
    private readonly series: Histograms,
    private readonly outcomes: Histograms,
  ) {
    const cells = series.count + outcomes.count;
    const depth = max(1, min(MOST_RUNS, MOST_VALUES / cells));
    this.cells = cells;
    this.depth = depth;
    this.moments = Vector.zeros(2 * cells + run.recorder.points);
    this.origin = Vector.zeros(cells);
    this.queue = Vector.unset(cells * depth + 1);
  }

  /** Adds the run that has just ended, unless a series is not finite. */
  add(): bool {
    const run = this.run;
    const totals = run.totals;
    const cells = this.cells;
    const output = run.recorder.output;
    const points = run.recorder.points;
    const row = this.queue.from(this.queued * cells);
    const sums = this.moments;
    const squares = sums.from(cells);
    const outcomes = row.from(this.series.count);
    for (let c = 0; c < this.series.count; c++) {
      if (!isFinite((row[c] = output[c]))) return false;
    }
    for (let i = 0, rows = this.outcomes.count / 3; i < rows; i++) {
      const values = output.from(i * points);
      const source = <i32>this.sources[i];
      if (totals && source < -1) {
        outcomes[i] = totals.peak[-2 - source];
        outcomes[rows + i] = totals.peakTime[-2 - source];
      } else {
        let top = 0;
        for (let k = 1; k < points && source < 0; k++) if (values[k] > values[top]) top = k;
        outcomes[i] = source < 0 ? values[top] : run.peak[source];
        outcomes[rows + i] = source < 0 ? run.recorder.times[top] : run.peak[run.size + source];
      }
      outcomes[2 * rows + i] = values[points - 1];
    }
    if (this.runs++ == 0) {
      this.origin.copy(row, cells);
      sums.clear(2 * cells + points);
    }
    for (let c = 0, origin = this.origin; c < cells; c++) {
      const deviation = row[c] - origin[c];
      sums[c] += deviation;
      squares[c] += deviation * deviation;
      // Adding 0 turns −0 into 0, which would otherwise make a bin depend on the order of the runs.
      row[c] += 0;
    }
    for (let k = 0; k < points; k++) {
      let i = 0;
      while (i < this.infectedCount && output[<i32>this.infected[i] * points + k] < EMPTY) i++;
      if (i == this.infectedCount) squares[cells + k] += 1;
    }
    if (++this.queued == this.depth) this.flush();
    return true;
  }

  /** Completes `moments` for the runs since the last call. */
  settle(): Vector {
    const sums = this.moments;
    const squares = sums.from(this.cells);
    for (let c = 0; c < this.cells; c++) {
      squares[c] = max(0, squares[c] - sums[c] * (sums[c] / this.runs));
      sums[c] += this.runs * this.origin[c];
    }
    this.runs = 0;
    return sums;
  }

  flush(): void {
    const cells = this.cells;
    const queued = this.queued;
    const column = this.column;
    for (let c = 0; c < cells; c++) {
      for (let run = 0, queue = this.queue; run < queued; run++)
        column[run] = queue[run * cells + c];
      if (c < this.series.count) this.series.addAll(c, column, queued);
      else this.outcomes.addAll(c - this.series.count, column, queued);
    }
    this.queued = 0;
  }
}
