// The exports of assembly/stochastic/index.ts.
import type { Core, Pointer } from './core.js';

/** The absence of an optional object. */
export const NONE: Pointer = 0;

export interface SamplerCore extends Core {
  createPath(
    size: number,
    length: number,
    initial: Pointer,
    from: number,
    times: Pointer,
    points: number,
    key: Pointer,
  ): Pointer;
  createFlows(count: number, targets: Pointer, amounts: Pointer): Pointer;
  createDirect(path: Pointer, jump: number, flows: number): Pointer;
  createWindow(
    path: Pointer,
    schedules: Pointer,
    scheduleCount: number,
    hubs: Pointer,
    hubCount: number,
  ): Pointer;
  createBlocked(
    path: Pointer,
    flows: Pointer,
    rates: number,
    blockSize: number,
    readers: Pointer,
    window: Pointer,
  ): Pointer;
  createDtmc(path: Pointer, steps: number, flows: Pointer, rates: number, varies: boolean): Pointer;
  createFixedLeaps(path: Pointer, steps: number, flows: Pointer, rates: number): Pointer;
  createAdaptiveLeaps(
    path: Pointer,
    flows: Pointer,
    rates: number,
    breakpoints: Pointer,
    varies: boolean,
  ): Pointer;
  createTerms(
    routine: number,
    flowCount: number,
    count: number,
    targets: Pointer,
    noisyFlows: boolean,
  ): Pointer;
  createEulerMaruyama(path: Pointer, steps: number, terms: Pointer, bounded: boolean): Pointer;
  createLogEuler(path: Pointer, steps: number, terms: Pointer, fed: Pointer): Pointer;
  createBatch(sampler: Pointer, maxSteps: number, tally: Pointer): Pointer;
  beginBatch(batch: Pointer, first: number, count: number): void;
  advanceBatch(batch: Pointer, steps: number): number;
  describeBatch(batch: Pointer, out: Pointer): void;
  stateOfPath(path: Pointer): Pointer;
  outputOfPath(path: Pointer): Pointer;
  createHistograms(count: number, capacity: number, offset: number): Pointer;
  mergeHistograms(histograms: Pointer, packed: Pointer): void;
  packHistograms(histograms: Pointer): number;
  dataOfHistograms(histograms: Pointer): Pointer;
  createTally(
    path: Pointer,
    infected: Pointer,
    infectedCount: number,
    series: Pointer,
    outcomes: Pointer,
  ): Pointer;
  settleTally(tally: Pointer): Pointer;
  flushTally(tally: Pointer): void;
}
