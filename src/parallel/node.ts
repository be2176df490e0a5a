import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { parentPort, Worker, type MessagePort } from 'node:worker_threads';
import type { Platform, Port } from './platform.js';

const portOf = (end: Worker | MessagePort): Port => ({
  send: (message) => end.postMessage(message),
  listen: (receive) => void end.on('message', receive),
});

export const platform: Platform = {
  cores: availableParallelism,
  start({ file }, fail) {
    const here = import.meta.url;
    // A worker would inherit flags such as --input-type, with which it cannot load a file.
    const worker = new Worker(new URL(file, new URL('..', here)), { execArgv: [] });
    worker.on('error', (error) => fail(String(error)));
    worker.on('exit', (code) => fail(`It exited with status ${code}`));
    return {
      ...portOf(worker),
      hold: (held) => (held ? worker.ref() : worker.unref()),
      stop: () => void worker.terminate(),
    };
  },
  owner: () => portOf(parentPort as MessagePort),
  pause: () => setImmediate(),
  later(action, milliseconds) {
    const timer = setTimeout(action, milliseconds).unref();
    return () => clearTimeout(timer);
  },
  mayDenyWorkers: false,
};
