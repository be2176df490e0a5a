import fc from 'fast-check';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { TaskRunner } from '../../src/playground/work/task-runner.ts';

let workers;

/** A worker that answers when the test says so, even after it was told to end. */
class FakeWorker {
  constructor() {
    workers.push(this);
  }
  postMessage(task) {
    expect(this.task).toBeUndefined();
    this.task = task;
  }
  terminate() {
    this.hasEnded = true;
  }
  begin() {
    if (this.task) this.onmessage?.({ data: { share: 0 } });
  }
  /** Every third task fails. */
  answer() {
    const { task } = this;
    if (!task) return;
    this.task = undefined;
    const outcome = { kind: task.kind, result: task.n };
    this.onmessage?.({ data: task.n % 3 ? { outcome } : { failure: task.n } });
  }
}

beforeEach(() => {
  workers = [];
  vi.useFakeTimers().stubGlobal('Worker', FakeWorker);
});
afterEach(() => void vi.useRealTimers().unstubAllGlobals());

const task = (n) => (n === 0 ? undefined : { kind: n < 5 ? 'run' : 'fit', n });

it('calls nothing current but the answer to the latest task, in any order of events', () => {
  const event = fc.tuple(
    fc.constantFrom('request', 'begin', 'answer', 'wait', 'cancel'),
    fc.nat(7),
  );
  const holds = (events) => {
    workers = [];
    const runner = new TaskRunner(() => {});
    let latest;
    for (const [what, n] of events) {
      if (what === 'request') runner.request((latest = task(n)));
      else if (what === 'wait') vi.advanceTimersByTime(1000);
      else if (what === 'cancel') runner.cancel();
      else workers.at(-1 - (n % 2))?.[what]();
      const { phase, outcome, failure } = runner.status;
      if (phase === 'done') expect(outcome.result).toBe(latest.n);
      else if (phase === 'working') expect([undefined, latest.kind]).toContain(outcome?.kind);
      else expect(outcome).toBeUndefined();
      if (phase === 'failed') expect(failure).toBe(latest.n);
    }
    for (let i = 0; i < 2; i++) workers.at(-1)?.answer();
    expect(runner.status.phase).not.toBe('working');
    expect(workers.filter((it) => it.task && !it.hasEnded)).toEqual([]);
    vi.clearAllTimers();
  };
  fc.assert(fc.property(fc.array(event, { maxLength: 40, size: 'max' }), holds), { numRuns: 300 });
});

it('replaces a worker that is busy with an outdated task, but not one that is still loading', () => {
  const runner = new TaskRunner(() => {});
  for (const n of [1, 2, 4]) runner.request(task(n));
  vi.advanceTimersByTime(10_000);
  expect(workers).toHaveLength(1);
  workers[0].begin();
  vi.advanceTimersByTime(1000);
  expect(workers).toMatchObject([{ hasEnded: true }, { task: task(4) }]);
});
