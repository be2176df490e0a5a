// Looks for the best fit: rough descents from several starts, and a polish of the lowest end.
import { Axis } from './axis.js';
import { descend } from './descend.js';
import { Counts, exactDeviance } from './losses.js';
import { areWithin, type Point, type Problem } from './problem.js';
import { findStep, TARGET_CHANGE } from './sensitivity.js';

/** A minimum, with axes that suit its surroundings. */
export interface Optimum {
  readonly point: Point;
  readonly axes: readonly Axis[];
  /** Whether each unknown changes the predictions at all. */
  readonly matters: readonly boolean[];
  readonly settled: boolean;
}

/** Points within this share of each other in every unknown belong to the same minimum. */
const SAME_MINIMUM = 0.03;
const MOST_POLISHES = 20;

export class Search {
  /** Where the rough descents have ended. */
  readonly ends: Point[] = [];

  constructor(
    private readonly problem: Problem,
    /** The size of each unknown, as `chooseStarts` gives it. */
    private readonly sizes: readonly number[],
  ) {}

  /** Descends from each start, and polishes the lowest end so far. */
  async explore(starts: readonly Point[]): Promise<Optimum> {
    const { problem, ends } = this;
    const exact = exactDeviance(problem.loss, problem.observed);

    const negligible = (deviance: number): number => 1e-4 * deviance + exact;
    for (const [i, start] of starts.entries()) {
      problem.reach('descents', i / starts.length);
      const axes = problem.unknowns.map(
        (unknown, j) => new Axis(unknown, (Math.abs(start.x[j]) || this.sizes[j]) / 100, 1e-4),
      );
      const isKnown = (point: Point): boolean =>
        ends.some((end) => end.deviance <= point.deviance && areWithin(SAME_MINIMUM, end, point));

      const rough = { axes, precise: false, damping: 1e-2, iterations: 60, negligible, isKnown };
      const { point } = await descend(problem, start, rough);
      if (!isKnown(point)) ends.push(point);
    }
    problem.reach('descents', 1);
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

  /** An axis turns linear below the size at which its unknown changes the predictions by 1%. */
  private async chooseAxes(point: Point): Promise<Pick<Optimum, 'axes' | 'matters'>> {
    const [axes, matters]: [Axis[], boolean[]] = [[], []];
    for (const [j, unknown] of this.problem.unknowns.entries()) {
      const size = Math.max(Math.abs(point.x[j]), this.sizes[j]);
      const found = await findStep(this.problem, point, j, size / 100);
      const step = found ?? TARGET_CHANGE * size;
      axes.push(new Axis(unknown, 10 * step, step / Math.hypot(point.x[j], 10 * step)));
      matters.push(found !== undefined);
    }
    return { axes, matters };
  }
}
