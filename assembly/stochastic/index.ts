// How the facade sets up random runs and reads them back. src/wasm/sampler-core.ts declares the types.
import { Vector } from '../linalg/vector';
import { Breakpoints } from '../run/breakpoints';
import { Routine } from '../run/routine';
import { Batch } from './batch';
import { Blocked } from './blocked';
import { Direct, Jump } from './direct';
import { Dtmc } from './dtmc';
import { EulerMaruyama } from './euler-maruyama';
import { Flows } from './flows';
import { Histograms } from './histograms';
import { AdaptiveLeaps } from './adaptive-leaps';
import { FixedLeaps, Leap } from './leap';
import { Lists } from './lists';
import { LogEuler } from './log-euler';
import { Outcome, Path, Sampler } from './path';
import { Tally } from './tally';
import { Terms } from './terms';
import { Window } from './window';

export function createPath(
  size: i32,
  length: i32,
  initial: Vector,
  from: f64,
  times: Vector,
  points: i32,
  key: Vector,
): Path {
  return new Path(size, length, initial, from, times, points, key);
}

export function createFlows(count: i32, targets: Lists, amounts: Vector): Flows {
  return new Flows(count, targets, amounts);
}

export function createDirect(path: Path, jump: Jump, flows: i32): Sampler {
  return new Direct(path, jump, flows);
}

export function createWindow(
  path: Path,
  schedules: Vector,
  scheduleCount: i32,
  hubs: Vector,
  hubCount: i32,
): Window {
  return new Window(path, schedules, scheduleCount, hubs, hubCount);
}

export function createBlocked(
  path: Path,
  flows: Flows,
  rates: u32,
  blockSize: i32,
  readers: Lists,
  window: Window | null,
): Sampler {
  return new Blocked(path, flows, rates, blockSize, readers, window);
}

export function createDtmc(
  path: Path,
  steps: f64,
  flows: Flows,
  rates: Routine,
  varies: bool,
): Sampler {
  return new Dtmc(path, steps, flows, rates, varies);
}

export function createFixedLeaps(path: Path, steps: f64, flows: Flows, rates: Routine): Sampler {
  return new FixedLeaps(path, steps, new Leap(path, flows, rates));
}

export function createAdaptiveLeaps(
  path: Path,
  flows: Flows,
  rates: Routine,
  breakpoints: Breakpoints,
  varies: bool,
): Sampler {
  return new AdaptiveLeaps(path, new Leap(path, flows, rates), breakpoints, varies);
}

export function createTerms(
  routine: Routine,
  flowCount: i32,
  count: i32,
  targets: Lists,
  noisyFlows: bool,
): Terms {
  return new Terms(routine, flowCount, count, targets, noisyFlows);
}

export function createEulerMaruyama(path: Path, steps: f64, terms: Terms, bounded: bool): Sampler {
  return new EulerMaruyama(path, steps, terms, bounded);
}

export function createLogEuler(path: Path, steps: f64, terms: Terms, fed: Vector): Sampler {
  return new LogEuler(path, steps, terms, fed);
}

export function createBatch(sampler: Sampler, maxSteps: f64, tally: Tally | null): Batch {
  return new Batch(sampler, maxSteps, tally);
}

export function beginBatch(batch: Batch, first: f64, count: f64): void {
  batch.begin(first, count);
}

export function advanceBatch(batch: Batch, steps: i32): Outcome {
  return batch.advance(steps);
}

/** Writes the run's number, its time and steps, the steps of the ended runs, and the drained compartment. */
export function describeBatch(batch: Batch, out: Vector): void {
  const path = batch.sampler.path;
  out[0] = batch.run;
  out[1] = path.t;
  out[2] = path.steps;
  out[3] = batch.steps;
  out[4] = path.drained;
}

export function stateOfPath(path: Path): Vector {
  return path.x;
}

export function outputOfPath(path: Path): Vector {
  return path.output;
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

export function dataOfHistograms(histograms: Histograms): Vector {
  return histograms.data;
}

export function createTally(
  path: Path,
  infected: Vector,
  infectedCount: i32,
  series: Histograms,
  outcomes: Histograms,
): Tally {
  return new Tally(path, infected, infectedCount, series, outcomes);
}

export function settleTally(tally: Tally): Vector {
  return tally.settle();
}

export function flushTally(tally: Tally): void {
  tally.flush();
}
