import type { Platform, Thread } from './platform.js';

/**
 * The addresses from which a worker may load, in the order to try. A file suits a strict
 * Content-Security-Policy, but only a bundler that copies it gives it a new name. A blob always exists.
 */
function sourcesOf(script: string): (() => URL | string)[] {
  const blob = (): string =>
    (blobUrl ??= URL.createObjectURL(new Blob([script], { type: 'text/javascript' })));
  try {
    const url = new URL('./epifrac-worker.js', import.meta.url);
    const file = (): URL => url;
    return url.pathname.endsWith('/epifrac-worker.js') ? [blob, file] : [file, blob];
  } catch {
    // A bundle that is no module has no address of its own.
    return [blob];
  }
}

const NOT_LOADED =
  'Its script did not load. Allow "worker-src blob:", or copy epifrac/dist/esm/epifrac-worker.js beside a bundle that is an ES module';

let blobUrl: string | undefined;

const start: Platform['start'] = (script, receive, fail): Thread => {
  const sources = sourcesOf(script);
  /** Until a worker answers, what it was sent is kept for the next one. */
  let unanswered: unknown[] | undefined = [];
  let worker: Worker | undefined;

  function tryNext(reason: string): void {
    worker?.terminate();
    const source = unanswered && sources.shift();
    if (!source) return fail(reason);
    try {
      worker = new Worker(source());
    } catch (error) {
      return tryNext(String(error));
    }
    worker.addEventListener('message', ({ data }) => {
      unanswered = undefined;
      receive(data);
    });
    worker.addEventListener('error', (event) => {
      event.preventDefault();
      tryNext(event.message || NOT_LOADED);
    });
    for (const message of unanswered ?? []) worker.postMessage(message);
  }

  tryNext('');
  return {
    send(message) {
      unanswered?.push(message);
      worker?.postMessage(message);
    },
    hold: () => {},
    stop() {
      unanswered = undefined;
      worker?.terminate();
    },
  };
};

/** A message and not a timer, which a hidden tab delays by a second. */
function pause(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof MessageChannel === 'undefined') return void setTimeout(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(undefined);
  });
}

export const platform: Platform = {
  cores: () => (typeof Worker === 'undefined' ? 1 : globalThis.navigator?.hardwareConcurrency || 1),
  start,
  pause,
  later(action, milliseconds) {
    const timer = setTimeout(action, milliseconds);
    return () => clearTimeout(timer);
  },
  mayDenyWorkers: true,
};
