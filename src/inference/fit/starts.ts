// Chooses where the search starts, by screening many points around the first guess.
import { latinHypercube, type Seed } from '../sampling.js';
import { Axis } from './axis.js';
import { areWithin, type Point, type Problem } from './problem.js';
import type { Optimum } from './search.js';
import { findStep } from './sensitivity.js';
import type { Unknown } from './unknowns.js';

export interface Starts {
  readonly points: readonly Point[];
  /** The size of each unknown's first guess, or for a guess of 0 a size at which it matters. */
  readonly sizes: readonly number[];
}

const SCREENED_PER_START = 14;
/** How many powers of ten a screened value may lie from its guess. Each value draws its own. */
const REACHES = [0.5, 0.5, 1, 1, 2, 4, 8, 8];
/** Points whose deviances are within this share lie on one plateau, as where no epidemic starts. */
const LEVEL = 0.02;
/** Points within this share in every unknown would lead to the same minimum. */
const CLOSE = 0.6;
/** The powers of ten that `leavePlateau` tries to either side, and the starts that it keeps. */
const DECADES = { reach: 12, starts: 4 } as const;

/** The value at `share` of the way through `reach` powers of ten either side of `size`. */
function screenedValue(unknown: Unknown, size: number, share: number, reach: number): number {
  const { option, guess, min, max } = unknown;
  if (option === 'order') return max - (max - min) * Math.min(1, reach / 2 + 0.1) * share;
  const axis = new Axis(unknown, size * 10 ** -(min < 0 ? 1 : reach), 0);
  const [centre, width] = [axis.place(guess || Math.min(size, max)), reach * Math.LN10];
  const [low, high] = [Math.max(axis.low, centre - width), Math.min(axis.high, centre + width)];
  return axis.value(low + share * (high - low));
}

async function findSizes(problem: Problem, first?: Point): Promise<number[]> {
  const sizes: number[] = [];
  for (const [j, { guess, min, max }] of problem.unknowns.entries()) {
    const step = first && guess === 0 ? await findStep(problem, first, j, Infinity) : undefined;
    sizes.push(Math.abs(guess) || 100 * (step ?? 0) || Math.min(1, max - min));
  }
  return sizes;
}

/** The best `count` points, but no two that are close or on one plateau, to leave room for others. */
function shortlist(points: Point[], count: number): Point[] {
  const kept: Point[] = [];
  for (const point of points.sort((a, b) => a.deviance - b.deviance)) {
    const last = kept.at(-1);
    if (last && point.deviance <= (1 + LEVEL) * last.deviance) continue;
    if (!kept.some((other) => areWithin(CLOSE, other, point))) kept.push(point);
  }
  return kept.slice(0, count);
}

/** The first guess, and the best of the screened points: at most `count` in all. */
export async function chooseStarts(problem: Problem, count: number, seed: Seed): Promise<Starts> {
  const { unknowns } = problem;
  const first = problem.at(unknowns.map(({ guess }) => guess));
  const sizes = await findSizes(problem, first);
  const others = first ? count - 1 : count;
  const screened = SCREENED_PER_START * others;
  const draws = latinHypercube(screened, 2 * unknowns.length, seed);
  // The values of a schedule share one draw. Among many apart, some would always be absurd.
  const leaders = unknowns.map(({ cells }) => unknowns.findIndex((it) => it.cells[0] === cells[0]));
  let best: Point[] = [];
  for (let i = 0; i < screened; i++) {
    problem.reach('screening', i / screened);
    await problem.pause();
    const reachOf = (j: number): number =>
      REACHES[Math.floor(REACHES.length * draws[2 * j + 1][i])];
    const x = leaders.map((leader, j) =>
      screenedValue(unknowns[j], sizes[j], draws[2 * leader][i], reachOf(leader)),
    );
    const point = problem.at(x, problem.allowsRough);
    if (point) best = shortlist([...best, point], others);
  }
  if (first || best.length > 0) return { points: first ? [first, ...best] : best, sizes };
  throw problem.failure();
}

/**
 * Further starts for a search that has ended where some unknown has no effect, as a rate has none
 * once it is far too high. They are the best of its powers of ten, with the others as they are.
 */
export async function leavePlateau(
  problem: Problem,
  { point, matters }: Optimum,
  sizes: readonly number[],
): Promise<Point[]> {
  const found: Point[] = [];
  for (const [j, { guess, min, max }] of problem.unknowns.entries()) {
    for (let power = -DECADES.reach; !matters[j] && power <= DECADES.reach; power++) {
      const value = (guess < 0 ? -1 : 1) * sizes[j] * 10 ** power;
      const trial = value >= min && value <= max ? await problem.near(point, j, value) : undefined;
      if (trial && Math.abs(trial.deviance - point.deviance) > LEVEL * point.deviance)
        found.push(trial);
    }
  }
  return shortlist(found, DECADES.starts);
}
