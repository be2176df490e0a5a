// A fit's starts on the worker pool. The pool goes by the clock, so these tests set its pace.
import { defineModel, fit, models, simulate } from 'epifrac';
import { afterEach, expect, it, vi } from 'vitest';
import { every, expectRejection, fitFlu, noise } from './support.js';

const seen = { workers: 0, replies: 0 };
process.on('worker', (worker) => {
  seen.workers++;
  worker.on('message', () => seen.replies++);
});

function setPace(factor) {
  const now = performance.now.bind(performance);
  vi.spyOn(performance, 'now').mockImplementation(() => factor * now());
}
afterEach(() => vi.restoreAllMocks());

/** Holds the calling thread back until a worker has answered, which would else find nothing to do. */
function waitForWorkers(replies) {
  const cell = new Int32Array(new SharedArrayBuffer(4));
  if (seen.workers > 0 && seen.replies === replies) Atomics.wait(cell, 0, 0, 50);
}

it('starts no worker for a fit that is soon done, even if asked to', async () => {
  setPace(0);
  await fitFlu({ workers: 2 });
  expect(seen.workers).toBe(0);
});

const model = defineModel({
  ...models.sir,
  parameters: { ...models.sir.parameters, day: 20, idle: 1 },
  events: [{ at: 'day', set: { gamma: 0.2 } }],
});
const t = every(2, 25);
const { negativeBinomial } = noise(1);
const y = simulate(model, { times: t }).series.I.map((mean) => negativeBinomial(mean, 20));
const beta = { times: [0, 10, 20, 30], values: [0.2, 0.2, 0.2, 0.2] };

it.each([
  ['exact slopes', { estimate: ['beta', 'I'], parameters: { beta } }],
  ['differences, and a second search', { estimate: ['beta', 'day', 'gamma', 'idle'] }],
])('gives the same bits on any number of workers, with %s', async (_, own) => {
  const options = { observe: { y: 'I' }, loss: 'negative-binomial', ...own };
  const alone = await fit(model, { t, y }, { ...options, workers: 1 });
  setPace(1e4);
  const shares = [];
  const before = seen.replies;
  const onProgress = (share) =>
    shares.push(share) && share > 0.1 && share < 0.7 && waitForWorkers(before);
  expect(await fit(model, { t, y }, { ...options, workers: 2, onProgress })).toEqual(alone);
  // Each worker also answers the job's opening and its close.
  expect(seen.replies - before).toBeGreaterThan(4);
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
});

it('is cancelled while workers descend', async () => {
  setPace(1e4);
  const [controller, before] = [new AbortController(), seen.replies];
  const onProgress = (share) => {
    if (share > 0.1) waitForWorkers(before);
    if (seen.replies > before + 2) controller.abort();
  };
  const options = { starts: 100, workers: 2, onProgress, signal: controller.signal };
  await expectRejection(fitFlu(options), 'cancelled');
});

it('refuses a count of workers that is none', () =>
  expectRejection(fitFlu({ workers: 0 }), 'invalid-option', /workers/));
