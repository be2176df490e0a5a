// Looks for the best fit: rough descents from several starts, and a polish of the lowest end.
import { runJob } from '../../parallel/pool.js';
import { Axis } from './axis.js';
import { descend } from './descend.js';
import { Counts, exactDeviance } from './losses.js';
import type { Point, Problem } from './problem.js';
import { exactSlopes, findStep, TARGET_CHANGE } from './sensitivity.js';
import { isKnown, roughlyNegligible, sessionOf, type Path, type Source } from './session.js';

/** A minimum, with axes that suit its surroundings. */
export interface Optimum {
  readonly point: Point;
  readonly axes: readonly Axis[];
  /** Whether each unknown changes the predictions at all. */
  readonly matters: readonly boolean[];
  readonly settled: boolean;
}

/** About how long a worker takes to start and to prepare a fit, in milliseconds. */
const WORKER_START = 200;
const MOST_POLISHES = 20;

export class Search {
  /** Where the rough descents have ended. */
  readonly ends: Point[] = [];

  constructor(
    private readonly problem: Problem,
    /** The size of each unknown, as `chooseStarts` gives it. */
    private readonly sizes: readonly number[],
    private readonly source: Source,
    private readonly workers?: number,
  ) {}

  /** Descends from each start, and polishes the lowest end so far. */
  async explore(starts: readonly Point[]): Promise<Optimum> {
    const { problem, ends, sizes, source } = this;
    const passed: Path[number][] = [];
    const { loss, maxSteps } = problem;
    // A polish may have changed the dispersions.
    ends.forEach((end, i) => (ends[i] = problem.judge(end)));
    const dispersions = loss instanceof Counts ? loss.dispersions : undefined;
    const descents = { starts: starts.map(({ x }) => x), sizes, explored: { ends, passed } };
    const job = {
      name: 'fit',
      setup: { ...source, ...descents, dispersions, maxSteps },
      open: () => sessionOf(problem, descents),
      tasks: starts.length,
      delay: WORKER_START,
      collect: (path: Path) => this.follow(path, passed),
    };
    const { warnings } = await runJob(job, this.workers, problem.progressOf('descents'));
    // Workers that were not asked for come and go with the clock, and the result must not.
    const noted = problem.data.warnings;
    if (this.workers) noted.push(...warnings.filter((it) => !noted.includes(it)));
    if (ends.length === 0) throw problem.failure();
    const negligible = roughlyNegligible(problem);
    // Of ends that are as low, as along a ridge, the one from the caller's guess is the least odd.
    const least = Math.min(...ends.map(({ deviance }) => deviance));
    return this.polish(ends.find(({ deviance }) => deviance <= least + negligible(least)) as Point);
  }

  /** The minimum near a point, to all the digits that the solver gives. */
  async polish(start: Point): Promise<Optimum> {
    const { problem } = this;
    const { loss } = problem;
    const exact = exactDeviance(loss, problem.observed);
    const negligible = (deviance: number): number => 1e-10 * deviance + exact;
    let optimum = { point: start, settled: false, ...(await this.chooseAxes(start)) };
    // A long descent outruns its axes, and a new dispersion moves the minimum.
    for (let round = 0, again = true; again && round < MOST_POLISHES; round++) {
      const { axes, point: before } = optimum;
      const fine = { axes, precise: true, damping: 1e-6, iterations: 200, negligible };
      const { point, settled } = await descend(problem, before, fine);
      const fell = before.deviance - point.deviance > 1e-3 * point.deviance + exact;
      again = (loss instanceof Counts && loss.adapt(point.predictions)) || (fell && settled);
      optimum = { point: problem.judge(point), settled, ...(await this.chooseAxes(point)) };
    }
    return optimum;
  }

  /**
   * Takes a descent up to its first point from which the way is known. A worker knows fewer ends and
   * so goes further, but what is kept and counted here is the same.
   */
  private follow(path: Path, passed: Path[number][]): void {
    const { problem, ends } = this;
    const known = path.findIndex((place) => isKnown({ ends, passed }, place));
    problem.runs += (path.at(known) as Path[number]).runs;
    passed.push(...path.slice(0, known));
    if (known >= 0) return;
    for (const { x } of path.toReversed()) {
      const end = problem.at(x);
      if (end) return void ends.push(end);
    }
  }

  /** An axis turns linear below the size at which its unknown changes the predictions by 1%. */
  private async chooseAxes(point: Point): Promise<Pick<Optimum, 'axes' | 'matters'>> {
    const [axes, matters]: [Axis[], boolean[]] = [[], []];
    const sizes = point.x.map((value, j) => Math.max(Math.abs(value), this.sizes[j]));
    const slopes = exactSlopes(this.problem, point, sizes, true);
    for (const [j, unknown] of this.problem.unknowns.entries()) {
      const found = await findStep(this.problem, point, j, sizes[j] / 100, slopes.get(j));
      const step = found ?? TARGET_CHANGE * sizes[j];
      axes.push(new Axis(unknown, 10 * step, step / Math.hypot(point.x[j], 10 * step)));
      matters.push(found !== undefined);
    }
    return { axes, matters };
  }
}
