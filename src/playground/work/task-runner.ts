import type { Outcome, Task } from './tasks.js';

export type Reply =
  { readonly share: number } | { readonly outcome: Outcome } | { readonly failure: string };

/** Only `done` answers the latest task. While `working`, an outcome is that of an earlier one. */
export type Status =
  | { readonly phase: 'idle' | 'cancelled'; readonly outcome?: undefined }
  | { readonly phase: 'failed'; readonly outcome?: undefined; readonly failure: string }
  | { readonly phase: 'working'; readonly outcome?: Outcome; readonly share: number }
  | { readonly phase: 'done'; readonly outcome: Outcome };

/** How long an outdated task may go on, in milliseconds: about what a new worker takes to start. */
const OUTDATED_TIMEOUT = 200;

/** Whether two pieces of plain data are equal. A large table is the same object, and ends it early. */
function isSame(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  const [left, right] = [Object.entries(a), Object.entries(b)];
  const agrees = ([key, value]: [string, unknown], i: number): boolean =>
    key === right[i][0] && isSame(value, right[i][1]);
  return left.length === right.length && left.every(agrees);
}

/** A worker that always ends up answering the latest task. Those in between are skipped. */
export class TaskRunner {
  status: Status = { phase: 'idle' };
  private wanted?: Task;
  private running?: Task;
  private worker?: Worker;
  /** Whether the worker has begun its task. Replacing one that is still loading would gain nothing. */
  private hasBegun = false;
  private deadline?: ReturnType<typeof setTimeout>;

  /** `onChange` hears of each new status, but for those that `request` sets. */
  constructor(private readonly onChange: () => void) {}

  /** Asks for a task's outcome in place of any earlier one's, or for none. */
  request(task: Task | undefined): void {
    if (isSame(task, this.wanted)) return;
    this.wanted = task;
    this.status = task ? this.working(this.status.outcome) : { phase: 'idle' };
    this.advance();
  }

  cancel(): void {
    this.stopWorker();
    this.setStatus({ phase: 'cancelled' });
  }

  /** Starts the latest task again, after it was cancelled. */
  retry(): void {
    this.setStatus(this.working());
    this.advance();
  }

  /** An earlier outcome stays in view, so that a slider animates, if it is of the same kind. */
  private working(outcome?: Outcome, share = 0): Status {
    const isAlike = outcome?.kind === this.wanted?.kind;
    return { phase: 'working', outcome: isAlike ? outcome : undefined, share };
  }

  private setStatus(status: Status): void {
    this.status = status;
    this.onChange();
  }

  private advance(): void {
    if (!this.running && this.wanted && this.status.phase === 'working') {
      this.running = this.wanted;
      (this.worker ??= this.startWorker()).postMessage(this.running);
    } else if (this.hasBegun && this.running !== this.wanted) {
      this.deadline ??= setTimeout(() => {
        this.stopWorker();
        this.advance();
      }, OUTDATED_TIMEOUT);
    }
  }

  private startWorker(): Worker {
    const worker = new Worker(new URL('./compute.js', import.meta.url), { type: 'module' });
    worker.onmessage = ({ data }: MessageEvent<Reply>) => this.receive(data);
    worker.onerror = ({ message }) => {
      this.stopWorker();
      const reason = message || 'Its script did not load. Check that the server still runs';
      if (this.wanted)
        this.setStatus({ phase: 'failed', failure: `The worker failed. ${reason}.` });
    };
    return worker;
  }

  private receive(reply: Reply): void {
    const isLatest = this.running === this.wanted;
    if ('share' in reply) {
      this.hasBegun = true;
      if (!isLatest || reply.share === 0) return this.advance();
      this.status = this.working(this.status.outcome, reply.share);
    } else {
      this.endTask();
      if (isLatest)
        this.status = { phase: 'outcome' in reply ? 'done' : 'failed', ...reply } as Status;
      else if (this.wanted)
        this.status = this.working('outcome' in reply ? reply.outcome : undefined);
    }
    this.advance();
    this.onChange();
  }

  private endTask(): void {
    clearTimeout(this.deadline);
    this.running = this.deadline = undefined;
    this.hasBegun = false;
  }

  /** A synchronous run cannot hear a message, so it is stopped by ending its worker. */
  private stopWorker(): void {
    if (this.worker) this.worker.onmessage = this.worker.onerror = null;
    this.worker?.terminate();
    this.worker = undefined;
    this.endTask();
  }
}
