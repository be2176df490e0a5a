// What differs between Node and browsers. node.ts and web.ts each provide it, and the package's
// "imports" choose between them, so that a browser's bundler never sees Node's modules.
import type { WorkerEntry } from './job.js';

/** One end of the channel between a worker and its owner. */
export interface Port {
  send(message: unknown): void;
  listen(receive: (message: unknown) => void): void;
}

export interface Thread extends Port {
  /** Whether the thread keeps the process alive. */
  hold(held: boolean): void;
  stop(): void;
}

export interface Platform {
  cores(): number;
  /** Starts a worker. `fail` is told why, if it cannot load or it stops. */
  start(entry: WorkerEntry, fail: (reason: string) => void): Thread;
  /** Within a worker, the port to its owner. */
  owner(): Port;
  /** Lets timers and events run. */
  pause(): Promise<void>;
  /** Calls `action` after a delay, without keeping the process alive, and returns how to call it off. */
  later(action: () => void, milliseconds: number): () => void;
  /** Whether a sound program may be denied workers, as a page is by its policy or its origin. */
  readonly mayDenyWorkers: boolean;
}
