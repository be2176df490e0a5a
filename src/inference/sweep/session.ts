// A thread's share of a sweep.
import { EpifracError } from '../../errors.js';
import { systemOf } from '../../model/define.js';
import { Input } from '../../model/input.js';
import type { ModelSpec } from '../../model/spec.js';
import type { Open } from '../../parallel/job.js';
import type { Design } from './design.js';
import { Measurer } from './measures.js';
import { POINT_OPTIONS } from './options.js';
import type { SweepFailure } from './result.js';

export interface Setup extends Pick<Design, 'variables' | 'columns'> {
  readonly model: ModelSpec;
  readonly options: object;
  /** The points in a task. */
  readonly batch: number;
}

export interface Batch {
  /** Each measure's values at the task's points. */
  readonly outputs: Float64Array[];
  readonly failures: SweepFailure[];
  /** The first warning of each run that had any. */
  readonly doubts: { readonly index: number; readonly message: string }[];
}

/** The time between two yields, in milliseconds. */
const YIELD_INTERVAL = 10;

export const open: Open<Setup, Batch> = ({ model, options, variables, columns, batch }) => {
  const measurer = new Measurer(systemOf(model), Input.options(options, POINT_OPTIONS), variables);
  const names = measurer.measures.map(({ name }) => name);
  return {
    *run(task) {
      const first = task * batch;
      const count = Math.min(batch, columns[0].length - first);
      const done: Batch = {
        outputs: names.map(() => new Float64Array(count)),
        failures: [],
        doubts: [],
      };
      for (let i = 0, lastYield = performance.now(); i < count; i++) {
        const index = first + i;
        const { results, warnings } = measurer.measure(columns.map((column) => column[index]));
        results.forEach(
          (result, m) => (done.outputs[m][i] = typeof result === 'number' ? result : NaN),
        );
        const errors = results.filter((result) => result instanceof EpifracError);
        for (const [message, { code }] of new Map(errors.map((error) => [error.message, error]))) {
          const measures = names.filter((_, m) => (results[m] as EpifracError).message === message);
          done.failures.push({ index, measures, code, message });
        }
        if (warnings.length > 0) done.doubts.push({ index, message: warnings[0] });
        if (performance.now() - lastYield < YIELD_INTERVAL) continue;
        yield i / count;
        lastYield = performance.now();
      }
      return done;
    },
  };
};
