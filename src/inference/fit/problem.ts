import { EpifracError } from '../../errors.js';
import { notFinite } from '../../model/series.js';
import type { Progress } from '../../simulate/progress.js';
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
}

/** Whether two points are within a share of each other in every unknown. */
export const areWithin = (share: number, a: Point, b: Point): boolean =>
  a.x.every((x, j) => Math.abs(x - b.x[j]) <= share * Math.max(Math.abs(x), Math.abs(b.x[j])));

/** The shares of the progress between which each stage runs. */
const STAGES = { screening: [0, 0.1], descents: [0.1, 0.7], intervals: [0.75, 1] } as const;

/** Differences of runs stand in for derivatives, and lose some of the runs' digits. */
const RTOL = 1e-9;
/** A trial may take this many times the steps of the first run that succeeded, and no fewer than: */
const STEPS = { factor: 50, least: 20_000 } as const;
/** The time between two pauses, in milliseconds. */
const PAUSE_INTERVAL = 25;

/** The deviance of the data as a function of the unknowns. */
export class Problem {
  runs = 0;
  /** Why the first trial that failed did so. */
  firstFailure?: EpifracError;
  private share = 0;
  private maxSteps?: number;
  private lastPause = performance.now();

  constructor(
    readonly runner: Runner,
    readonly unknowns: readonly Unknown[],
    readonly data: Dataset & { readonly whole: Dataset },
    readonly observed: Float64Array,
    readonly loss: Loss,
    private readonly progress: Progress,
  ) {}

  /** The observed expressions at each of the data's times, or at these and later ones. */
  curves(x: readonly number[], times = this.data.times): Float64Array[] {
    const { runner } = this;
    const maxSteps = times.length > this.data.times.length ? undefined : this.maxSteps;
    const { plan } = runner;
    const tuned = { ...plan, rtol: plan.rtol ?? RTOL, maxSteps: plan.maxSteps ?? maxSteps };
    const scenario = runner.scenario(runner.inputsAt(x));
    this.runs++;
    const { series, stats } = runner.solve(scenario, times, undefined, tuned);
    this.maxSteps ??= Math.max(STEPS.least, STEPS.factor * stats.steps);
    return [...series];
  }

  /** The fit at `x`; none if the model cannot be run there. */
  at(x: readonly number[]): Point | undefined {
    try {
      if (!x.every(Number.isFinite)) return undefined;
      const point = this.judge({ x, predictions: this.predict(x) });
      if (Number.isFinite(point.deviance)) return point;
      throw new EpifracError('not-finite', 'The loss is too large to compute. Rescale the data.');
    } catch (error) {
      if (!isPointFailure(error)) throw error;
      this.firstFailure ??= error;
      return undefined;
    }
  }

  /** Like `at`, with one unknown of a point at another value. It pauses first, if that is due. */
  async near({ x }: Point, j: number, value: number): Promise<Point | undefined> {
    await this.pause();
    return this.at(x.with(j, value));
  }

  judge({ x, predictions }: Pick<Point, 'x' | 'predictions'>): Point {
    const residuals = predictions.map((prediction, i) => this.loss.residual(prediction, i));
    return { x, predictions, residuals, deviance: sumOfSquares(residuals) };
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

  private predict(x: readonly number[]): Float64Array {
    const { series, times } = this.data;
    const predictions = new Float64Array(this.observed.length);
    let i = 0;
    this.curves(x).forEach((curve, column) => {
      for (const k of series[column].at) {
        if (Number.isFinite((predictions[i++] = curve[k]))) continue;
        throw notFinite(series[column].input.label, curve[k], times[k]);
      }
    });
    return predictions;
  }
}
