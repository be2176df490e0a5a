// The worker's side of the pool.
import { EpifracError, type ErrorCode, type ErrorPlace } from '../errors.js';
import { machines } from '../wasm/main.js';
import { stepsOf, type Open, type Session } from './job.js';

export type Request =
  | {
      readonly kind: 'open';
      readonly name: string;
      readonly setup: unknown;
      readonly core: WebAssembly.Module;
    }
  | { readonly kind: 'run'; readonly task: number }
  | { readonly kind: 'close' };

/** Each request gets one `done` or `error`, in turn. A task's shares come before that. */
export type Reply =
  | { readonly kind: 'share'; readonly share: number }
  | { readonly kind: 'done'; readonly value: unknown }
  | {
      readonly kind: 'error';
      readonly code: ErrorCode;
      readonly message: string;
      readonly place: ErrorPlace;
    };

function errorReply(error: unknown): Reply {
  const { code, message, place } =
    error instanceof EpifracError
      ? error
      : new EpifracError('worker-failed', `A worker failed. ${String(error)}`);
  return { kind: 'error', code, message, place };
}

/** Makes this worker do the jobs of these names. It is all that its script calls. */
export function serve(jobs: Readonly<Record<string, Open<never, unknown, unknown>>>): void {
  // Node's port is put here by node.ts, and speaks as a browser's worker does.
  const { parentPort: owner = globalThis as unknown as MessagePort } = globalThis as {
    parentPort?: MessagePort;
  };
  const reply = (message: Reply): void => owner.postMessage(message);
  let session: Session<unknown, unknown>;

  function handle(request: Request): unknown {
    if (request.kind === 'open') {
      machines.module = request.core;
      return void (session = jobs[request.name](request.setup as never));
    }
    if (request.kind === 'close') return session.close?.();
    for (const steps = stepsOf(session, request.task); ;) {
      const { done, value } = steps.next();
      if (done) return value;
      reply({ kind: 'share', share: value });
    }
  }

  owner.addEventListener('message', ({ data }) => {
    try {
      reply({ kind: 'done', value: handle(data as Request) });
    } catch (error) {
      reply(errorReply(error));
    }
  });
}
