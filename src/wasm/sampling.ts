// Random runs inside the core, one after another.
import type { Pointer } from './core.js';
import type { Machine } from './machine.js';
import { NONE, type SamplerCore } from './sampler-core.js';
import { SAMPLERS, type SamplingPlan } from './samplers.js';

/** Why `advance` returned, by the numbers of `Outcome` in assembly/stochastic/path.ts. */
const OUTCOMES = [
  'running',
  'done',
  'bad-rate',
  'overflow',
  'step-too-large',
  'too-many-steps',
] as const;

export type Outcome = (typeof OUTCOMES)[number];

/** How far the runs have come. */
export interface Position {
  /** The number of the run under way, its time and its steps. */
  readonly run: number;
  readonly time: number;
  readonly steps: number;
  /** The steps of the runs that have ended since `begin`. */
  readonly totalSteps: number;
  /** A compartment that one step was expected to empty; −1 if there is none. */
  readonly drained: number;
}

export class Sampling {
  private readonly core: SamplerCore;
  private readonly path: Pointer;
  private readonly batch: Pointer;
  private readonly report: Pointer;

  /** @param createTally Makes the core's tally of the runs of a path. */
  constructor(
    private readonly machine: Machine,
    private readonly plan: SamplingPlan,
    createTally?: (path: Pointer) => Pointer,
  ) {
    const { path, sampler } = SAMPLERS[plan.method](machine, plan);
    this.core = machine.core as SamplerCore;
    this.path = path;
    this.batch = this.core.createBatch(sampler, plan.maxSteps, createTally?.(path) ?? NONE);
    this.report = machine.allocate(5);
  }

  /** Starts on `count` runs, from the number `first` on. */
  begin(first: number, count: number): void {
    this.core.beginBatch(this.batch, first, count);
  }

  /** Works for about so many steps. The result does not depend on how the work is divided. */
  advance(steps: number): Outcome {
    return OUTCOMES[this.core.advanceBatch(this.batch, steps)];
  }

  get position(): Position {
    this.core.describeBatch(this.batch, this.report);
    const [run, time, steps, totalSteps, drained] = this.machine.view(this.report, 5);
    return { run, time, steps, totalSteps, drained };
  }

  get state(): Float64Array {
    return this.machine.read(this.core.stateOfPath(this.path), this.plan.scenario.initial.length);
  }

  series(compartment: number): Float64Array {
    const points = this.plan.times.length;
    return this.machine.read(this.core.outputOfPath(this.path), points, compartment * points);
  }
}
