// One thread's part in an ensemble.
import { Input } from '../model/input.js';
import type { ModelSpec } from '../model/spec.js';
import type { Session } from '../parallel/job.js';
import type { SimulateOptions } from '../simulate/options.js';
import { readRequest, SIMULATE_OPTIONS } from '../simulate/request.js';
import { samplingFailure } from '../simulate/sampling-diagnosis.js';
import { readSamplingPlan, type StochasticMethod } from '../simulate/stochastic.js';
import { Machine } from '../wasm/machine.js';
import { Sampling } from '../wasm/sampling.js';
import { Tally, type HistogramShape } from '../wasm/tally.js';

/** How long a slice of work should take, in milliseconds, and its steps. */
const SLICE = { time: 10, first: 2 ** 10, largest: 2 ** 24 } as const;

export interface Setup {
  readonly model: ModelSpec;
  readonly options: SimulateOptions & { readonly method: StochasticMethod };
  readonly infected: readonly number[];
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
  const request = readRequest(model, Input.options(options, SIMULATE_OPTIONS));
  const plan = readSamplingPlan(request, options.method);
  const { from, until, times } = plan;
  // A lent machine serves one synchronous call, and a session lasts across many.
  const machine = new Machine();
  const tally = new Tally(machine, shapes, setup.runs);
  const sampling = new Sampling(machine, plan, (path) => tally.follow(path, setup.infected));
  let slice: number = SLICE.first;

  function* run(task: number): Generator<number, Part, void> {
    const first = firstRun + task * runsPerTask;
    const runs = Math.min(runsPerTask, firstRun + setup.runs - first);
    sampling.begin(first, runs);
    for (let unreported = 0; ;) {
      const start = performance.now();
      const outcome = sampling.advance(slice);
      const { run: current, time, totalSteps: steps, drained } = sampling.position;
      if (outcome === 'done') return { runs, steps, drained, moments: tally.moments(times.length) };
      if (outcome !== 'running') throw samplingFailure(outcome, sampling, request, plan);
      const elapsed = performance.now() - start;
      slice = Math.min(SLICE.largest, Math.ceil(slice * Math.min(4, SLICE.time / elapsed)));
      if ((unreported += elapsed) < SLICE.time) continue;
      unreported = 0;
      yield (current - first + (time - from) / (until - from)) / runs;
    }
  }

  return { run, close: () => tally.pack() };
}
