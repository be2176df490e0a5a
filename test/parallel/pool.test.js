import { availableParallelism } from 'node:os';
import { threadId } from 'node:worker_threads';
import { describe, expect, it } from 'vitest';
import { Input } from '../../dist/esm/model/input.js';
import { runJob } from '../../dist/esm/parallel/pool.js';
import { Progress, PROGRESS_OPTIONS } from '../../dist/esm/simulate/progress.js';
import { open } from './session.js';

const ENTRY = { file: new URL('worker.js', import.meta.url).href };
const MISSING = { file: 'parallel/missing.js' };

async function squares({ tasks = 20, workers, entry = ENTRY, onProgress, signal, ...setup }) {
  const results = [];
  const job = { entry, open, setup, tasks, collect: (result) => results.push(result) };
  const progress = new Progress(Input.options({ onProgress, signal }, PROGRESS_OPTIONS));
  const { totals, warnings } = await runJob(job, workers, progress);
  expect(results).toEqual(Array.from({ length: tasks }, (_, i) => i ** 2));
  expect(totals.reduce((sum, { count }) => sum + count, 0)).toBe(tasks);
  return { threads: totals.map((total) => total.threadId).sort(), warnings };
}

describe('the threads', () => {
  it.each([{ workers: 1, wait: 5 }, {}])('are the calling one for %o', async (options) => {
    expect((await squares(options)).threads).toEqual([threadId]);
  });

  it('are as many as asked for, and serve the next job too', async () => {
    const { threads } = await squares({ workers: 3, wait: 5 });
    expect(new Set([...threads, threadId]).size).toBe(4);
    expect((await squares({ workers: 3, tasks: 2000 })).threads).toEqual(threads);
  });

  it('are not shared by jobs that run at once', async () => {
    const both = await Promise.all([squares({ workers: 2 }), squares({ workers: 2, tasks: 7 })]);
    expect(new Set(both.flatMap(({ threads }) => threads)).size).toBe(4);
  });

  it.runIf(availableParallelism() > 1)('take over a job that proves long', async () => {
    expect((await squares({ tasks: 100, wait: 10 })).threads.length).toBeGreaterThan(2);
  });

  it.runIf(availableParallelism() > 1)('may fail to start unless asked for', async () => {
    const { threads, warnings } = await squares({ entry: MISSING, tasks: 60, wait: 10 });
    expect([threads, warnings]).toEqual([[threadId], [expect.stringMatching(/could not start/)]]);
  });
});

describe.each([1, 2])('with %i workers', (workers) => {
  it('progress rises to 1', async () => {
    const shares = [];
    await squares({ workers, tasks: 4, wait: 50, onProgress: (share) => shares.push(share) });
    expect(shares.length).toBeGreaterThan(2);
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    expect(shares.indexOf(1)).toBe(shares.length - 1);
  });

  it('an error keeps its class, code and place', async () => {
    await expect(squares({ workers, fault: 'error' })).rejects.toMatchObject({
      name: 'EpifracError',
      code: 'negative-rate',
      message: 'Task 3 failed.',
      place: { time: 3 },
    });
  });

  it('a timer cancels an endless task, and the next job is right', async () => {
    const endless = squares({ workers, wait: Infinity, signal: AbortSignal.timeout(200) });
    await expect(endless).rejects.toMatchObject({ code: 'cancelled' });
    await squares({ workers });
  });

  it('an error in onProgress rejects the call', async () => {
    const onProgress = () => JSON.parse('{');
    await expect(squares({ workers, wait: Infinity, onProgress })).rejects.toThrow(SyntaxError);
  });
});

it.each([
  [{ fault: 'bug' }, /A worker failed. TypeError/],
  [{ fault: 'exit' }, /A worker stopped. It exited with status 7/],
  [{ entry: MISSING }, /could not start/],
])('a broken worker rejects the call: %o', async (options, message) => {
  await expect(squares({ workers: 2, ...options })).rejects.toMatchObject({
    code: 'worker-failed',
    message: expect.stringMatching(message),
  });
});
