import type { WorkerEntry } from '../parallel/job.js';

export const ENTRY: WorkerEntry = {
  file: 'inference/worker.js',
  inBrowser: () => new Worker(new URL('./worker.js', import.meta.url), { type: 'module' }),
};
