import { Vector } from '../linalg/vector';
import { EMPTY, Histograms } from './histograms';
import { Path } from './path';

/** The most runs, and the most values, that wait to go into the histograms. */
const MOST_RUNS = 64;
const MOST_VALUES = 1 << 20;

/** What an ensemble gathers about each value in a path's `output`. */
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
  private readonly depth: i32;
  private queued: i32 = 0;
  private runs: f64 = 0;

  /** `series` has a histogram for each value of the series, and `outcomes` for each of the rest. */
  constructor(
    private readonly path: Path,
    private readonly infected: Vector,
    private readonly infectedCount: i32,
    private readonly series: Histograms,
    private readonly outcomes: Histograms,
  ) {
    const cells = series.count + outcomes.count;
    const depth = max(1, min(MOST_RUNS, MOST_VALUES / cells));
    this.cells = cells;
    this.depth = depth;
    this.moments = Vector.zeros(2 * cells + path.points);
    this.origin = Vector.zeros(cells);
    this.queue = Vector.unset(cells * depth);
  }

  /** Adds the run that the path has just ended. */
  add(): void {
    const path = this.path;
    const cells = this.cells;
    const output = path.output;
    const sums = this.moments;
    const squares = sums.from(cells);
    for (let i = 0; i < path.size; i++) output[cells - path.size + i] = path.x[i];
    if (this.runs++ == 0) {
      this.origin.copy(output, cells);
      sums.clear(2 * cells + path.points);
    }
    const row = this.queue.from(this.queued * cells);
    for (let c = 0, origin = this.origin; c < cells; c++) {
      const deviation = output[c] - origin[c];
      sums[c] += deviation;
      squares[c] += deviation * deviation;
      // Adding 0 turns −0 into 0, which would otherwise make a bin depend on the order of the runs.
      row[c] = output[c] + 0;
    }
    for (let k = 0; k < path.points; k++) {
      let i = 0;
      while (i < this.infectedCount && output[<i32>this.infected[i] * path.points + k] < EMPTY) i++;
      if (i == this.infectedCount) squares[cells + k] += 1;
    }
    if (++this.queued == this.depth) this.flush();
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
    for (let c = 0; c < this.cells; c++) {
      const inSeries = c < this.series.count;
      const histograms = inSeries ? this.series : this.outcomes;
      const histogram = histograms.at(inSeries ? c : c - this.series.count);
      for (let run = 0; run < this.queued; run++) {
        const value = this.queue[run * this.cells + c];
        histograms.add(histogram, value, value, 1);
      }
    }
    this.queued = 0;
  }
}
