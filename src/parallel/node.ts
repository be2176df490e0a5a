import { availableParallelism } from 'node:os';
import { clearTimeout, setTimeout } from 'node:timers';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import type { Platform } from './platform.js';
import { cpuQuota } from './quota.js';

const PREAMBLE =
  "import { parentPort } from 'node:worker_threads'; globalThis.parentPort = parentPort;";

export const platform: Platform = {
  cores: () => Math.min(availableParallelism(), cpuQuota()),
  start(script, receive, fail) {
    const source = `${PREAMBLE}\n${script}\n//# sourceURL=epifrac-worker.js`;
    // A worker would inherit flags such as --input-type, with which it cannot load a module.
    const worker = new Worker(new URL(`data:text/javascript,${encodeURIComponent(source)}`), {
      execArgv: [],
    });
    worker.on('message', receive);
    worker.on('error', (error) => fail(String(error)));
    worker.on('exit', (code) => fail(`It exited with status ${code}`));
    return {
      send: (message) => worker.postMessage(message),
      hold: (held) => (held ? worker.ref() : worker.unref()),
      stop: () => void worker.terminate(),
    };
  },
  pause: () => setImmediate(),
  later(action, milliseconds) {
    const timer = setTimeout(action, milliseconds).unref();
    return () => clearTimeout(timer);
  },
  mayDenyWorkers: false,
};
