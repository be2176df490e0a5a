// What differs between Node and browsers. node.ts and web.ts each provide it, and the package's
// "imports" choose between them, so that a browser's bundler never sees Node's modules.

/** A worker, as its owner sees it. */
export interface Thread {
  send(message: unknown): void;
  /** Whether the thread keeps the process alive. */
  hold(held: boolean): void;
  stop(): void;
}

export interface Platform {
  cores(): number;
  /** Starts a worker on a script. `fail` is told why, if it cannot load or it stops. */
  start(
    script: string,
    receive: (message: unknown) => void,
    fail: (reason: string) => void,
  ): Thread;
  /** Lets timers and events run. */
  pause(): Promise<void>;
  /** Calls `action` after a delay, without keeping the process alive, and returns how to call it off. */
  later(action: () => void, milliseconds: number): () => void;
  /** Whether a sound program may be denied workers, as a page is by its policy or its origin. */
  readonly mayDenyWorkers: boolean;
}
