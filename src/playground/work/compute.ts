// The worker that computes for the page. A TaskRunner gives it one task at a time.
import { analyze, ensemble, fit, parseModel, simulate, type Model } from '../../index.js';
import type { Reply } from './task-runner.js';
import type { Outcome, Task } from './tasks.js';

const reply = (message: Reply): void => postMessage(message);

/** The least time between two reports of progress, in milliseconds. A quick task makes none. */
const PROGRESS_INTERVAL = 100;
let lastReport = 0;

function report(share: number): void {
  lastReport = performance.now();
  reply({ share });
}

function onProgress(share: number): void {
  if (performance.now() - lastReport > PROGRESS_INTERVAL) report(share);
}

/** The library keeps a model's compiled code for as long as it is given the same object. */
let last: { readonly text: string; readonly model: Model } | undefined;

async function perform(task: Task): Promise<Outcome> {
  if (last?.text !== task.model) last = { text: task.model, model: parseModel(task.model) };
  const { model } = last;
  switch (task.kind) {
    case 'run':
      return { kind: 'run', result: simulate(model, { ...task.options, onProgress }) };
    case 'orders': {
      const { orders, options } = task;
      const run = (order: number, i: number): ReturnType<typeof simulate> =>
        simulate(model, {
          ...options,
          order,
          onProgress: (share) => onProgress((i + share) / orders.length),
        });
      return { kind: 'orders', result: orders.map(run) };
    }
    case 'ensemble':
      return { kind: 'ensemble', result: await ensemble(model, { ...task.options, onProgress }) };
    case 'fit':
      return { kind: 'fit', result: await fit(model, task.table, { ...task.options, onProgress }) };
    case 'analysis':
      return { kind: 'analysis', result: analyze(model, task.options) };
  }
}

addEventListener('message', ({ data }: MessageEvent<Task>) => {
  report(0);
  perform(data).then(
    (outcome) => reply({ outcome }),
    (error: Error) => reply({ failure: error.message }),
  );
});
