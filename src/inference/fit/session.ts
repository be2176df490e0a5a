// A thread's share of a fit: the rough descents from some of the starts.
import { Input } from '../../model/input.js';
import type { Model } from '../../model/spec.js';
import type { Open, Session } from '../../parallel/job.js';
import { UNWATCHED } from '../../simulate/progress.js';
import { Axis } from './axis.js';
import { levenbergMarquardt } from './descend.js';
import { Counts, exactDeviance } from './losses.js';
import { FIT_OPTIONS, type FitData, type FitOptions } from './options.js';
import { readProblem } from './prepare.js';
import { areWithin, type Point, type Problem, type Work } from './problem.js';

type Place = Pick<Point, 'x' | 'deviance'>;

/** The points of a descent in turn, each with the runs that it took to get there. */
export type Path = readonly (Place & { readonly runs: number })[];

/** What a fit was called with, less its callbacks. */
export interface Source {
  readonly model: Model;
  readonly table: FitData;
  readonly options: Partial<FitOptions>;
}

/** Where earlier descents have ended, and the points that they passed on the way. */
export interface Explored {
  readonly ends: readonly Place[];
  readonly passed: readonly Place[];
}

interface Descents {
  readonly starts: readonly (readonly number[])[];
  /** The size of each unknown, as `chooseStarts` gives it. */
  readonly sizes: readonly number[];
  readonly explored: Explored;
}

/** With what the caller's problem has learnt so far. */
interface Setup extends Source, Descents {
  readonly dispersions?: readonly number[];
  readonly maxSteps?: number;
}

/** Points within this share of each other in every unknown belong to the same minimum. */
const SAME_MINIMUM = 0.03;
/** Such points are on the same way down if their deviances are within this share too. */
const SAME_WAY = 0.01;
/** A descent of this many points counts as half done. */
const HALF_WAY = 6;
/** The time between two yields, in milliseconds. */
const YIELD_INTERVAL = 10;

/** Whether it is known where a descent leads from a point. */
export function isKnown({ ends, passed }: Explored, point: Place): boolean {
  const leadsTo = (other: Place): boolean =>
    other.deviance <= point.deviance && areWithin(SAME_MINIMUM, other, point);
  const isLevel = ({ deviance }: Place): boolean => point.deviance <= (1 + SAME_WAY) * deviance;
  return ends.some(leadsTo) || passed.some((other) => isLevel(other) && leadsTo(other));
}

/** The fall from a deviance that a rough descent does not pursue. */
export function roughlyNegligible({ loss, observed }: Problem): (deviance: number) => number {
  const exact = exactDeviance(loss, observed);
  return (deviance) => 1e-4 * deviance + exact;
}

function* descendFrom(
  problem: Problem,
  x: readonly number[],
  { sizes, explored }: Descents,
  path: Path[number][],
): Work<void> {
  const { runs, allowsRough: rough } = problem;
  const note = ({ x, deviance }: Place): unknown =>
    path.push({ x, deviance, runs: problem.runs - runs });
  const axes = problem.unknowns.map(
    (unknown, j) => new Axis(unknown, (Math.abs(x[j]) || sizes[j]) / 100, rough ? 1e-3 : 1e-4),
  );
  const start = problem.at(x, rough);
  const end =
    start &&
    (yield* levenbergMarquardt(problem, start, {
      axes,
      precise: false,
      damping: 1e-2,
      iterations: 60,
      negligible: roughlyNegligible(problem),
      isKnown: (point) => (note(point), isKnown(explored, point)),
    }));
  note(end?.point ?? { x, deviance: Infinity });
  // Whoever follows the path counts its runs.
  problem.runs = runs;
}

export const sessionOf = (problem: Problem, descents: Descents): Session<Path> => ({
  *run(task) {
    const path: Path[number][] = [];
    const work = descendFrom(problem, descents.starts[task], descents, path);
    for (let lastYield = performance.now(); !work.next().done;) {
      if (performance.now() - lastYield < YIELD_INTERVAL) continue;
      yield path.length / (path.length + HALF_WAY);
      lastYield = performance.now();
    }
    return path;
  },
});

export const open: Open<Setup, Path> = (setup) => {
  const { model, table, options, dispersions, maxSteps } = setup;
  const input = Input.options(options, FIT_OPTIONS);
  const problem = readProblem(model, table, input, options.loss ?? 'least-squares', UNWATCHED);
  if (problem.loss instanceof Counts) Object.assign(problem.loss.dispersions, dispersions);
  problem.maxSteps = maxSteps;
  return sessionOf(problem, setup);
};
