// How the facade sets up a run. It reads the public fields of what these functions return.
import { Vector } from '../linalg/vector';
import { DenseJacobian } from './dense-jacobian';
import { Gradients } from './gradients';
import { Lists } from './lists';
import { Recorder } from './recorder';
import { Reproduction } from './reproduction';
import { Routine } from './routine';
import { Run, Solver } from './run';
import { SparseJacobian } from './sparse-jacobian';
import { Status } from './status';

export function createReproduction(
  slopes: Routine,
  size: i32,
  infected: i32,
  entries: i32,
): Reproduction {
  return new Reproduction(slopes, size, infected, entries);
}

export function createRecorder(
  times: Vector,
  points: i32,
  size: i32,
  rows: i32,
  series: Routine,
  increments: i32,
  reproduction: Reproduction | null,
): Recorder {
  return new Recorder(times, points, size, rows, series, increments, reproduction);
}

export function createRun(
  size: i32,
  compartments: i32,
  length: i32,
  initial: Vector,
  discrete: Vector,
  discreteCount: i32,
  from: f64,
  recorder: Recorder,
): Run {
  return new Run(size, compartments, length, initial, discrete, discreteCount, from, recorder);
}

/** Starts a deterministic run, once it has its events. */
export function startRun(run: Run, derivative: Routine): void {
  run.derivative = derivative;
  run.start();
}

/** Gives a run the routine that the status `wanted` asks for. */
export function provide(run: Run, wanted: Status, routine: Routine): void {
  if (wanted == Status.WantsTangent) run.tangent = routine;
  else run.rounding = routine;
  run.wanted = Status.Running;
}

export function createGradients(
  routine: Routine,
  columns: Lists,
  count: i32,
  auxiliaries: i32,
): Gradients {
  return new Gradients(routine, columns, count, auxiliaries);
}

export function provideNormals(run: Run, normals: Gradients): void {
  run.normals = normals;
}

/** Without `gradients` it is dense, and the run must have its tangent. */
export function provideJacobian(
  run: Run,
  gradients: Gradients | null,
  pattern: Lists,
  isExact: bool,
  refinementCost: f64,
): void {
  if (gradients) run.jacobian = new SparseJacobian(run.size, gradients, pattern, isExact);
  else run.jacobian = new DenseJacobian(run);
  run.refinementCost = refinementCost;
  run.wanted = Status.Running;
}

export function advance(solver: Solver, steps: i32): Status {
  return solver.advance(steps);
}
