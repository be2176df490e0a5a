// The options that the calls on a model's Markov chain share.
import { systemOf } from '../model/define.js';
import type { Expr } from '../model/expression/tree.js';
import { Input } from '../model/input.js';
import { readOrder } from '../model/order.js';
import { OVERRIDE_OPTIONS, readScenario, type Scenario } from '../model/scenario.js';
import type { ModelSpec } from '../model/spec.js';
import type { System } from '../model/system.js';
import { Progress, PROGRESS_OPTIONS } from '../simulate/progress.js';
import { portableMath } from '../wasm/machine.js';
import { checkOrderOne, checkWholeCounts, requireFlows } from './checks.js';
import { chainOf, type Process } from './process.js';

export const CHAIN_OPTIONS: readonly string[] = [
  ...OVERRIDE_OPTIONS,
  'order',
  'maxCounts',
  ...PROGRESS_OPTIONS,
];

/** A model's system, if its order is 1. `what` names the call in messages. */
export function readSystemOfOrderOne(model: ModelSpec, options: Input, what: string): System {
  const system = systemOf(model);
  checkOrderOne(readOrder(options.get('order'), system.compartments, system.order), what);
  return system;
}

export function readChainScenario(model: ModelSpec, options: Input, what: string): Scenario {
  return readScenario(readSystemOfOrderOne(model, options, what), options, portableMath());
}

/** The Markov chain of a scenario, if it has one. It stops in the states where `moving` is 0. */
export function readChain(scenario: Scenario, what: string, moving?: Expr): Process {
  const flows = requireFlows(scenario.system, what);
  checkWholeCounts(scenario, what);
  return chainOf(scenario, flows, moving);
}

/** The option `maxCounts`, by compartment index. */
export function readMaxCounts(options: Input, { system, initial }: Scenario): Map<number, number> {
  const entries = options.get('maxCounts').entries();
  return new Map(
    entries.map(([name, count]) => {
      const index = count.indexIn(system.compartments, 'compartment', name);
      return [index, count.integer(initial[index])];
    }),
  );
}

/** The progress of work in several stages, whose number is not known at the start. */
export class Stages {
  /** The share of the work that is done. It is reported short of 1 and never falls. */
  share: number = 0;
  private reported = 0;
  private readonly whole: Progress;
  private readonly stage: Progress;

  constructor(options: Input) {
    const onProgress = (): void => this.report();
    this.whole = new Progress(options);
    this.stage = new Progress(Input.options({ onProgress }, PROGRESS_OPTIONS));
  }

  /** Calls `work` with an amount until it returns true. */
  run(work: (amount: number) => boolean): void {
    this.stage.inSlices(work, () => 0);
  }

  report(): void {
    this.reported = Math.max(this.reported, Math.min(0.99, this.share));
    this.whole.report(this.reported);
  }

  finish(): void {
    this.whole.report(1);
  }
}
