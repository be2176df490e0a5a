import type { Platform, Port } from './platform.js';

const portOf = (end: Worker): Port => ({
  send: (message) => end.postMessage(message),
  listen: (receive) => end.addEventListener('message', ({ data }) => receive(data)),
});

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
  start({ inBrowser }, fail) {
    const worker = inBrowser();
    worker.addEventListener('error', (event) => {
      event.preventDefault();
      fail(event.message || 'Its script did not load');
    });
    return { ...portOf(worker), hold: () => {}, stop: () => worker.terminate() };
  },
  owner: () => portOf(globalThis as unknown as Worker),
  pause,
  later(action, milliseconds) {
    const timer = setTimeout(action, milliseconds);
    return () => clearTimeout(timer);
  },
  mayDenyWorkers: true,
};
