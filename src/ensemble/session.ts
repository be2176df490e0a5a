// One thread's part in an ensemble.
import { Sampling } from '../engine/samplers.js';
import { Tally, type HistogramShape } from '../engine/tally.js';
import { Input } from '../model/input.js';
import type { ModelSpec } from '../model/spec.js';
import type { Session } from '../parallel/job.js';
import { SIMULATE_OPTIONS } from '../simulate/options.js';
import { samplingFailure } from '../simulate/sampling-diagnosis.js';
import { Status } from '../wasm/bindings.js';
import { Machine } from '../wasm/machine.js';
import { machines } from '../wasm/main.js';
import { readDesign } from './design.js';

/** How long a slice of work should take, in milliseconds, and its steps. */
const SLICE = { time: 10, first: 2 ** 10, largest: 2 ** 24 } as const;

export interface Setup {
  readonly model: ModelSpec;
  readonly options: object;
  readonly shapes: readonly HistogramShape[];
  readonly firstRun: number;
  readonly runs: number;
  readonly runsPerTask: number;
}

export interface Part {
  readonly runs: number;
  readonly steps: number;
  readonly drained: number;
  readonly moments: Float64Array;
}

/** A task yields the moments of its runs. Histograms are large, so they are handed over at the end. */
export function open(setup: Setup): Session<Part, Float64Array[]> {
  const { model, options, shapes, firstRun, runsPerTask } = setup;
  const { experiment, extinctionRows, sources, totals } = readDesign(
    model,
    Input.options(options, SIMULATE_OPTIONS),
  );
  const { from, until, times } = experiment;
  // A lent machine serves one synchronous call, and a session lasts across many.
  const machine = new Machine(machines.module);
  const tally = new Tally(machine, shapes, setup.runs);
  const sampling = new Sampling(machine, experiment, experiment, (run) =>
    tally.follow(run, extinctionRows, sources),
  );
  if (totals.length > 0) tally.followTotals(sampling.run, totals);
  let slice: number = SLICE.first;

  function* run(task: number): Generator<number, Part, void> {
    const first = firstRun + task * runsPerTask;
    const runs = Math.min(runsPerTask, firstRun + setup.runs - first);
    sampling.begin(first, runs);
    for (let unreported = 0; ;) {
      const start = performance.now();
      const status = sampling.advance(slice);
      if (status === Status.Done) {
        const [steps, drained] = [sampling.get('steps'), sampling.run.get('drained')];
        return { runs, steps, drained, moments: tally.moments(times.length) };
      }
      if (status !== Status.Running) throw samplingFailure(status, sampling, experiment);
      const elapsed = performance.now() - start;
      slice = Math.min(SLICE.largest, Math.ceil(slice * Math.min(4, SLICE.time / elapsed)));
      if ((unreported += elapsed) < SLICE.time) continue;
      unreported = 0;
      yield (
        (sampling.get('current') - first + (sampling.run.get('t') - from) / (until - from)) / runs
      );
    }
  }

  return { run, close: () => tally.pack() };
}
