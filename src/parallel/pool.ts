import type { Input } from '../model/input.js';
import type { Progress } from '../simulate/progress.js';
import { machines } from '../wasm/main.js';
import { stepsOf, type Job } from './job.js';
import { TaskQueue } from './task-queue.js';
import { platform } from './node.js';
import { Remote } from './remote.js';

const MOST_WORKERS = 256;
/** Each takes some 30 MB, and a shared machine shows more cores than it will give. */
const MOST_UNASKED = 8;
/** The time between two reports of progress, and between two pauses, in milliseconds. */
const REPORT_INTERVAL = 20;
/** Work that would end sooner than this, in milliseconds, is not worth starting workers for. */
const SMALL_JOB = 250;
/** The results for each worker that may wait for a slow task, which bounds the memory. */
const BACKLOG = 16;

export interface Outcome<Total> {
  /** What each thread's `close` returned, in no fixed order. */
  readonly totals: Total[];
  readonly warnings: string[];
}

/** The option `workers`, if it is given. */
export function readWorkers(options: Input): number | undefined {
  const accept = (n: number): boolean => Number.isInteger(n) && n >= 1 && n <= MOST_WORKERS;
  const what = `a whole number from 1 to ${MOST_WORKERS}`;
  return options.get('workers').optional((it) => it.number(what, accept));
}

class Pool<Setup, Result, Total> {
  private readonly queue: TaskQueue<Result>;
  private readonly outcome: Outcome<Total> = { totals: [], warnings: [] };
  private readonly size: number;
  private readonly remotes: Remote[] = [];
  /** One for each worker. It never rejects: a failure goes to `fail`. */
  private readonly workerRuns: Promise<void>[] = [];
  private lastReport = performance.now();
  private failed = false;
  private reject?: (error: unknown) => void;

  constructor(
    private readonly job: Job<Setup, Result, Total>,
    private readonly asked: number | undefined,
    private readonly progress: Progress,
  ) {
    this.queue = new TaskQueue(job.tasks, (result, task) => job.collect(result, task));
    this.size = Math.min(job.tasks, asked ?? Math.min(platform.cores(), MOST_UNASKED));
  }

  async run(): Promise<Outcome<Total>> {
    const { signal } = this.progress;
    const onAbort = (): void => this.guard(() => this.progress.checkCancelled());
    signal?.addEventListener('abort', onAbort);
    try {
      await new Promise((resolve, reject) => {
        this.reject = reject;
        this.work().then(resolve, (error) => this.fail(error));
      });
    } finally {
      signal?.removeEventListener('abort', onAbort);
    }
    for (const remote of this.remotes) remote.release();
    return this.outcome;
  }

  private async work(): Promise<void> {
    this.progress.checkCancelled();
    if (this.asked !== undefined && this.size > 1 && !this.job.delay) this.startWorkers();
    else await this.workHere();
    await Promise.all(this.workerRuns);
    // Tasks are left only if no worker could start.
    if (this.queue.left > 0 && !this.failed) await this.workHere();
  }

  /** Works in the calling thread, until the job ends or workers take it over. */
  private async workHere(): Promise<void> {
    const { job, queue } = this;
    const session = job.open(job.setup);
    const start = performance.now();
    let lastPause = start;
    while (queue.left > 0 && !this.remotes.some((remote) => remote.hasAnswered)) {
      const task = queue.take();
      const steps = stepsOf(session, task);
      for (let finished = false; !finished;) {
        const step = steps.next();
        if (step.done) queue.finish(task, step.value);
        else queue.note(task, step.value);
        finished = step.done === true;
        const now = performance.now();
        if (now - lastPause < REPORT_INTERVAL / 2) continue;
        const isLong = (now - start) * (1 - queue.share) > SMALL_JOB * queue.share;
        const isDue = isLong && now - start >= (job.delay ?? 0);
        if (isDue && this.size > 1 && this.remotes.length === 0) this.startWorkers();
        this.reportProgress();
        await platform.pause();
        if (this.failed) return;
        lastPause = performance.now();
      }
    }
    this.outcome.totals.push(session.close?.() as Total);
  }

  private startWorkers(): void {
    for (let i = 0; i < Math.min(this.size, this.queue.left); i++) {
      const remote = Remote.acquire();
      this.remotes.push(remote);
      this.workerRuns.push(
        this.runWorker(remote).catch((error) => this.handleWorkerError(remote, error)),
      );
    }
  }

  private async runWorker(remote: Remote): Promise<void> {
    const { name, setup } = this.job;
    await remote.ask({ kind: 'open', name, setup, core: machines.module });
    // A second task waits at the worker, so that it never idles. Near the end that would be unfair.
    await Promise.all([this.dispatch(remote, 0), this.dispatch(remote, 2 * this.size)]);
    this.outcome.totals.push(await remote.ask({ kind: 'close' }));
  }

  /** Gives a worker one task after another, while more than `reserve` are left. */
  private async dispatch(remote: Remote, reserve: number): Promise<void> {
    const { queue } = this;
    while (queue.left > reserve) {
      if (queue.backlog > BACKLOG * this.size) {
        await queue.nextFinish();
        continue;
      }
      const task = queue.take();
      const result = await remote.ask<Result>({ kind: 'run', task }, (share) => {
        queue.note(task, share);
        this.reportProgress();
      });
      queue.finish(task, result);
      this.reportProgress();
    }
  }

  /** The job goes on without a worker that never started, unless the caller could rely on it. */
  private handleWorkerError(remote: Remote, error: unknown): void {
    const optional = this.asked === undefined || platform.mayDenyWorkers;
    if (remote.hasAnswered || !optional) this.fail(error);
    else this.outcome.warnings[0] = `The work ran on fewer threads. ${(error as Error).message}`;
  }

  private reportProgress(): void {
    const [now, { share }] = [performance.now(), this.queue];
    if (now - this.lastReport < REPORT_INTERVAL || share >= 1) return;
    this.lastReport = now;
    this.guard(() => this.progress.report(share));
  }

  private guard(action: () => void): void {
    try {
      if (!this.failed) action();
    } catch (error) {
      this.fail(error);
    }
  }

  private fail(error: unknown): void {
    this.failed = true;
    this.reject?.(error);
    for (const remote of this.remotes) remote.stop();
  }
}

/**
 * Runs a job's tasks on `workers` threads. With 1 it uses the calling thread, and pauses often.
 * With none given it starts there, and moves to a worker for each core if the job proves long.
 * An error in a task, or the signal, rejects the call and ends every worker at once.
 *
 * A kind of job needs a session, in a file that does not import this one, and a key in src/worker.ts.
 * ```ts
 * // session.ts
 * export const open: Open<Setup, number> = (setup) => ({ run: (task) => measure(setup, task) });
 * // sweep.ts
 * const collect = (value: number, task: number): void => void (outputs[task] = value);
 * const job = { name: 'sweep', open, setup, tasks: outputs.length, collect };
 * const { warnings } = await runJob(job, readWorkers(options), new Progress(options));
 * ```
 */
export async function runJob<Setup, Result, Total>(
  job: Job<Setup, Result, Total>,
  workers: number | undefined,
  progress: Progress,
): Promise<Outcome<Total>> {
  const outcome = await new Pool(job, workers, progress).run();
  progress.report(1);
  return outcome;
}
