// How the facade sets up random runs.
import { Vector } from '../linalg/vector';
import { Breakpoints } from '../run/breakpoints';
import { Routine } from '../run/routine';
import { Steps } from '../run/stepped';
import { Batch } from './batch';
import { Blocked } from './blocked';
import { Direct, Jump } from './direct';
import { Dtmc } from './dtmc';
import { EulerMaruyama } from './euler-maruyama';
import { Flows } from './flows';
import { Histograms } from './histograms';
import { AdaptiveLeaps } from './adaptive-leaps';
import { FixedLeaps, Leap } from './leap';
import { Lists } from '../run/lists';
import { LogEuler } from './log-euler';
import { Run, Solver } from '../run/run';
import { Totals } from '../run/totals';
import { Status } from '../run/status';
import { SteepRates } from './steep-rates';
import { Tally } from './tally';
import { Terms } from './terms';
import { Window } from './window';

export function createFlows(count: i32, targets: Lists, amounts: Vector): Flows {
  return new Flows(count, targets, amounts);
}

export function createDirect(run: Run, jump: Jump, flows: i32): Solver {
  return new Direct(run, jump, flows);
}

export function createWindow(
  run: Run,
  schedules: Vector,
  scheduleCount: i32,
  hubs: Vector,
  hubCount: i32,
): Window {
  return new Window(run, schedules, scheduleCount, hubs, hubCount);
}

export function createBlocked(
  run: Run,
  flows: Flows,
  rates: u32,
  blockSize: i32,
  readers: Lists,
  window: Window | null,
  totals: Routine,
  breakpoints: Breakpoints | null,
): Solver {
  return new Blocked(run, flows, rates, blockSize, readers, window, totals, breakpoints);
}

export function createDtmc(
  run: Run,
  steps: Steps,
  flows: Flows,
  rates: Routine,
  varies: bool,
): Solver {
  return new Dtmc(run, steps, flows, rates, varies);
}

export function createFixedLeaps(run: Run, steps: Steps, flows: Flows, rates: Routine): Solver {
  return new FixedLeaps(run, steps, new Leap(run, flows, rates));
}

export function createSteepRates(
  run: Run,
  flows: Flows,
  routine: Routine,
  steep: Vector,
  count: i32,
): SteepRates {
  return new SteepRates(run, flows, routine, steep, count);
}

export function createAdaptiveLeaps(
  run: Run,
  flows: Flows,
  rates: Routine,
  breakpoints: Breakpoints,
  varies: bool,
  steep: SteepRates | null,
): Solver {
  return new AdaptiveLeaps(run, new Leap(run, flows, rates), breakpoints, varies, steep);
}

export function createTerms(
  routine: Routine,
  flowCount: i32,
  count: i32,
  targets: Lists,
  noisyFlows: i32,
): Terms {
  return new Terms(routine, flowCount, count, targets, noisyFlows);
}

export function createEulerMaruyama(run: Run, steps: Steps, terms: Terms, bounded: Vector): Solver {
  return new EulerMaruyama(run, steps, terms, bounded);
}

export function createLogEuler(run: Run, steps: Steps, terms: Terms, fed: Vector): Solver {
  return new LogEuler(run, steps, terms, fed);
}

export function createBatch(
  sampler: Solver,
  key: Vector,
  maxSteps: f64,
  tally: Tally | null,
): Batch {
  return new Batch(sampler, key, maxSteps, tally);
}

export function beginBatch(batch: Batch, first: f64, count: f64): void {
  batch.begin(first, count);
}

export function advanceBatch(batch: Batch, steps: i32): Status {
  return batch.advance(steps);
}

export function createHistograms(count: i32, capacity: i32, offset: f64): Histograms {
  return new Histograms(count, capacity, offset);
}

export function mergeHistograms(histograms: Histograms, packed: Vector): void {
  histograms.merge(packed);
}

export function packHistograms(histograms: Histograms): i32 {
  return histograms.pack();
}

export function followTotals(run: Run, count: i32, size: i32, owners: Lists): void {
  run.totals = new Totals(count, size, owners);
}

export function createTally(
  run: Run,
  infected: Vector,
  infectedCount: i32,
  sources: Vector,
  series: Histograms,
  outcomes: Histograms,
): Tally {
  return new Tally(run, infected, infectedCount, sources, series, outcomes);
}

export function settleTally(tally: Tally): Vector {
  return tally.settle();
}

export function flushTally(tally: Tally): void {
  tally.flush();
}
