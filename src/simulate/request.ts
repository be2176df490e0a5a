import { systemOf } from '../model/define.js';
import type { Input } from '../model/input.js';
import { readOrder } from '../model/order.js';
import { OVERRIDE_OPTIONS, readScenario, type Scenario } from '../model/scenario.js';
import type { ModelSpec } from '../model/spec.js';
import { portableMath } from '../wasm/machine.js';
import { Progress, PROGRESS_OPTIONS } from './progress.js';
import { readTimeline, TIME_OPTIONS, type Timeline } from './times.js';

/** The options that only some methods take. */
export const METHOD_OPTIONS = [
  'step',
  'rtol',
  'atol',
  'maxSteps',
  'memory',
  'derivative',
  'seed',
] as const;

export const SIMULATE_OPTIONS: readonly string[] = [
  ...OVERRIDE_OPTIONS,
  ...TIME_OPTIONS,
  'order',
  'method',
  ...METHOD_OPTIONS,
  ...PROGRESS_OPTIONS,
];

/** A checked call, as a method receives it. The method reads its own options. */
export interface Request extends Timeline {
  readonly scenario: Scenario;
  readonly orders: readonly number[];
  readonly options: Input;
  readonly progress: Progress;
}

export function readRequest(model: ModelSpec, options: Input): Request {
  const system = systemOf(model);
  const { from, until, times } = readTimeline(options, system, system.compartments.length);
  return {
    from,
    until,
    times,
    scenario: readScenario(system, options, portableMath()),
    orders: readOrder(options.get('order'), system.compartments, system.order),
    options,
    progress: new Progress(options),
  };
}
