// The owner's side of one worker.
import { EpifracError } from '../errors.js';
import { platform } from './node.js';
import type { Thread } from './platform.js';
import { SCRIPT } from './script.js';
import type { Request, Reply } from './serve.js';

/** How long a worker waits for another job, in milliseconds. Starting one takes about 100. */
const IDLE_TIME = 5000;

interface Waiter {
  resolve(value: unknown): void;
  reject(error: EpifracError): void;
  onShare?: (share: number) => void;
}

const idle = new Set<Remote>();

export class Remote {
  /** Whether the worker has ever answered, and so has loaded. */
  hasAnswered = false;
  private readonly waiters: Waiter[] = [];
  private thread?: Thread;
  private failure?: EpifracError;
  private cancelIdleTimeout?: () => void;

  private constructor() {
    try {
      this.thread = platform.start(
        SCRIPT,
        (reply) => this.receive(reply as Reply),
        (reason) => this.stop(reason),
      );
    } catch (error) {
      this.stop(String(error));
    }
  }

  /** An idle worker, or else a new one. */
  static acquire(): Remote {
    const [remote = new Remote()] = idle;
    idle.delete(remote);
    remote.cancelIdleTimeout?.();
    remote.thread?.hold(true);
    return remote;
  }

  ask<T>(request: Request, onShare?: (share: number) => void): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      this.thread?.send(request);
      this.waiters.push({ resolve, reject, onShare });
    });
  }

  /** Keeps the worker for a while, in case another job follows. It holds no process open. */
  release(): void {
    if (this.failure) return;
    this.thread?.hold(false);
    this.cancelIdleTimeout = platform.later(() => this.stop(), IDLE_TIME);
    idle.add(this);
  }

  /** Ends the worker at once, and rejects what it was asked. */
  stop(reason = 'It was told to'): void {
    if (this.failure) return;
    const what = this.hasAnswered ? 'stopped' : 'could not start';
    const message = `A worker ${what}. ${reason.replace(/\.$/, '')}. With "workers" set to 1, none is needed.`;
    this.failure = new EpifracError('worker-failed', message);
    idle.delete(this);
    this.thread?.stop();
    for (const { reject } of this.waiters.splice(0)) reject(this.failure);
  }

  private receive(reply: Reply): void {
    this.hasAnswered = true;
    if (reply.kind === 'share') return this.waiters[0]?.onShare?.(reply.share);
    const waiter = this.waiters.shift();
    if (reply.kind === 'done') waiter?.resolve(reply.value);
    else waiter?.reject(new EpifracError(reply.code, reply.message, reply.place));
  }
}
