// Looks for the best fit: a wide screening, rough descents from its best points, and a polish.
import { EpifracError } from '../../errors.js';
import { latinHypercube, type Seed } from '../sampling.js';
import { Axis } from './axis.js';
import { descend } from './descend.js';
import { Counts, exactDeviance } from './losses.js';
import type { Point, Problem } from './problem.js';
import { findStep, NUDGE } from './sensitivity.js';
import type { Unknown } from './unknowns.js';

/** A minimum, with axes that suit its surroundings. */
export interface Optimum {
  readonly point: Point;
  readonly axes: readonly Axis[];
  /** Whether each unknown changes the predictions at all. */
  readonly matters: readonly boolean[];
  readonly settled: boolean;
}

/** The share of the progress at which each stage ends. */
export const STAGES = { screening: 0.1, descents: 0.7, polish: 0.75, intervals: 0.99 } as const;

const SCREENED_PER_START = 12;
/** How many powers of ten the screened points lie from the first guess, at most. They take turns. */
const REACHES = [0.5, 1, 1, 2, 4, 8];
/** Points within this share of each other in every unknown lie in the same valley. */
const SAME_VALLEY = 0.03;
const MOST_DISPERSION_ROUNDS = 20;

const lowestFirst = (a: Point, b: Point): number => a.deviance - b.deviance;

const areNeighbours = (a: Point, b: Point): boolean =>
  a.x.every((x, j) => Math.abs(x - b.x[j]) <= SAME_VALLEY * Math.abs(x));

/** A value for screening, at `share` of the way through `reach` powers of ten either side of `size`. */
function scatter(unknown: Unknown, size: number, share: number, reach: number): number {
  const { option, guess, min, max } = unknown;
  if (option === 'order') return max - (max - min) * Math.min(1, reach / 2 + 0.1) * share;
  const axis = new Axis(unknown, size * 10 ** -(min < 0 ? 1 : reach), 0);
  const [centre, width] = [axis.place(guess || Math.min(size, max)), reach * Math.LN10];
  const [low, high] = [Math.max(axis.low, centre - width), Math.min(axis.high, centre + width)];
  return axis.value(low + share * (high - low));
}

export class Search {
  /** The size of each unknown's first guess, or for a guess of 0 a size at which it matters. */
  private readonly sizes: number[];

  constructor(private readonly problem: Problem) {
    this.sizes = problem.unknowns.map(
      ({ guess, min, max }) => Math.abs(guess) || Math.min(1, max - min),
    );
  }

  /** The ends of the descents from `count` starts, lowest first. */
  async explore(count: number, seed: Seed): Promise<Point[]> {
    const { problem } = this;
    const starts = await this.chooseStarts(count, seed);
    const exact = exactDeviance(problem.loss, problem.observed);
    const ends: Point[] = [];
    for (const [i, start] of starts.entries()) {
      problem.share = STAGES.screening + ((STAGES.descents - STAGES.screening) * i) / starts.length;
      const axes = problem.unknowns.map(
        (unknown, j) => new Axis(unknown, (Math.abs(start.x[j]) || this.sizes[j]) / 100, 1e-4),
      );
      const isKnown = (point: Point): boolean =>
        ends.some((end) => end.deviance <= point.deviance && areNeighbours(end, point));
      const negligible = (deviance: number): number => 1e-4 * deviance + exact;
      const rough = { axes, precise: false, damping: 1e-2, iterations: 60, negligible, isKnown };
      const { point } = await descend(problem, start, rough);
      if (!isKnown(point)) ends.push(point);
    }
    problem.share = STAGES.descents;
    return ends.sort(lowestFirst);
  }

  /** The minimum near a point, to all the digits that the solver gives. */
  async polish(start: Point): Promise<Optimum> {
    const { problem } = this;
    const { loss } = problem;
    const exact = exactDeviance(loss, problem.observed);
    const negligible = (deviance: number): number => 1e-10 * deviance + exact;
    const { axes } = await this.survey(start);
    const fine = { axes, precise: true, damping: 1e-6, iterations: 200, negligible };
    let { point, settled } = await descend(problem, start, fine);
    for (let round = 0; round < MOST_DISPERSION_ROUNDS; round++) {
      if (!(loss instanceof Counts)) break;
      const moved = loss.adapt(point.predictions);
      point = problem.judge(point);
      if (!moved) break;
      ({ point, settled } = await descend(problem, point, fine));
    }
    return { point, settled, ...(await this.survey(point)) };
  }

  /** An axis turns linear below the size at which its unknown changes the predictions by 1%. */
  private async survey(point: Point): Promise<Pick<Optimum, 'axes' | 'matters'>> {
    const [axes, matters]: [Axis[], boolean[]] = [[], []];
    for (const [j, unknown] of this.problem.unknowns.entries()) {
      const size = Math.max(Math.abs(point.x[j]), this.sizes[j]);
      const found = await findStep(this.problem, point, j, size / 100);
      const step = found ?? NUDGE * size;
      axes.push(new Axis(unknown, 10 * step, step / Math.hypot(point.x[j], 10 * step)));
      matters.push(found !== undefined);
    }
    return { axes, matters };
  }

  /** The first guess, and the best of many points around it. */
  private async chooseStarts(count: number, seed: Seed): Promise<Point[]> {
    const { problem, sizes } = this;
    const { unknowns } = problem;
    const first = problem.at(unknowns.map(({ guess }) => guess));
    for (const [j, { guess }] of unknowns.entries()) {
      const step = first && guess === 0 ? await findStep(problem, first, j, Infinity) : undefined;
      if (step !== undefined) sizes[j] = 100 * step;
    }
    const others = first ? count - 1 : count;
    const screened = SCREENED_PER_START * others;
    const shares = latinHypercube(screened, unknowns.length, seed);
    let best: Point[] = [];
    for (let i = 0; i < screened; i++) {
      problem.share = (STAGES.screening * i) / screened;
      await problem.pause();
      const reach = REACHES[i % REACHES.length];
      const point = problem.at(unknowns.map((it, j) => scatter(it, sizes[j], shares[j][i], reach)));
      if (point) best = [...best, point].sort(lowestFirst).slice(0, others);
    }
    if (first || best.length > 0) return first ? [first, ...best] : best;
    const { code, message, place } = problem.firstFailure as EpifracError;
    throw new EpifracError(
      code,
      `The model fails at every start of the fit. At the first guess: ${message}`,
      place,
    );
  }
}
