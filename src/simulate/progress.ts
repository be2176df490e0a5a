import { EpifracError } from '../errors.js';
import { Input } from '../model/input.js';

export interface ProgressOptions {
  /** Called now and then with the share of the work that is done, and at the end with 1. */
  readonly onProgress?: (share: number) => void;
  /**
   * Cancels the work with the error code `cancelled`. A synchronous call blocks timers and events,
   * so abort it from `onProgress`.
   */
  readonly signal?: AbortSignal;
}

export const PROGRESS_OPTIONS: readonly string[] = ['onProgress', 'signal'];

/** How long a slice of work should take, in milliseconds. */
const SLICE_TIME = 20;
const FIRST_SLICE = 16;
const LARGEST_SLICE = 2 ** 30;

/** Reports progress to the caller, and stops when the caller cancels. */
export class Progress {
  readonly signal?: AbortSignal;
  private readonly onProgress?: (share: number) => void;

  constructor(options: Input) {
    const [onProgress, signal] = PROGRESS_OPTIONS.map((key) => options.get(key));
    if (onProgress.given && typeof onProgress.value !== 'function')
      onProgress.expected('a function');
    this.onProgress = onProgress.value as ProgressOptions['onProgress'];
    this.signal = signal.value as ProgressOptions['signal'];
    if (signal.given && typeof this.signal?.aborted !== 'boolean')
      signal.expected('an AbortSignal');
    this.checkCancelled();
  }

  report(share: number): void {
    this.onProgress?.(share);
    this.checkCancelled();
  }

  checkCancelled(): void {
    if (this.signal?.aborted) throw new EpifracError('cancelled', 'The work was cancelled.');
  }

  /**
   * Calls `work` with an amount until it returns true, and reports `share()` in between. The amount
   * adapts so that a slice is short. Returning from WebAssembly also lets the engine swap in its
   * optimised code.
   */
  inSlices(work: (amount: number) => boolean, share: () => number): void {
    let amount = FIRST_SLICE;
    // Node takes longer to load `performance` than most runs last.
    for (let start = Date.now(); !work(amount);) {
      const elapsed = Math.max(0, Date.now() - start);
      this.report(share());
      const growth = Math.min(8, SLICE_TIME / elapsed);
      amount = Math.min(LARGEST_SLICE, Math.ceil(amount * growth));
      start = Date.now();
    }
    this.report(1);
  }
}

/** For work that nobody follows or cancels. */
export const UNWATCHED = /* @__PURE__ */ new Progress(/* @__PURE__ */ Input.options({}, []));
