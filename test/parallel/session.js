// A job for the pool's tests. Task i returns i², after `wait` milliseconds of work.
import { threadId } from 'node:worker_threads';
import { EpifracError } from '../../src/errors.ts';

const FAULTS = {
  error: () => {
    throw new EpifracError('negative-rate', 'Task 3 failed.', { time: 3 });
  },
  bug: () => null.field,
  exit: () => process.exit(7),
};

export function open({ wait = 0, fault }) {
  let count = 0;
  return {
    *run(task) {
      if (task === 3) FAULTS[fault]?.();
      for (let spent = 0; spent < wait; spent += 5) {
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, task % 2 ? 1 : 9);
        yield spent / wait;
      }
      count++;
      return task ** 2;
    },
    close: () => ({ threadId, count }),
  };
}
