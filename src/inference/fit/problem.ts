import { EpifracError } from '../../errors.js';
import { Input } from '../../model/input.js';
import { notFinite } from '../../model/series.js';
import { Progress, PROGRESS_OPTIONS } from '../../simulate/progress.js';
import { Gradient } from '../gradient/gradient.js';
import { isPointFailure, type Runner } from '../runner.js';
import { sumOfSquares } from '../statistics.js';
import type { Dataset } from './data.js';
import type { Loss } from './losses.js';
import type { Unknown } from './unknowns.js';

/** Values of the unknowns, and how well they fit. */
export interface Point {
  readonly x: readonly number[];
  /** One for each observed value, column after column. */
  readonly predictions: Float64Array;
  readonly residuals: Float64Array;
  /** The sum of the squared residuals. */
  readonly deviance: number;
  /** Whether its run had a loose tolerance. */
  readonly rough?: boolean;
}

/** Work that yields between runs of the model, so that either a worker or `complete` can do it. */
export type Work<T> = Generator<void, T, void>;

/** Whether two points are within a share of each other in every unknown. */
export const areWithin = (share: number, a: Pick<Point, 'x'>, b: Pick<Point, 'x'>): boolean =>
  a.x.every((x, j) => Math.abs(x - b.x[j]) <= share * Math.max(Math.abs(x), Math.abs(b.x[j])));

/** The shares of the progress between which each stage runs. */
const STAGES = { screening: [0, 0.1], descents: [0.1, 0.7], intervals: [0.75, 1] } as const;

/** A difference of runs loses some of their digits, so only exact slopes allow a `rough` run. */
const RTOL = { precise: 1e-9, rough: 1e-6 } as const;
/** A slope's error moves the minimum only by that share of a standard error. */
const SLOPE_RTOL = { precise: 1e-7, rough: 1e-4 } as const;
/** A trial may take this many times the steps of the first run that succeeded, and no fewer than: */
const STEPS = { factor: 50, least: 20_000 } as const;
/** The time between two pauses, in milliseconds. */
const PAUSE_INTERVAL = 25;

/** The deviance of the data as a function of the unknowns. */
export class Problem {
  runs = 0;
  /** Why the first trial that failed did so. */
  firstFailure?: EpifracError;
  /** The limit on a trial's steps, once a run has succeeded. */
  maxSteps?: number;
  readonly gradient: Gradient;
  /** Whether the search may start with rough runs. The order's effect is large enough to show in them. */
  readonly allowsRough: boolean;
  private share = 0;
  private lastPause = performance.now();

  constructor(
    readonly runner: Runner,
    readonly unknowns: readonly Unknown[],
    readonly data: Dataset & { readonly whole: Dataset },
    readonly observed: Float64Array,
    readonly loss: Loss,
    private readonly progress: Progress,
  ) {
    const { exact } = (this.gradient = new Gradient(runner));
    const isSmooth = unknowns.every(({ option }, j) => option === 'order' || exact.includes(j));
    this.allowsRough = isSmooth && runner.isAdaptive && runner.plan.rtol === undefined;
  }

  /** The observed expressions at each of the data's times, or at these and later ones. */
  curves(x: readonly number[], times = this.data.times, rough = false): Float64Array[] {
    const { runner } = this;
    const maxSteps = times.length > this.data.times.length ? undefined : this.maxSteps;
    const { plan } = runner;
    const rtol = plan.rtol ?? (rough ? RTOL.rough : RTOL.precise);
    const tuned = { ...plan, rtol, maxSteps: plan.maxSteps ?? maxSteps };
    const scenario = runner.scenario(runner.inputsAt(x));
    this.runs++;
    const { series, stats } = runner.solve(scenario, times, undefined, tuned);
    this.maxSteps ??= Math.max(STEPS.least, STEPS.factor * stats.steps);
    return [...series];
  }

  /** The fit at `x`; none if the model cannot be run there. */
  at(x: readonly number[], rough = false): Point | undefined {
    try {
      if (!x.every(Number.isFinite)) return undefined;
      const point = this.judge({ x, predictions: this.predict(x, rough), rough });
      if (Number.isFinite(point.deviance)) return point;
      throw new EpifracError('not-finite', 'The loss is too large to compute. Rescale the data.');
    } catch (error) {
      if (!isPointFailure(error)) throw error;
      // A loose tolerance can carry a value below 0, and so out of the domain of a log or a root.
      if (rough && error.code === 'not-finite') return this.at(x);
      this.firstFailure ??= error;
      return undefined;
    }
  }

