// What the pool needs to know of a piece of work. `runJob` in pool.ts shows how to use it.

/** What one thread keeps while it works on a job. */
export interface Session<Result, Total = undefined> {
  /**
   * Does the task of this number. A long task yields the share of it that is done, about every
   * 20 ms, so that the calling thread can hear a signal. A short one may just return its result.
   */
  run(task: number): Result | Generator<number, Result, void>;
  /** Ends a session whose tasks all succeeded, and hands over what it gathered across them. */
  close?(): Total;
}

/** Prepares a thread for a job. The set-up, results and totals must survive `structuredClone`. */
export type Open<Setup, Result, Total = undefined> = (setup: Setup) => Session<Result, Total>;

export interface Job<Setup, Result, Total = undefined> {
  /** Its key in src/worker.ts, which must hold an `open` with the same results. */
  readonly name: string;
  readonly open: Open<Setup, Result, Total>;
  readonly setup: Setup;
  /** How many tasks there are. Each should outweigh a message, which takes about 0.05 ms. */
  readonly tasks: number;
  /** For how many milliseconds the calling thread works alone, even if workers are asked for. */
  readonly delay?: number;
  /** Receives each result, in the order of the tasks, whichever thread made it. */
  collect(result: Result, task: number): void;
}

/** A task as a generator, whichever form its session gave it. */
export function* stepsOf<Result>(
  session: Session<Result, unknown>,
  task: number,
): Generator<number, Result, void> {
  const work = session.run(task);
  const isGenerator = Object.prototype.toString.call(work) === '[object Generator]';
  return isGenerator ? yield* work as Generator<number, Result, void> : (work as Result);
}
