// The worker's side of the pool.
import { EpifracError, type ErrorCode, type ErrorPlace } from '../errors.js';
import { stepsOf, type Open, type Session } from './job.js';
import { platform } from './node.js';

export type Request =
  | { readonly kind: 'open'; readonly setup: unknown }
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

/** Makes this worker do the jobs that `open` prepares. It is all that a worker's entry calls. */
export function serve<Setup, Result, Total>(open: Open<Setup, Result, Total>): void {
  const owner = platform.owner();
  const reply = (message: Reply): void => owner.send(message);
  let session: Session<Result, Total>;

  function handle(request: Request): unknown {
    if (request.kind === 'open') return void (session = open(request.setup as Setup));
    if (request.kind === 'close') return session.close?.();
    for (const steps = stepsOf(session, request.task); ;) {
      const { done, value } = steps.next();
      if (done) return value;
      reply({ kind: 'share', share: value });
    }
  }

  owner.listen((request) => {
    try {
      reply({ kind: 'done', value: handle(request as Request) });
    } catch (error) {
      reply(errorReply(error));
    }
  });
}