  /**
   * The derivatives of the predictions by each unknown that has exact ones, by its index. Where their
   * run fails or they are not finite, there are none.
   */
  slopes(x: readonly number[], sizes: number[], precise: boolean): Map<number, Float64Array> {
    const columns = new Map<number, Float64Array>();
    if (this.gradient.exact.length === 0) return columns;
    const { plan } = this.runner;
    const rtol = precise ? Math.min(plan.rtol ?? 1, SLOPE_RTOL.precise) : SLOPE_RTOL.rough;
    const tuned = { ...plan, rtol, maxSteps: plan.maxSteps ?? this.maxSteps };
    this.runs++;
    try {
      for (const [j, curves] of this.gradient.solve(x, this.data.times, tuned, sizes).slopes) {
        const column = this.select(curves);
        if (column.every(Number.isFinite)) columns.set(j, column);
      }
    } catch (error) {
      const isTooLarge = error instanceof EpifracError && error.code === 'limit-exceeded';
      if (!isTooLarge && !isPointFailure(error)) throw error;
    }
    return columns;
  }

  /** Like `at`, with one unknown of a point at another value. It pauses first, if that is due. */
  async near({ x, rough }: Point, j: number, value: number): Promise<Point | undefined> {
    await this.pause();
    return this.at(x.with(j, value), rough);
  }

  judge({ x, predictions, rough }: Pick<Point, 'x' | 'predictions' | 'rough'>): Point {
    const residuals = predictions.map((prediction, i) => this.loss.residual(prediction, i));
    return { x, predictions, residuals, deviance: sumOfSquares(residuals), rough };
  }

  /** Values for all the observations, cut into their columns. */
  split(values: Float64Array): Float64Array[] {
    let end = 0;
    return this.data.series.map(({ at }) => values.subarray(end, (end += at.length)));
  }

  /** Notes that a share of a stage is done. A stage that is repeated does not set the progress back. */
  reach(stage: keyof typeof STAGES, share: number): void {
    const [start, end] = STAGES[stage];
    this.share = Math.max(this.share, start + share * (end - start));
  }

  /** Now and then reports progress, and lets timers and messages run, which may abort the signal. */
  async pause(): Promise<void> {
    if (performance.now() - this.lastPause < PAUSE_INTERVAL) return;
    this.progress.report(this.share);
    await new Promise((resolve) => setTimeout(resolve));
    this.progress.checkCancelled();
    this.lastPause = performance.now();
  }

  /** Does some work in this thread, with pauses. */
  async complete<T>(work: Work<T>): Promise<T> {
    for (let step = work.next(); ; step = work.next()) {
      if (step.done) return step.value;
      await this.pause();
    }
  }

  /** The progress of a job that makes up a stage. */
  progressOf(stage: keyof typeof STAGES): Progress {
    const { progress } = this;
    const onProgress = (share: number): void => {
      this.reach(stage, share);
      progress.report(this.share);
    };
    return new Progress(Input.options({ onProgress, signal: progress.signal }, PROGRESS_OPTIONS));
  }

  /** The error for a fit that has nowhere to start. */
  failure(): EpifracError {
    const { code, message, place } = this.firstFailure as EpifracError;
    const summary = 'The model fails at every start of the fit.';
    return new EpifracError(code, `${summary} At the first guess: ${message}`, place);
  }

  /** The curves' values where there are observations, column after column. */
  private select(curves: readonly Float64Array[]): Float64Array {
    const values = new Float64Array(this.observed.length);
    let i = 0;
    curves.forEach((curve, column) => {
      for (const k of this.data.series[column].at) values[i++] = curve[k];
    });
    return values;
  }

  private predict(x: readonly number[], rough: boolean): Float64Array {
    const { series, times } = this.data;
    const curves = this.curves(x, times, rough);
    curves.forEach((curve, column) => {
      const k = series[column].at.find((at) => !Number.isFinite(curve[at]));
      if (k !== undefined) throw notFinite(series[column].input.label, curve[k], times[k]);
    });
    return this.select(curves);
  }
}
