// How the facade sets up a run and reads it back.
import { Vector } from '../linalg/vector';
import { Routine } from './routine';
import { Run, Solver, Status } from './run';

/** Frees everything that was allocated. */
export function reset(): void {
  heap.reset();
}

export function allocate(length: i32): Vector {
  return Vector.zeros(length);
}

export function createRun(
  size: i32,
  derivative: Routine,
  initial: Vector,
  from: f64,
  times: Vector,
  points: i32,
): Run {
  return new Run(size, derivative, initial, from, times, points);
}

export function provideTangent(run: Run, tangent: Routine): void {
  run.tangent = tangent;
  run.hasTangent = true;
  run.wantsTangent = false;
}

export function advance(solver: Solver, steps: i32): Status {
  return solver.advance(steps);
}

export function timeOf(run: Run): f64 {
  return run.t;
}

export function stepsOf(run: Run): f64 {
  return run.steps;
}

export function stateOf(run: Run): Vector {
  return run.x;
}

export function outputOf(run: Run): Vector {
  return run.output;
}

export function wasImplicit(run: Run): bool {
  return run.implicit;
}

export function culpritOf(run: Run): i32 {
  return run.culprit;
}

export function negativeTimesOf(run: Run): Vector {
  return run.negativeAt;
}

export function unstableTimeOf(run: Run): f64 {
  return run.unstableAt;
}

export function instabilityOf(run: Run): f64 {
  return run.instability;
}
