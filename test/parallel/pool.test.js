import { availableParallelism } from 'node:os';
import { threadId } from 'node:worker_threads';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { describe, expect, it, vi } from 'vitest';
import { Input } from '../../src/model/input.ts';
import { Progress, PROGRESS_OPTIONS } from '../../src/simulate/progress.ts';
import { open } from './session.js';

const entryPoints = [fileURLToPath(new URL('worker.js', import.meta.url))];
const built = buildSync({
  entryPoints,
  bundle: true,
  platform: 'node',
  format: 'esm',
  write: false,
});
const [SOUND, BROKEN] = [built.outputFiles[0].text, 'throw new Error("No script")'];

/** A pool of its own for each script, since a pool keeps its idle workers. */
async function poolFor(SCRIPT) {
  vi.resetModules();
  vi.doMock('../../src/parallel/script.ts', () => ({ SCRIPT }));
  return (await import('../../src/parallel/pool.ts')).runJob;
}
const [sound, broken] = [await poolFor(SOUND), await poolFor(BROKEN)];

async function squares({ tasks = 20, workers, runJob = sound, onProgress, signal, ...setup }) {
  const results = [];
  const job = { name: 'squares', open, setup, tasks, collect: (result) => results.push(result) };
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
    const { threads, warnings } = await squares({ runJob: broken, tasks: 60, wait: 10 });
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
  [{ runJob: broken }, /could not start/],
])('a broken worker rejects the call: %o', async (options, message) => {
  await expect(squares({ workers: 2, ...options })).rejects.toMatchObject({
    code: 'worker-failed',
    message: expect.stringMatching(message),
  });
});
